import { setTimeout } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { type Host, startHost } from '../main.js';
import { ZashikiError } from '../platform/errors.js';
import { Settings } from '../platform/settings.js';

const REJOIN_MS = 1000;

const fired = (signal: AbortSignal): Promise<unknown> =>
  new Promise((resolve) => (signal.aborted ? resolve(true) : signal.addEventListener('abort', resolve)));

/** Waits for the database as long as it takes: a node that has run must not need a person to come back. */
async function rejoin(start: () => Promise<Host>, stop: AbortSignal): Promise<Host | undefined> {
  while (!stop.aborted) {
    try {
      return await start();
    } catch (error) {
      if (!(error instanceof ZashikiError && error.fault === 'unreachable')) throw error;
      await setTimeout(REJOIN_MS);
    }
  }
  return undefined;
}

export async function serve(): Promise<void> {
  // What the host writes is orders and payroll.
  process.umask(0o077);
  // Left to itself, V8 collects too often during a large transfer, and too seldom during many small ones.
  setFlagsFromString('--heap-growing-percent=100');
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());
  const stopAsked = fired(stop.signal);
  const start = (): Promise<Host> => startHost(new Settings(process.env), process.env);
  for (let host: Host | undefined = await start(); host; host = await rejoin(start, stop.signal)) {
    await Promise.race([stopAsked, ...(host.lost ? [fired(host.lost)] : [])]);
    await host.stop();
  }
}
