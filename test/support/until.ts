import { setTimeout } from 'node:timers/promises';

export async function until<T>(check: () => T | Promise<T>, seconds = 60): Promise<NonNullable<T>> {
  const started = performance.now();
  for (let waited = 0; waited < seconds * 1000;) {
    // Taken before the look, so that the last one comes after the time is up.
    waited = performance.now() - started;
    const value = await check();
    if (value) return value;
    // A long wait looks less often, and leaves the processor to the work that it waits for.
    await setTimeout(Math.min(Math.max(waited / 50, 20), 200));
  }
  throw new Error(`Still not true after ${seconds} seconds: ${check}`);
}

/** For `expect.poll`, whose own second is too short on a busy machine. */
export const PATIENTLY = { timeout: 60_000, interval: 20 };
