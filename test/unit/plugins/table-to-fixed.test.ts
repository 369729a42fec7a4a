import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import type { TextCode } from '../../../src/index.js';
import { convert, hex } from './convert.js';

const layout = "(9,1,4,N'番号')(X,5,6,N'氏名')(C3,11,5,N'金額')";
const RECORDS = hex('30303132 8E529363 2020 01000C  30303033 412C42 202020 00005D');
const CSV = '番号,氏名,金額\r\n12,山田,"1,000"\r\n3,"A,B",-5\r\n';

describe('AZTXCVPA', () => {
  it.each<[string, Buffer | string, string?]>([
    ['UTF-8 with a mark', `\ufeff${CSV}`],
    ['CP932 with an end mark', iconv.encode(`${CSV}\x1a`, 'cp932')],
    ['UTF-16 tab text', Buffer.from('\ufeff番号\t氏名\t金額\r\n12\t山田\t"1,000"\r\n3\t"A,B"\t-5\r\n', 'utf16le')],
    ['blank rows and columns', '\n,番号,氏名,金額,\n,12,山田,1000,\n,,,,\n,3,"A,B",-5,\n\n'],
    ['reordered headings', '金額, 氏名 ,番号\n1000,山田,12\n-5,"A,B",3'],
    ['headings in other words', 'No,Name,Amount\n12,山田,1000\n3,"A,B",-5'],
    ['a space after each separator', '番号; 氏名; 金額\n12; 山田; 1000\n3; A,B; 5-'],
    ['semicolons', '番号;氏名;金額\n12;山田;1000\n3;A,B;-5'],
    ['a title', `4月分,,\n${CSV}`, ',SKIP=1'],
    ['JSON Lines', '{"氏名":"山田","番号":12,"金額":"1000"}\n{"番号":3,"氏名":"A,B","金額":-5}\n'],
  ])('reads %s', async (_, data, more = '') => {
    const result = await convert('AZTXCVPA', data, { layout, options: `HEAD${more}` });
    expect(result.bytes).toEqual(RECORDS);
    expect(result).toMatchObject({ shape: { code: 'binary', framing: { kind: 'fixed', size: 13 } }, verbatim: true });
    expect(result.tally.records).toBe(2);
  });

  it.each([
    [
      `4月分,,\n${CSV}`,
      'HEAD',
      'line 1: "4月分" is not a row of 3 headings. If it is a title, pass over it with SKIP=1',
    ],
    [CSV, undefined, 'line 1: this row holds the headings. Add HEAD'],
    [CSV + CSV, 'HEAD', 'line 4: this row holds the headings'],
    ['1,A,2\n', 'HEAD', 'may be data'],
    ['番号,名前,金額\n', 'HEAD', 'the heading "名前" is not a field'],
    ['番号,金額\n', 'HEAD', 'there is no heading 氏名'],
    ['1,A,2\n1,A,1,000\n', undefined, 'line 2: cell 4, "000", belongs to none'],
    ['1,A,2\n1,A\n', undefined, 'line 2: the row has only 2 of 3 cells'],
    ['1,A,1.23E+12\n', undefined, 'field 金額 (bytes 11-13), "1.23E+12": it is in exponent notation'],
    ['1,5E+12,1\n', undefined, 'field 氏名 (bytes 5-10), "5E+12": it is in exponent notation'],
    ['[\n{"番号":1}\n]', undefined, 'line 1: this is not a JSON object'],
    ['1;A;1.000\n', undefined, 'decimal mark'],
    [
      '1,A,2\n\n1,山田太郎,2\n',
      undefined,
      'IN, line 3 (record 2), field 氏名 (bytes 5-10), "山田太郎": it is too wide',
    ],
    ['{"番号":1,"番号":2}\n', undefined, 'occurs twice'],
  ])('refuses %j', async (data, options, message) => {
    await expect(convert('AZTXCVPA', data, { layout, options })).rejects.toThrow(message);
  });

  it('writes the code and record size that the user wants', async () => {
    const result = await convert('AZTXCVPA', '7,A\n', {
      layout: '(9,1,2)(X,4,1)',
      wanted: { code: 'jips-e', recordSize: 6 },
    });
    expect(result.bytes).toEqual(hex('F0F7 40 C1 4040'));
    expect(result.shape).toEqual({ code: 'jips-e', framing: { kind: 'fixed', size: 6 } });
    await expect(convert('AZTXCVPA', '', { layout, wanted: { recordSize: 12 } })).rejects.toThrow('RECSIZE=12');
  });

  it('writes fillers as their VALUE, and line ends when asked', async () => {
    const copybook = "01 R. 02 MARK PIC X. 02 PIC XX VALUE ALL '-'. 02 FILLER PIC 99. 02 FILLER PIC X.";
    const result = await convert('AZTXCVPA', 'a\nb\n', { layout: copybook, options: 'FORMAT=COPY,EOL=CRLF' });
    expect(result.text).toBe('a--00 \r\nb--00 \r\n');
  });

  it('counts substitutes', async () => {
    const result = await convert('AZTXCVPA', '𠮷\n', { layout: '(X,1,2)', substitute: '?' });
    expect([result.text, result.tally.substituted]).toEqual(['? ', 1]);
  });

  it('gives back every value and every byte through every table type', async () => {
    const mixed = '(X,1,30,A)(N,31,4,B)(S9,39,20.2,C)(C3,61,19,D)(C4,71,9,E)';
    const text = (units: string): fc.Arbitrary<string> =>
      fc.string({ unit: fc.constantFrom(...units), maxLength: 4 }).map((value) => value.trimEnd());
    const whole = (digits: number): fc.Arbitrary<string> =>
      fc.bigInt(1n - 10n ** BigInt(digits), 10n ** BigInt(digits) - 1n).map(String);
    const row = fc.record({
      A: text('A0 ,;"=ｱ漢'),
      B: text('漢字　表'),
      C: whole(20).map((n) => `${n}.05`),
      D: whole(19),
      E: whole(9).map(Number),
    });
    const codes = fc.constantFrom<TextCode>('shift_jis', 'euc-jp', 'jips-e', 'jips-j', 'ibm930', 'ibm939');
    await fc.assert(
      fc.asyncProperty(fc.array(row), codes, fc.constantFrom('CSV', 'TSV', 'SYLK'), async (rows, code, type) => {
        const json = rows.map((values) => `${JSON.stringify(values)}\n`).join('');
        const settings = { layout: mixed, options: `HEAD,CODE=${code},AZTXCVAP.TYPE=${type}` };
        const fixed = await convert('AZTXCVPA', json, { layout: mixed, wanted: { code } });
        expect((await convert('AZTXCVAP,AZTXCVPA', fixed.bytes, settings)).bytes).toEqual(fixed.bytes);
        expect(
          (await convert('AZTXCVAP', fixed.bytes, { layout: mixed, options: `CODE=${code},TYPE=JSONL` })).text,
        ).toBe(json);
      }),
      { seed: 4, numRuns: 100 },
    );
  });
});
