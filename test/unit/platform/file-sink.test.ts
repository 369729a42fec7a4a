import { expect, test } from 'vitest';
import { EarlySync, FileSink } from '../../../src/platform/file-sink.js';
import { writePieces } from '../../../src/platform/files.js';
import { seededBytes } from '../../support/random.js';

const mebibyte = (letter) => Buffer.alloc(2 ** 20, letter);

test('a failed write is thrown by every later call, and nothing is written after it', async () => {
  const written = [];
  const sink = new FileSink(async ([bytes]) => {
    if (bytes.includes('b')) throw new Error('full');
    written.push(bytes.toString('latin1', 0, 1));
  });
  for (const letter of ['a', 'b']) await sink.write(mebibyte(letter));
  await expect(sink.write(mebibyte('c'))).rejects.toThrow('full');
  await expect(sink.drain()).rejects.toThrow('full');
  expect(written).toEqual(['a']);
});

test('small pieces arrive whole and in order, also where the system takes only part of a write', async () => {
  const stored = Buffer.alloc(3_000_010);
  const file = {
    writev: async (pieces, position) => ({ bytesWritten: Buffer.concat(pieces).copy(stored, position, 0, 700_001) }),
  };
  let position = 10;
  const sink = new FileSink(async (pieces) => {
    await writePieces(file, pieces, position);
    position += Buffer.concat(pieces).length;
  });
  const data = seededBytes(3_000_000);
  for (let at = 0; at < data.length; at += 999) await sink.write(data.subarray(at, at + 999));
  await sink.drain();
  expect(stored.subarray(10).equals(data)).toBe(true);
});

test('only what was written before a sync began counts as synced', async () => {
  let end;
  const early = new EarlySync({ datasync: () => new Promise((resolve) => (end = resolve)) });
  early.wrote(20 * 2 ** 20);
  early.wrote(5);
  expect(early.synced).toBe(0);
  end();
  await early.finish();
  expect(early.synced).toBe(20 * 2 ** 20);
});

test('a lost write that only an early sync hears of still fails the file', async () => {
  let syncs = 0;
  const file = { datasync: () => (syncs++ === 0 ? Promise.reject(new Error('EIO')) : Promise.resolve()) };
  const early = new EarlySync(file);
  const sink = new FileSink(async () => undefined, early);
  for (let count = 0; count < 5; count++) await sink.write(Buffer.alloc(16 * 2 ** 20));
  await expect(sink.drain()).rejects.toThrow('EIO');
  expect([syncs, early.synced]).toEqual([1, 0]);
});
