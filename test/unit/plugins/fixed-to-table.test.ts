import fc from 'fast-check';
import iconv from 'iconv-lite';
import { Readable } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { parseFieldList } from '../../../src/formats/fields/field-list.js';
import type { PluginInput } from '../../../src/index.js';
import { frameRecords } from '../../../src/plugins/fixed/frame-records.js';
import { convert, hex, type Settings } from './convert.js';

const layout = "(X,1,2,N'品番')(N,3,2,N'品名')(C3,7,3.2,N'単価')";
const HOST = hex('C1F1 F4C1 5EB0 12345D  C2F2 F4C1 4F4F 00000C');
const TEXT_LAYOUT = '(9,1,2,NO)(X,3,6,NAME)';

const run = async (data: Buffer | string, settings: Settings): Promise<string> =>
  (await convert('AZTXCVAP', data, settings)).text;

describe('AZTXCVAP', () => {
  it.each([
    ['KANJI=KIKO,SEP=CSV,HEAD', '品番,品名,単価\nA1,漢字,-123.45\nB2,漢,0.00\n'],
    ['SEP=tab', 'A1\t漢字\t-123.45\nB2\t漢\t0.00\n'],
    ['TYPE=JSONL', '{"品番":"A1","品名":"漢字","単価":-123.45}\n{"品番":"B2","品名":"漢","単価":0.00}\n'],
    [
      'TYPE=SYLK',
      'ID;PZashiki;N;E\nC;Y1;X1;K"A1"\nC;Y1;X2;K"漢字"\nC;Y1;X3;K-123.45\nC;Y2;X1;K"B2"\nC;Y2;X2;K"漢"\nC;Y2;X3;K0.00\nE\n',
    ],
  ])('writes %s', async (options, expected) => {
    expect(await run(HOST, { layout, options, input: { code: 'jips-e' } })).toBe(expected);
  });

  it('writes the heading once when outputs are joined, and refuses to join SYLK', async () => {
    const settings = { layout: TEXT_LAYOUT, continuation: true };
    expect(await run('01A     ', { ...settings, options: 'HEAD' })).toBe('1,A\n');
    await expect(run('01A     ', { ...settings, options: 'TYPE=SYLK' })).rejects.toThrow('SYLK files cannot be joined');
  });

  it('names the record, the field and its bytes', async () => {
    const data = Buffer.concat([HOST, hex('C1F1 F4C1 5EB0 12A45D')]);
    await expect(run(data, { layout, input: { code: 'jips-e' } })).rejects.toThrow(
      'IN, record 3, field 単価 (bytes 7-9), hex 12 A4 5D: a half byte is not a packed digit',
    );
  });

  it('disarms formulas only with SAFE', async () => {
    expect(await run('01=A1+1 ', { layout: TEXT_LAYOUT })).toBe('1,=A1+1\n');
    expect(await run('01=A1+1 ', { layout: TEXT_LAYOUT, options: 'SAFE' })).toBe("1,'=A1+1\n");
  });

  it('counts records that have data outside the fields', async () => {
    const input = { code: 'utf-8', framing: { kind: 'fixed', size: 3 } } as const;
    expect((await convert('AZTXCVAP', 'A  BxyC  ', { layout: '(X,1,1)', input })).tally).toMatchObject({
      records: 3,
      cut: 1,
    });
  });

  it('writes a line break in a CSV cell only with BREAKS', async () => {
    const settings = { layout: TEXT_LAYOUT, input: { framing: { kind: 'fixed', size: 8 } } } as const;
    await expect(run('01A\nB   ', settings)).rejects.toThrow('Add BREAKS');
    expect(await run('01A\nB   ', { ...settings, options: 'BREAKS' })).toBe('1,"A\nB"\n');
  });
});

describe('finding the records', () => {
  it.each([
    '01AB    02C     ',
    '01AB    02C     \r\n',
    '01AB    02C     \x1a',
    '01AB    \r\n02C     \r\n\x1a',
    '01AB    \n02C     ',
    '\ufeff01AB    \n02C     \n',
    '01AB\n02C\n',
    '01AB\r\n02C\r\n\r\n',
  ])('reads %j', async (data) => {
    expect(await run(data, { layout: TEXT_LAYOUT })).toBe('1,AB\n2,C\n');
  });

  it('does not take the bytes of a binary field for a line end', async () => {
    const settings = { layout: '(U4,1,4)(X,3,1)', options: 'CODE=SJIS' };
    expect(await run(hex('0D0A 41  000A 42'), settings)).toBe('3338,A\n10,B\n');
    expect(await run(hex('0D0A 41 0D0A  000A 42 0D0A'), settings)).toBe('3338,A\n10,B\n');
  });

  it.each([
    ['01AB    02C', 'record 2: the file ends with 3 bytes where a record has 8'],
    ['01AB    \n02C', 'record 2: it has 3 bytes'],
    ['01ABCDEFG\n02C\n', 'record 1: it has 9 bytes, and the layout 8'],
  ])('refuses %j', async (data, message) => {
    await expect(run(data, { layout: TEXT_LAYOUT })).rejects.toThrow(message);
  });

  it('refuses records shorter than the layout', async () => {
    const input = { framing: { kind: 'fixed', size: 4 } } as const;
    await expect(run('01AB', { layout: TEXT_LAYOUT, input })).rejects.toThrow(
      'records of 4 bytes, but the layout needs 8',
    );
  });

  it('does not depend on where chunks break', async () => {
    const outcome = async (chunks: Buffer[]): Promise<string> => {
      const input = { label: 'IN', bytes: () => Readable.from(chunks) } as unknown as PluginInput;
      const { records } = await frameRecords(input, parseFieldList('(X,1,3)'), undefined);
      let all = '';
      for await (const record of records) all += `${record.toString('hex')} `;
      return all;
    };
    const piece = fc.constantFrom('abc', 'abc\r\n', 'abc\n', 'a', '\r', '\n', '\x1a', '\ufeff');
    await fc.assert(
      fc.asyncProperty(fc.array(piece), fc.array(fc.nat(40)), async (pieces, cuts) => {
        const data = Buffer.from(pieces.join(''));
        const points = [0, ...cuts.sort((a, b) => a - b), data.length];
        const chunks = points.slice(1).map((end, index) => data.subarray(points[index], end));
        expect(await outcome(chunks).catch(String)).toBe(await outcome([data]).catch(String));
      }),
      { seed: 4, numRuns: 1000 },
    );
  });

  it.each(['', '\r\n'])('reads on past the part that it judged by, with line end %j', async (end) => {
    const data = `01漢字${end}`.repeat(50_000);
    expect(await run(data, { layout: TEXT_LAYOUT })).toBe('1,漢字\n'.repeat(50_000));
  });
});

describe('finding the code', () => {
  it.each([
    ['Shift_JIS', iconv.encode('01山田  ', 'cp932')],
    ['EUC-JP', iconv.encode('01山田  ', 'euc-jp'), 'its code is not clear'],
    ['EUC-JP that is no Shift_JIS', iconv.encode('01山川  ', 'euc-jp'), '1,山川'],
    ['UTF-8', Buffer.from('01山田')],
  ])('reads %s or asks', async (_, data, expected?: string) => {
    expect(await run(data, { layout: TEXT_LAYOUT }).catch(String)).toContain(expected ?? '1,山田\n');
  });

  it('reads EBCDIC while the host codes agree', async () => {
    expect(await run(hex('F0F1 C1C2 4040 4040'), { layout: TEXT_LAYOUT })).toBe('1,AB\n');
    await expect(run(hex('F0F1 C162 4040 4040'), { layout: TEXT_LAYOUT })).rejects.toThrow('Give CODE=');
  });

  it('stops at a late record that shows the guess to be open', async () => {
    const data = `${'01AB    '.repeat(500)}02山田`;
    await expect(run(data, { layout: TEXT_LAYOUT })).rejects.toThrow(/record 501, .*CODE=/);
  });

  it('takes the code of a binary entry from its option', async () => {
    expect(await run(HOST, { layout, options: 'CODE=JIPS-E', input: { code: 'binary' } })).toContain('漢字');
  });
});
