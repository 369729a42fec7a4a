import { MINUTE } from '../platform/clock.js';
import type { TransferRequest } from './request.entity.js';

/** How often a request whose outcome is uncertain looks again, whatever RTMIN says. */
export const SETTLE_TRIES = 5;

export interface Failure {
  /**
   * `unreachable` and `passing` may go away by themselves; `lasting` needs a person; `doubt` cannot be decided;
   * `interrupted` is the host's own stop, or the loss of an agent's link.
   */
  kind: 'unreachable' | 'passing' | 'lasting' | 'doubt' | 'interrupted';
  message: string;
}

export type Verdict = 'resume' | 'retry' | 'failed' | 'cancelled' | 'in-doubt';

export const retryDeadline = (request: TransferRequest): number =>
  request.retryFrom + (request.resolved?.retryMinutes ?? 0) * MINUTE;

export function judge(request: TransferRequest, { kind }: Failure, now: number): Verdict {
  const { committed, journal } = request;
  if (kind === 'doubt') return 'in-doubt';
  if (request.cancelling) return committed ? 'in-doubt' : 'cancelled';
  if (kind === 'interrupted') return 'resume';
  const unfinished =
    committed || (kind === 'unreachable' && (journal?.delivered === true || journal?.removing === true));
  const mayRetry = now < retryDeadline(request) || (unfinished && (journal?.settleTries ?? 0) < SETTLE_TRIES);
  if (kind !== 'lasting' && mayRetry) return 'retry';
  return committed ? 'in-doubt' : 'failed';
}

/** 1, 2, 4… seconds up to the terminal's longest, each shortened by up to a quarter so that retries spread out. */
export function pauseMs(failures: number, longestSeconds: number, chance: number): number {
  return Math.round(Math.min(2 ** failures, longestSeconds) * 1000 * (1 - chance / 4));
}
