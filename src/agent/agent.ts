import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { Log } from '../platform/log.js';
import { readAgentFile } from './agent-file.js';
import { Initiator } from './initiator.js';
import { runPassive } from './passive.js';
import { AgentState } from './state.js';

const GRACE_MS = 5000;

/** Runs until a signal, the end of passive mode, or a refused token. */
export async function runAgent(path: string): Promise<void> {
  const settings = await readAgentFile(path);
  const stopper = new AbortController();
  const stopped = once(stopper.signal, 'abort');
  const context = { settings, state: new AgentState(settings.stateFile), log: new Log('info'), stop: stopper.signal };
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stopper.abort());
  context.log.info('agent started', { url: settings.host.url.origin });

  const parts = [
    ...(settings.passive ? [runPassive(context)] : []),
    ...(settings.initiator.length > 0 ? [new Initiator(context).run()] : []),
  ];
  try {
    await Promise.race([...parts, stopped]);
  } finally {
    stopper.abort();
    // Every step survives a kill, so one that hangs need not be waited for.
    void setTimeout(GRACE_MS, undefined, { ref: false }).then(() => process.exit());
    context.log.info('agent stopping');
    for (const part of parts) part.catch(() => undefined);
  }
}
