import { setTimeout } from 'node:timers/promises';
import type { Log } from '../platform/log.js';
import type { AgentSettings } from './agent-file.js';
import type { AgentState } from './state.js';

/** What the parts of a running agent share. */
export interface Context {
  settings: AgentSettings;
  state: AgentState;
  log: Log;
  stop: AbortSignal;
}

/** Ends early when the agent stops. */
export function pause(seconds: number, stop: AbortSignal): Promise<void> {
  return setTimeout(seconds * 1000, undefined, { signal: stop }).catch(() => undefined);
}

/** Doubles from a quarter of a second, with jitter, so that many branches do not come back at the same moment. */
export function backoffSeconds(failures: number, longest: number): number {
  return Math.min(2 ** failures / 4, longest) * (1 - Math.random() / 4);
}
