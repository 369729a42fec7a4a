import { describe, expect, it } from 'vitest';
import { newTally } from '../../../../src/formats/records/shape.js';
import { TEXT_CODES } from '../../../../src/formats/text/codes.js';
import { encodeText } from '../../../../src/formats/text/text.js';
import { fixed, hex, libin, lines, render, source, split } from './support.js';

const header = (fileId: string, destination = ''): string =>
  `\x1eX${fileId.padEnd(16)}${destination.padEnd(32)}${'T1'.padEnd(8)}Y\x1e`;

describe('HDKB=H', () => {
  it('starts an entry at each header record', async () => {
    const parts = await split("lead\r\nAZ-HEADER FLID=A,COMN='注文'  \r\nAZ-HEADER FLID=B\r\nb1\r\nb22");
    expect(parts.map((part) => [part.header, part.bytes.toString(), part.stats])).toEqual([
      [undefined, 'lead\r\n', { records: 1, shortest: 4, longest: 4 }],
      [
        { kind: 'header-record', record: 2, parameters: "FLID=A,COMN='注文'" },
        '',
        { records: 0, shortest: 0, longest: 0 },
      ],
      [
        { kind: 'header-record', record: 3, parameters: 'FLID=B' },
        'b1\r\nb22\r\n',
        { records: 2, shortest: 2, longest: 3 },
      ],
    ]);
  });

  it.each(TEXT_CODES)('works in %s', async (code) => {
    const [part] = await split(encodeText('AZ-HEADER FLID=A\nDATA\n', code), { code });
    expect(part!.header).toMatchObject({ parameters: 'FLID=A' });
    expect((await render(source(part!.bytes, part!.shape), { code: 'utf-8' })).toString()).toBe('DATA\n');
  });

  it('sees a header behind the byte-order mark of a joined file', async () => {
    const parts = await split('\ufeffAZ-HEADER FLID=A\na\n\ufeffAZ-HEADER FLID=B\nb\n');
    expect(parts.map((part) => part.bytes.toString())).toEqual(['a\n', 'b\n']);
  });

  it('makes one empty part of an empty input', async () => {
    expect(await split('', { cutSpaces: true })).toMatchObject([{ header: undefined, stats: { records: 0 } }]);
  });
});

describe('HDKB=R', () => {
  it('starts an entry at each change', async () => {
    const text = [`${header('A', 'X')}1`, `${header('A', 'X')}2`, `${header('A')}3`, '4', `${header('A')}5`].join('\n');
    const parts = await split(text, { headers: 'record-header' });
    expect(parts.map((part) => [part.header?.record, part.bytes.toString()])).toEqual([
      [1, '1\n2\n'],
      [3, '3\n'],
      [undefined, '4\n'],
      [5, '5\n'],
    ]);
    expect(parts[0]!.header).toMatchObject({
      fileId: 'A',
      destination: 'X',
      origin: '',
      terminal: 'T1',
      requestFlag: 'Y',
    });
  });

  it('keeps packed fields of fixed records', async () => {
    const bytes = Buffer.concat([encodeText(header('A'), 'jips-e'), hex('00150c')]);
    const parts = await split(bytes, { headers: 'record-header', ...fixed('jips-e', 63) });
    expect(parts).toMatchObject([{ header: { fileId: 'A' }, shape: fixed('jips-e', 3), bytes: hex('00150c') }]);
  });
});

describe('HDKB=C', () => {
  it('drops both kinds and makes one entry', async () => {
    const parts = await split(`AZ-HEADER FLID=A\n${header('A')}1\n${header('B')}2\n3\n`, { headers: 'strip' });
    expect(parts).toMatchObject([{ header: undefined, bytes: Buffer.from('1\n2\n3\n') }]);
  });

  it('gives fixed records prefixes only if their lengths come to differ', async () => {
    const options = { headers: 'strip', ...fixed('utf-8', 61) } as const;
    expect(await split(`${header('A')}1${header('B')}2`, options)).toMatchObject([{ shape: fixed('utf-8', 1) }]);
    expect(await split(`${header('A')}1${'x'.repeat(61)}`, options)).toMatchObject([
      { shape: libin('utf-8'), stats: { records: 2, shortest: 1, longest: 61 } },
    ]);
  });
});

describe('LENG and SCUT', () => {
  it('cut at whole characters and count real losses', async () => {
    const tally = newTally();
    const [part] = await split(
      encodeText('aあい\nab     \nab\n', 'shift_jis'),
      { code: 'shift_jis', keepLength: 4 },
      tally,
    );
    expect(part!.bytes).toEqual(encodeText('aあ\nab  \nab\n', 'shift_jis'));
    expect(tally).toEqual({ records: 3, cut: 1, substituted: 0 });
  });

  it('close a shift, and keep fixed records fixed', async () => {
    const parts = await split(encodeText('漢字', 'jips-e'), { ...fixed('jips-e', 8), keepLength: 7 });
    expect(parts).toMatchObject([{ shape: fixed('jips-e', 7), bytes: hex('3f75 f4c1 3f76 40') }]);
  });

  it('do not take a packed byte for half a kanji', async () => {
    const [part] = await split(hex('00129c 41'), { ...fixed('shift_jis', 4), keepLength: 3 });
    expect(part!.bytes).toEqual(hex('00129c'));
  });

  it('keep an emptied line after a CR', async () => {
    expect((await split('a \r  \nb　\n', { cutSpaces: true }))[0]!.bytes.toString()).toBe('a\r\rb　\r');
  });

  it('give trimmed fixed records prefixes', async () => {
    const parts = await split(hex('c11540 404040'), { ...fixed('ebcdik', 3), cutSpaces: true });
    expect(parts).toMatchObject([{ shape: libin('ebcdik'), bytes: hex('0002 c115 0000') }]);
  });
});

describe('KCNV and CCNV', () => {
  it('store host records as lines of another code', async () => {
    const parts = await split(encodeText('漢字1', 'jips-e'), { ...fixed('jips-e', 9), storeAs: { code: 'shift_jis' } });
    expect(parts).toMatchObject([{ shape: lines('shift_jis'), bytes: hex('8abf 8e9a 31 0a'), stats: { longest: 5 } }]);
  });

  it('store JIPS without shifts', async () => {
    const parts = await split('A漢\n', { storeAs: { code: 'jips-e', shifts: false } });
    expect(parts).toMatchObject([{ shape: { code: 'jips-e', shifts: false }, bytes: hex('c1 f4c1 15') }]);
  });

  it('name the record of a character that the target lacks', async () => {
    await expect(split('a\nb😀\n', { storeAs: { code: 'shift_jis' } })).rejects.toThrow(/^record 2, column 2: /);
  });

  it('turn JIPS(E) into JIPS(J)', async () => {
    const parts = await split(encodeText('A漢\n', 'jips-e'), { code: 'jips-e', storeSystem: 'jis8' });
    expect(parts).toMatchObject([{ shape: lines('jips-j'), bytes: encodeText('A漢\n', 'jips-j') }]);
  });

  it('map binary data so that binary output restores it', async () => {
    const every = Buffer.from([...Array(256).keys(), 1]);
    const [part] = await split(every, { code: 'binary', storeSystem: 'ebcdic' });
    expect(part!.bytes[0x41]).toBe(0xc1);
    expect(await render(source(part!.bytes, part!.shape), { mode: 'binary', toJis8: true })).toEqual(every);
  });

  it('do not pass IBM kanji off as CP932', async () => {
    await expect(split(hex('0e4f580f'), { ...fixed('ibm930', 4), storeSystem: 'jis8' })).rejects.toThrow(/KCNV=S/);
  });
});
