import { describe, expect, it } from 'vitest';
import { readRecords } from '../../../../src/formats/records/read-records.js';
import type { Shape } from '../../../../src/formats/records/shape.js';
import { blocks, fixed, hex, libin, lines, recordsOf } from './support.js';

const MIB = 1024 * 1024;

describe('readRecords', () => {
  it.each<[string, Shape, string, string[]]>([
    ['every line end', lines('utf-8'), '41 0d0a 42 0a 43 0d 0d0a 44', ['41', '42', '43', '', '44']],
    ['a mark and a final 0x1A', lines('utf-8'), 'efbbbf 41 1a 0a 1a', ['411a']],
    ['only a mark', lines('utf-8'), 'efbbbf', []],
    ['UTF-16LE with 0A inside a kanji', lines('utf-16'), 'fffe 0a4e 0d00 0a00 4100 1a00', ['0a4e', '4100']],
    ['UTF-16BE', lines('utf-16'), 'feff 4e0a 000a', ['0a4e']],
    ['UTF-16BE without a mark', lines('utf-16'), '3042 0041 000a', ['42304100']],
    ['both EBCDIC line feeds', lines('ibm930'), 'c1 15 c2 25 c3 0d25 0a1a', ['c1', 'c2', 'c3', '0a1a']],
    ['fixed records and a final 0x1A', fixed('shift_jis', 2), '410a 421a 1a', ['410a', '421a']],
    ['blocks', blocks('binary', 2), 'efbb bf0a 1a', ['efbb', 'bf0a', '1a']],
    ['LIBIN', libin('binary'), '0002 0a1a 0000 0001 41', ['0a1a', '', '41']],
  ])('reads %s', async (_, shape, bytes, expected) => {
    expect((await recordsOf(hex(bytes), shape)).map((record) => record.toString('hex'))).toEqual(expected);
  });

  it.each<[Shape, string, RegExp]>([
    [fixed('shift_jis', 3), '414243 44', /^record 2: the last record has 1 of 3 bytes/],
    [fixed('shift_jis', 3), '414243 0d0a', /leave out RECFORM=FB/],
    [fixed('binary', 3), '414243 1a', /1 of 3 bytes/],
    [libin('binary'), '0001 41 0005 41', /^record 2: the prefix says 5 bytes, but 1 follow/],
    [libin('binary'), '00', /inside a length prefix/],
    [fixed('binary', 0), '41', /not a record size/],
  ])('refuses %j with %s', async (shape, bytes, message) => {
    await expect(recordsOf(hex(bytes), shape)).rejects.toThrow(message);
  });

  it('takes a line of 1 MiB and no more', async () => {
    const found = await recordsOf(`a\n${'x'.repeat(MIB)}\r\nb`, lines('utf-8'));
    expect(found.map((record) => record.length)).toEqual([1, MIB, 1]);
    for (const end of ['', '\n']) {
      await expect(recordsOf(`a\n${'x'.repeat(MIB + 1)}${end}`, lines('utf-8'))).rejects.toMatchObject({
        status: 'LNERR',
        message: expect.stringMatching(/^record 2: the line is longer than 1 MiB/),
      });
    }
  });

  it('stops reading an endless line', async () => {
    let read = 0;
    async function* endless(): AsyncIterable<Buffer> {
      for (; ; read += 4096) yield Buffer.alloc(4096, 'x');
    }
    await expect(readRecords(endless(), lines('utf-8'))[Symbol.asyncIterator]().next()).rejects.toThrow(/1 MiB/);
    expect(read).toBeLessThan(2 * MIB);
  });
});
