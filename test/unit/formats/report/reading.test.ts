import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { splitInput, surveyInput } from '../../../../src/formats/records/input.js';
import { type HeaderMode, newTally } from '../../../../src/formats/records/shape.js';
import type { ReportSettings } from '../../../../src/formats/report/report.schema.js';
import { TEXT_CODES } from '../../../../src/formats/text/codes.js';
import { encodeText } from '../../../../src/formats/text/text.js';
import { hex, outline, pagesOf, reportOf, ssf } from './support.js';

const outlines = async (...args: Parameters<typeof pagesOf>) => (await pagesOf(...args)).map(outline);

describe('normalising', () => {
  it.each<[string, string, ReportSettings, string[]]>([
    ['feeds before the text', ssf('Ta', 'R2b', 'R0c', 'Td'), {}, ['1:a 3:b 3:c', '1:d']],
    ['starts without T', ssf('R2a'), {}, ['2:a']],
    ['keeps a blank page, but not at the end', ssf('Ta', 'T', 'Tb', 'T', 'R1'), {}, ['1:a', '', '1:b']],
    ['moves to a line, on the next page if past it', ssf('Ta', 'A005b', 'A005c', 'A003d'), {}, ['1:a 5:b 5:c', '3:d']],
    ['runs on to the next page', ssf('Ta', 'R2b', 'R1c', 'R9d'), { lines: 3 }, ['1:a 3:b', '1:c', '1:d']],
    ['keeps the body within HOF and FF1', ssf('Ta', 'R1b', 'R1c'), { firstLine: 3, lastLine: 4 }, ['3:a 4:b', '3:c']],
    [
      'repeats header and footer',
      ssf('Hh', 'Ff', 'Ta', 'R1b', 'R1c'),
      { lines: 4 },
      ['1:h 2:a 3:b 4:f', '1:h 2:c 4:f'],
    ],
    ['changes and clears a header', ssf('Hh', 'Ta', 'Tb', 'Hi', 'Tc', 'H'), {}, ['1:h 2:a', '1:i 2:b', '2:c']],
    ['starts a header on the next page if its line is taken', ssf('Ta', 'Hh', 'Tb'), {}, ['1:a', '1:h 2:b']],
    [
      'gives tall text two lines',
      ssf('T\x12F24a', 'R1b', 'R1\x12T12c'),
      { editMode: 'F', lines: 4 },
      ['1:a 3:b', '1:c'],
    ],
    ['reads ASA', '1a\n b\n0c\n-d\n+e\n\n f\n1g\n', {}, ['1:a 2:b 4:c 7:d 7:e 9:f', '1:g']],
    ['reads what GnuCOBOL writes', '\fa\n\nb\rc\fd\ne\n\f', {}, ['1:a 3:b 3:c', '1:d 2:e']],
    ['takes CR as the line end of a file without LF', 'a\rb\r', {}, ['1:a 2:b']],
    ['makes no page of blank lines before a form feed', '\n\fa\nb\n\n\fc\n', { lines: 2 }, ['1:a 2:b', '1:c']],
    ['skips blank lines and marks of joined files', `${ssf('Ta')}\n\ufeff      T\n${ssf('R1b')}`, {}, ['1:a', '2:b']],
    [
      "takes the site's letters",
      '      P a\n      S2b\n',
      { codes: { headers: { page: 'P', feed: 'S' } } },
      ['1:a 3:b'],
    ],
    ['finds no page in an empty file', '', {}, []],
  ])('%s', async (_, data, settings, expected) => expect(await outlines(data, settings)).toEqual(expected));

  it('loses no text, keeps its order, and stays on the form', async () => {
    const move = fc.constantFrom('T', 'R0', 'R1', 'R2', 'R7', 'A003', 'A005');
    const records = fc.array(fc.tuple(move, fc.constantFrom('', '\x12F24')), { maxLength: 40, size: 'max' });
    const property = fc.asyncProperty(records, fc.nat(3), fc.nat(2), async (moves, firstLine, spare) => {
      const data = ssf('Hh', 'Ff', ...moves.map(([to, font], index) => `${to}${font}${index}`));
      const pages = await pagesOf(data, { format: 'ssf', editMode: 'F', lines: 9, firstLine, lastLine: 9 - spare });
      const texts = pages.flatMap(({ lines }) => lines.slice(1, -1).map(({ runs }) => runs[0]!.text));
      expect(texts).toEqual(moves.map((_, index) => String(index)));
      for (const { lines } of pages) {
        expect([lines[0]!.line, lines.at(-1)!.line]).toEqual([1, 9]);
        for (const [index, { line, runs }] of lines.slice(0, -1).entries()) {
          const gap = lines[index + 1]!.line - line;
          expect(gap === 0 ? index > 0 && line < 9 : gap >= (runs[0]!.size ? 2 : 1)).toBe(true);
        }
      }
    });
    await fc.assert(property, { seed: 6, numRuns: 150 });
  });
});

describe('the format', () => {
  it.each([
    ['ssf', ssf('T請求書')],
    ['ssf', 'ABCDEFT a\nGHIJKLR11000\n'],
    ['asa', '1在庫一覧表\n0ｺｰﾄﾞ 品名\n A001 六角\n'],
    ['asa', '12026/04/30\n a\n b\n'],
    ['text', 'ACCOUNT LIST\n'],
    ['text', '00001 R100 bolt\n00002 R200 nut\n'],
    ['text', '100 apples\n101 pears\n'],
    ['text', '  9 apples\n 10 pears\n100 plums\n'],
    ['text', '1 a\n b\n\f c\n'],
  ])('%s is seen in %j', async (format, data) => expect(await reportOf(data).survey()).toMatchObject({ format }));

  it.each(TEXT_CODES.filter((code) => code !== 'ebcdik' && code !== 'iso-2022-jp'))(
    'is SSF in %s, as lines or fixed records',
    async (code) => {
      const records = ['      T \x12F24請求書', '      R2ｶﾅ A1'].map((text) => encodeText(text, code));
      const lines = Buffer.concat(records.flatMap((record) => [record, encodeText('\r', code)]));
      const fixed = Buffer.concat(
        records.map((record) => Buffer.concat([record, Buffer.alloc(400 - record.length, encodeText(' ', code))])),
      );
      const expected = ['1:請求書 3:ｶﾅ A1'];
      expect(await outlines(lines, {}, { code })).toEqual(expected);
      expect(await outlines(fixed, {}, { code, framing: { kind: 'fixed', size: 400 } })).toEqual(expected);
    },
  );

  it('is SSF although the first six bytes are not text', async () => {
    const data = hex('00FF3F750025 E340 C1 40 3F75FE000001 D9F2 C2 40');
    expect(await outlines(data, {}, { code: 'jips-e', framing: { kind: 'fixed', size: 10 } })).toEqual(['1:A 3:B']);
  });
});

describe('the text of a record', () => {
  const runs = async (text: string, settings: ReportSettings = {}) =>
    (await pagesOf(ssf(`T${text}`), settings))[0]!.lines[0]!.runs.map((run) => Object.values(run).join('/'));

  it.each<[string, ReportSettings, string[]]>([
    [' Aｱ漢×1  ', {}, ['2/2/Aｱ', '4/4/漢×/true', '8/1/1']],
    ['漢a\x12C010b', { kanjiPitch: 0.15 }, ['1/1.5/漢/true', '2.5/1/a', '10/1/b']],
    ['a\tb', {}, ['1/1/a', '9/1/b']],
    ['か\u3099\ufa19', {}, ['1/4/が\ufa19/true']],
    ['\x12U1a \x12O1b\x12U0c\x12U1d  ', {}, ['1/2/a /under', '3/1/b/over', '4/1/c', '5/1/d/under']],
    ['\x12F24漢', { editMode: 'N' }, ['1/2/漢/true']],
    [
      '\x12F18漢\x12W24字\x12T18あ\x12F09い',
      { editMode: 'F' },
      ['1/4/漢/true/double', '5/4/字/true/wide', '9/2/あ/true/tall', '11/2/い/true'],
    ],
    ['\x12F18漢\x12F09い\x12F12う', { editMode: 'A' }, ['1/3/漢/true/double', '4/1.5/い/true/9', '5.5/2/う/true']],
    ['a\x1b@\x12Cxb\x12C009\x12F24c', { editMode: 'S' }, ['1/3/a @', '5/3/Cxb', '9/1/c']],
    ['{at}005{big}a', { editMode: 'F', codes: { column: '{at}', fonts: { 'KM-24P': '{big}' } } }, ['5/2/a/double']],
  ])('%j under %j', async (text, settings, expected) => expect(await runs(text, settings)).toEqual(expected));
});

it.each<[string, ReportSettings, string]>([
  [ssf('Ta', 'Xb', 'R1c'), {}, 'in, record 2: "X " is not an SSF header'],
  [ssf('Ta', 'Rxb'), {}, 'in, record 2: "Rx" is not an SSF header'],
  [`${ssf('Ta')}abc\n`, {}, 'in, record 2: the record is too short'],
  [ssf('Ta', 'Axyzb'), {}, 'in, record 2: columns 4-6 of the SSF header are "xyz"'],
  [ssf('Ta', 'A067b'), {}, 'in, record 2: line 67 is asked for, but the text fits on lines 1 to 66'],
  ['1a\n b\n c\n9d\n', {}, 'in, record 4: "9" is not an ASA control'],
  [`a\n${'漢'.repeat(68)}x\n`, {}, 'in, record 2: the line is 137 columns wide, and the form has 136'],
  [ssf('Tabc\x12C002d'), {}, 'in, record 1: a column code goes back to 2 from 4'],
  [ssf('T\x12C1'), {}, 'in, record 1: a column code is followed by "1"'],
  [ssf('Ta', 'Hh'), {}, 'in, record 2: the header or footer comes after text'],
  [ssf('Hh', 'Ff', 'Ta'), { lines: 2 }, 'in, record 3: HOF, FF1, the header and the footer leave no room'],
  [ssf('Ta') + ssf('R0a').repeat(2000), {}, 'in, record 2001: more than 2000 records'],
  ['a', { lastLine: 70 }, 'FF1=70 is past the 66 lines'],
  ['a', { codes: { column: '\x12U1' } }, 'has two meanings'],
])('refuses input %#', async (data, settings, message) => {
  await expect(async () => reportOf(data, settings).survey()).rejects.toThrow(message);
});

describe('header records', () => {
  async function split(data: string, headers: HeaderMode = 'report-header') {
    async function* open() {
      yield Buffer.from(data);
    }
    const survey = await surveyInput(open, { headers });
    const parts: string[] = [];
    for await (const event of splitInput(open, survey.shape, { headers }, newTally())) {
      if (event.type === 'start')
        parts.push(event.header?.kind === 'header-record' ? `[${event.header.parameters}]` : '');
      else if (event.type === 'data') parts.push(parts.pop()! + event.bytes.toString());
    }
    return { parts, verbatim: survey.verbatim };
  }

  it.each([
    [
      ssf('TAZ-HEADER LISTID=A', 'Ta', 'TAZ-HEADER LISTID=B', 'R1b'),
      [`[LISTID=A]${ssf('Ta')}`, `[LISTID=B]${ssf('R1b')}`],
    ],
    ['1AZ-HEADER LISTID=A\n1a\n', ['[LISTID=A]1a\n']],
    ['x\fAZ-HEADER LISTID=A\fa\nb\rc\fAZ-HEADER LISTID=B\nd', ['x\n', '[LISTID=A]\fa\nb\rc\n', '[LISTID=B]d\n']],
  ])('split %j', async (data, parts) => expect(await split(data)).toEqual({ parts, verbatim: false }));

  it('are removed by HDKB=C, and mean nothing in a data file', async () => {
    const data = ssf('TAZ-HEADER LISTID=A', 'Ta');
    expect((await split(data, 'report-strip')).parts).toEqual([ssf('Ta')]);
    expect(await split(data, 'header-record')).toEqual({ parts: [data], verbatim: true });
  });
});
