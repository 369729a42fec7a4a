import { setTimeout } from 'node:timers/promises';

export async function until<T>(check: () => T | Promise<T>, seconds = 60): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await setTimeout(20)) {
    const value = await check();
    if (value) return value;
  }
  throw new Error(`Still not true after ${seconds} seconds: ${check}`);
}
