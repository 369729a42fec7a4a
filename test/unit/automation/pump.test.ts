import { expect, onTestFinished, test, vi } from 'vitest';
import { Pool } from '../../../src/automation/pool.js';
import { Pump } from '../../../src/automation/pump.js';

test('a pump answers the first wake-up at once, shares turns among a stream, and misses not the last', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const start = Date.now();
  const turns: number[] = [];
  const work = async () => (turns.push(Date.now() - start), Infinity);
  const pump = new Pump(work, () => undefined, 100);
  for (let count = 0; count < 250; count++) {
    pump.wake();
    await vi.advanceTimersByTimeAsync(1);
  }
  await vi.advanceTimersByTimeAsync(1000);
  await pump.stop();
  pump.wake();
  await vi.runAllTimersAsync();
  expect(turns).toEqual([0, 100, 200, 300]);
});

test('a backlog that never waits for I/O still lets the event loop turn', async () => {
  let left = 100;
  let leftAtTurn = 0;
  setImmediate(() => (leftAtTurn = left));
  const nothing = async () => undefined;
  await new Pool(nothing, nothing, new AbortController().signal).fill(async () => (--left > 0 ? {} : Infinity));
  expect(leftAtTurn).toBe(99);
});
