import { describe, expect, it } from 'vitest';
import { renderOutput } from '../../../../src/formats/records/output.js';
import { newTally, type OutputOptions, type Shape } from '../../../../src/formats/records/shape.js';
import { encodeText } from '../../../../src/formats/text/text.js';
import { blocks, fixed, hex, libin, lines, opener, render, source } from './support.js';

const identity = {
  fileId: 'HACYUF',
  destination: 'EIGYO01',
  origin: 'AZSYSTEM',
  terminal: '',
  date: '20250401',
  time: '09300012',
};

describe('text output', () => {
  it('joins sources of different codes and ends every record', async () => {
    const tally = newTally();
    const sources = [source('\ufeff漢ｱ〜①㈱髙\n\nb', lines('utf-8')), source(hex('a4a2 0d 1a'), lines('euc-jp'))];
    expect(await render(sources, { code: 'shift_jis', newline: 'crlf' }, tally)).toEqual(
      hex('8abf b1 8160 8740 878a fbfc 0d0a 0d0a 62 0d0a 82a0 0d0a'),
    );
    expect(tally).toEqual({ records: 4, substituted: 0, cut: 0 });
  });

  it.each<[Partial<OutputOptions>, string]>([
    [{ code: 'utf-16', newline: 'crlf' }, 'fffe 4100 0d000a00 4100 0d000a00'],
    [{ bom: true }, 'efbbbf 410a 410a'],
    [{ code: 'shift_jis', bom: true, newline: 'cr' }, '410d 410d'],
    [{ code: 'jips-e' }, 'c115 c115'],
    [{ code: 'ibm930', newline: 'crlf' }, 'c10d25 c10d25'],
  ])('writes marks and line ends for %j', async (options, bytes) => {
    const one = source('\ufeffA\r\n', lines('utf-8'));
    expect(await render([one, one], options)).toEqual(hex(bytes));
  });

  it('names an unmappable character far into a file', async () => {
    await expect(
      render(source(`${'注文\n'.repeat(50_000)}あ😀\n`, lines('utf-8')), { code: 'shift_jis' }),
    ).rejects.toThrow(/^entry A, record 50001, column 2: shift_jis has no "😀" \(U\+1F600\)\. Give SUBST=〓/);
  });

  it('substitutes and counts', async () => {
    const tally = newTally();
    expect(await render(source('é\né\n', lines('utf-8')), { code: 'shift_jis', substitute: '?' }, tally)).toEqual(
      hex('3f0a3f0a'),
    );
    expect(tally.substituted).toBe(2);
  });

  it('keeps trailing spaces unless SCUT', async () => {
    const padded = source(hex('c14040 c240c3'), fixed('ebcdik', 3));
    expect((await render(padded, { code: 'utf-8' })).toString()).toBe('A  \nB C\n');
    expect((await render(padded, { code: 'utf-8', cutSpaces: true })).toString()).toBe('A\nB C\n');
  });

  it('does not let one record become two lines', async () => {
    await expect(render(source('a\nb', fixed('utf-8', 3)))).rejects.toThrow(/^entry A, record 1: byte 2 is a line end/);
    await expect(render(source('a\x85b', lines('utf-8')), { code: 'ibm939' })).rejects.toThrow(/is a line end/);
  });

  it('writes JIPS without shifts, and refuses to read it as text', async () => {
    expect(await render(source('A漢', lines('utf-8')), { code: 'jips-e', shifts: false })).toEqual(hex('c1 f4c1 15'));
    const bare = source(hex('c1f4c1'), { ...fixed('jips-e', 3), shifts: false });
    await expect(render(bare, { code: 'utf-8' })).rejects.toThrow(/^entry A: .*KIKO=N.*AZTXCVAP/);
    expect(await render(bare, { recordSize: 4 })).toEqual(hex('c1f4c1 40'));
  });

  it('passes binary sources unconverted', async () => {
    const binary = source(hex('efbbbf 0a 1a'), blocks('binary', 2));
    expect(await render(binary, { code: 'utf-16', newline: 'crlf' })).toEqual(hex('efbbbf 0a 1a'));
    expect(await render(binary, { code: 'jips-e', recordSize: 2 })).toEqual(hex('efbb bf0a 1a20'));
  });
});

describe('fixed output', () => {
  it('pads with the space of the target', async () => {
    expect(await render(source('漢\n\n', lines('utf-8')), { code: 'ibm930', recordSize: 5 })).toEqual(
      hex('0e4f580f40 4040404040'),
    );
    expect(await render(source('A', lines('utf-8')), { code: 'utf-16', recordSize: 4 })).toEqual(hex('fffe 4100 2000'));
  });

  it('leaves packed fields alone in the same code', async () => {
    const packed = hex('00129c 0a0d1a');
    expect(await render(source(packed, fixed('shift_jis', 3)), { code: 'shift_jis', recordSize: 3 })).toEqual(packed);
  });

  it('refuses a long record', async () => {
    await expect(
      render(source('ab\nあい\n', lines('utf-8')), { code: 'shift_jis', recordSize: 3 }),
    ).rejects.toMatchObject({
      status: 'LNERR',
      message: expect.stringMatching(/^entry A, record 2: 4 bytes do not fit the record size of 3.*LNCHK=N/),
    });
  });

  it('cuts under LNCHK=N, and counts what lost more than spaces', async () => {
    const tally = newTally();
    const options = { code: 'jips-e', shifts: false, recordSize: 4, cutLong: true } as const;
    expect(await render(source('A漢字\nAB    \n', lines('utf-8')), options, tally)).toEqual(hex('c1f4c140 c1c24040'));
    expect(tally.cut).toBe(1);
  });

  it('yields in portions when padding multiplies the size', async () => {
    const options = { mode: 'text', newline: 'lf', recordSize: 30_000 } as const;
    let [largest, total] = [0, 0];
    for await (const chunk of renderOutput([source('\n'.repeat(1000), lines('utf-8'))], options, newTally())) {
      largest = Math.max(largest, chunk.length);
      total += chunk.length;
    }
    expect(total).toBe(30_000_000);
    expect(largest).toBeLessThan(400_000);
  });
});

describe('HDR1 and HDR2', () => {
  const first = '\x1eXHACYUF          EIGYO01         AZSYSTEM                 \x1e';
  const second = (record: string): string => `\x1e2025040109300012${record}    \x1e`;

  it.each(['shift_jis', 'jips-e', 'utf-16'] as const)('stand before each record in %s', async (code) => {
    const entry = source(`${'x\n'.repeat(8)}a\nb\n`, lines('utf-8'), { identity, skip: 8 });
    const mark = code === 'utf-16' ? '\ufeff' : '';
    expect([first.length, second('00000000').length]).toEqual([60, 30]);
    expect(await render(entry, { code, header1: true, header2: true })).toEqual(
      encodeText(`${mark}${first}${second('00000009')}a\n${first}${second('00000010')}b\n`, code),
    );
  });

  it('count towards the record size', async () => {
    const entry = source('abc', blocks('binary', 2), { identity });
    expect((await render(entry, { header1: true, recordSize: 62 })).toString()).toBe(`${first}ab${first}c `);
    await expect(render(entry, { header1: true, recordSize: 59, cutLong: true })).rejects.toThrow(/60 of them headers/);
  });
});

describe('binary output', () => {
  it('is byte for byte, and counts records', async () => {
    const tally = newTally();
    const text = '\ufeffa\r\nb\n\x1a';
    const options = { mode: 'binary', code: 'shift_jis', toJis8: true } as const;
    expect((await render(source(text, lines('utf-8')), options, tally)).toString()).toBe(text);
    expect(tally.records).toBe(2);
  });

  it('maps EBCDIC under CCNV, but not prefixes', async () => {
    const options = { mode: 'binary', toJis8: true } as const;
    expect(await render(source(hex('c1 81 f0'), fixed('jips-e', 3)), options)).toEqual(hex('41 b1 30'));
    expect(await render(source(hex('0004 c1c1c1c1'), libin('ebcdik')), options)).toEqual(hex('0004 41414141'));
  });

  it('writes LIBIN prefixes', async () => {
    expect(await render(source('ab\r\n\r\n', lines('utf-8')), { mode: 'libin' })).toEqual(hex('0002 6162 0000'));
    await expect(render(source('x'.repeat(65_536), lines('utf-8')), { mode: 'libin' })).rejects.toThrow(/65,535/);
  });
});

describe('sources', () => {
  const cases: [OutputOptions['mode'], Shape, Buffer][] = [
    ['text', lines('utf-8'), Buffer.from('1\n2\n3\n')],
    ['binary', lines('utf-16'), hex('feff 0031000d 0032000a 0033 001a')],
    ['binary', blocks('binary', 2), hex('0102 0304 05')],
    ['binary', libin('binary'), hex('0001 41 0000 0001 42')],
    ['libin', libin('binary'), hex('0001 41 0000 0001 42')],
  ];

  it.each(cases)('come in portions that add up: %s %j', async (mode, shape, bytes) => {
    const tally = newTally();
    const head = await render(source(bytes, shape, { take: 2 }), { mode }, tally);
    expect(tally.records).toBe(2);
    const tail = await render(source(bytes, shape, { skip: 2, take: 2 }), { mode }, tally);
    expect(tally.records).toBe(3);
    expect(Buffer.concat([head, tail])).toEqual(bytes);
  });

  it.each(cases)('are read to their end, where they are verified: %s %j', async (mode, shape, bytes) => {
    async function* open(): AsyncIterable<Buffer> {
      yield* opener(bytes)();
      throw new Error('checksum');
    }
    await expect(render({ open, shape, label: 'entry A' }, { mode })).rejects.toThrow('checksum');
    await expect(render({ open, shape, label: 'entry A', take: 3 }, { mode })).rejects.toThrow('checksum');
  });
});
