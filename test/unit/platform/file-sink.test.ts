import { expect, test } from 'vitest';
import { EarlySync, FileSink } from '../../../src/platform/file-sink.js';

test('a failed write is thrown by every later call, and nothing is written after it', async () => {
  const written = [];
  const sink = new FileSink(async (bytes) => {
    if (String(bytes) === 'b') throw new Error('full');
    written.push(String(bytes));
  });
  for (const text of ['a', 'b']) await sink.write(Buffer.from(text));
  await expect(sink.write(Buffer.from('c'))).rejects.toThrow('full');
  await expect(sink.drain()).rejects.toThrow('full');
  expect(written).toEqual(['a']);
});

test('a lost write that only an early sync hears of still fails the file', async () => {
  let syncs = 0;
  const file = { datasync: () => (syncs++ === 0 ? Promise.reject(new Error('EIO')) : Promise.resolve()) };
  const sink = new FileSink(async () => undefined, new EarlySync(file));
  for (let count = 0; count < 5; count++) await sink.write(Buffer.alloc(16 * 2 ** 20));
  await expect(sink.drain()).rejects.toThrow('EIO');
  expect(syncs).toBeGreaterThan(1);
});
