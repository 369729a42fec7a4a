import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Page } from '../../../../src/formats/report/page.js';
import { ESCP_COMMANDS } from '../../../../src/formats/report/renderers/escp.js';
import { NPDL_COMMANDS, PR201_COMMANDS } from '../../../../src/formats/report/renderers/pr201.js';
import { EscP, INCH, type Mark, Npdl, Pr201, PRINTERS } from './decoders.js';
import { hex, pagesOf, piecesOf, render, ssf } from './support.js';

const LANGUAGES = ['escp', 'pr201', 'npdl'] as const;
const places = (marks: Mark[]) => marks.map(({ character, x }) => `${character}${x / INCH}`).join(' ');

function marksOf(pages: Page[], withPoints: boolean): Mark[] {
  return pages.flatMap(({ lines }, index) =>
    lines.flatMap(({ line, runs }) =>
      runs.flatMap(({ text, column, width, size, rule, points }) =>
        Array.from(text, (character, at) => ({
          page: index + 1,
          line,
          x: ((column - 1 + (at * width) / text.length) * INCH) / 10,
          character,
          wide: size === 'wide' || size === 'double',
          tall: size === 'tall' || size === 'double',
          rule,
          points: withPoints ? points : undefined,
        })).filter(({ character }) => character !== ' ' || rule),
      ),
    ),
  );
}

const code = fc.constantFrom(...'F00 F07 F09 F12 F18 F24 W18 W24 T12 T18 U1 O1 U0'.split(' ').map((c) => `\x12${c}`));
const character = fc.constantFrom(...'Aa1,\\~   ｱﾝﾞ漢字あ　鯵鰺桧檜─│┌㈱×\t');
const words = fc
  .array(fc.oneof({ arbitrary: character, weight: 4 }, code), { maxLength: 10 })
  .map((all) => all.join(''));
const text = fc.oneof(
  words,
  fc.tuple(words, fc.integer({ min: 100, max: 130 }), words).map(([one, column, two]) => `${one}\x12C${column}${two}`),
);
const move = fc.constantFrom('T', 'R0', 'R1', 'R1', 'R1', 'R2', 'R3', 'R9', 'A004', 'A006');
const report = fc
  .tuple(fc.subarray(['H頭', 'F\x12T12足']), fc.array(fc.tuple(move, text), { maxLength: 20, size: 'max' }))
  .map(([edges, records]) => ssf(...edges, ...records.map((parts) => parts.join(''))));
const layout = fc.record({
  lines: fc.constantFrom(12, 20, 66),
  spacing: fc.constantFrom('1/6', '1/8'),
  kanjiPitch: fc.constantFrom(0.2, 0.15),
  editMode: fc.constantFrom('N', 'F', 'A', 'S'),
});

describe.each(LANGUAGES)('%s', (language) => {
  it('prints every character where the page model has it, from any sheet on', async () => {
    const property = fc.asyncProperty(report, layout, fc.nat(2), async (data, given, skipped) => {
      const settings = { ...given, format: 'ssf', columns: 255, endMessage: 'N' } as const;
      const editMode = language === 'pr201' && settings.editMode === 'A' ? 'F' : settings.editMode;
      const pages = (await pagesOf(data, { ...settings, editMode })).slice(skipped);
      const bytes = await render(data, { language }, { settings, fromSheet: skipped + 1 });
      const printer = new PRINTERS[language](bytes).run();
      expect(printer.marks).toEqual(marksOf(pages, language === 'npdl'));
      expect(printer.pages).toBe(pages.length);
      expect(printer.linesPerInch).toBe(given.spacing === '1/6' ? 6 : 8);
    });
    await fc.assert(property, { seed: 6, numRuns: 120 });
  });

  it('wastes no sheet after a full page', async () => {
    const bytes = await render('x\n'.repeat(132), { language });
    expect(new PRINTERS[language](bytes).run().pages).toBe(2);
  });

  it('lets no text become a command under EMODE=S', async () => {
    const controls = Array.from({ length: 0xa0 }, (_, point) => String.fromCharCode(point)).filter(
      (one) => /\p{Cc}/u.test(one) && !'\r\n'.includes(one),
    );
    const settings = { format: 'ssf', editMode: 'S' } as const;
    const withEach = (spell: (control: string) => string) => ssf(...controls.map((one) => `R1漢${spell(one)}@\x12`));
    expect(await render(withEach(String), { language }, { settings })).toEqual(
      await render(
        withEach(() => ' '),
        { language },
        { settings },
      ),
    );
  });

  it("passes the application's own commands whole in the other modes", async () => {
    const bytes = await render(ssf('T漢\x1b3 ', 'R1\x1c!\x04字'), { language });
    expect(bytes.includes('\x1b3 \r')).toBe(true);
    expect(bytes.includes('\n\x1c!\x04')).toBe(true);
  });

  it('names the record of a character that it lacks, or replaces it without moving the rest', async () => {
    const data = ssf('Ta', 'R1髙é\ue000b');
    await expect(render(data, { language })).rejects.toThrow(
      `in, record 2, column 1: ${language} has no "髙" (U+9AD9)`,
    );
    const pieces = await piecesOf(data, { language, substitute: '〓', characters: { 髙: '3962' } });
    const { marks } = new PRINTERS[language](Buffer.concat(pieces.map(({ bytes }) => bytes))).run();
    expect(places(marks)).toBe('a0 高0 ?0.2 〓0.3 b0.5');
    expect(pieces.at(-1)).toMatchObject({ substituted: 2 });
  });
});

describe('the reference examples of A漢字1', () => {
  const pr201 = hex('1B 63 31  1B 41  1B 76 36 36 2E  1C 42  1B 48  41  1B 4B 34 41 3B 7A 1B 48  31  0D 0A 0C');
  const escp = hex('1B 40  1B 32  1B 43 42  1B 78 01  1B 50  1C 53 06 06  41  1C 26 34 41 3B 7A 1C 2E  31  0D 0A 0C');

  it.each([new Pr201(pr201), new Npdl(pr201), new EscP(escp)])('decode to 0, 0.1, 0.3 and 0.5 inch', (printer) => {
    expect(places(printer.run().marks)).toBe('A0 漢0.1 字0.3 10.5');
    expect(printer).toMatchObject({ pages: 1, pageInches: 11, linesPerInch: 6 });
  });

  it('are what is rendered, with the yen sign and a position added for ESC/P', async () => {
    expect(await render('A漢字1', { language: 'pr201' })).toEqual(pr201);
    expect(await render('A漢字1', { language: 'escp' })).toEqual(
      hex('1B40 1B32 1B4342 1B7801 1B50 1B5208 1C530606 41 1C26 3441 3B7A 1C2E 1B241E00 31 0D0A0C'),
    );
  });
});

describe('the frame of a job', () => {
  const sequences = [
    { timing: 9, hex: 'E9' },
    { timing: 1, text: 'ｱ1' },
    { timing: 0, hex: 'e0 e0' },
  ] as const;
  const order = { sequences: [...sequences], settings: { lines: 88, spacing: '1/8', kanjiPitch: 0.15 } } as const;

  it.each([
    [{ language: 'pr201' }, '1B6331 E0E0 1B42 1B7636362E 1C41 1B48 B131 410D0A0C E9'],
    [{ language: 'escp' }, '1B40 E0E0 1B30 1B4358 1B7801 1B50 1B5208 1C530003 B131 410D0A0C E9'],
    [{ language: 'escp', setup: false, formFeed: 'before' }, 'E0E0 B131 0C410D0A E9'],
    [
      { language: 'npdl', paper: 'B4', landscape: true },
      '1B6331 1C643234302E 1C664C42342E E0E0 1B42 1B7636362E 1C41 1B48 B131 410D0A0C E9 1B6331',
    ],
    [
      { language: 'escp', commands: { ank: '', katakana: '1B 74 03', pageLength: '', kanjiPitch15: '1C530102' } },
      '1B40 E0E0 1B30 1B7403 1C530102 B131 410D0A0C E9',
    ],
  ] as const)('of %j', async (output, bytes) => {
    expect(await render('A', output, { ...order, sequences: [...sequences] })).toEqual(hex(bytes));
  });

  it('says what ends a cancelled job', async () => {
    const [start] = await piecesOf('A', { language: 'npdl' }, { sequences: [...sequences] });
    expect(start).toMatchObject({ closing: hex(`${'0D'.repeat(8)} 1B48 1B653131 1B59 1B59 0C E9 1B6331`) });
  });

  it('follows a printer that differs from what is assumed', async () => {
    const output = { language: 'pr201', setup: false, jis: 1983, tallFeed: 0, positionDots: 240 } as const;
    const settings = { editMode: 'F', kanjiPitch: 0.15 } as const;
    expect(await render(ssf('T\x12T12鯵\x12F00\x12C004a', 'R2b'), output, { settings })).toEqual(
      hex('1B653231 1B4B 3033 1B48 1B653131 1B4630303732 61 0D 0A0A 62 0D0A0C'),
    );
  });

  it('refuses a command that the language does not have', async () => {
    await expect(render('A', { language: 'escp', commands: { kanjiin2: '00' } })).rejects.toThrow(
      /not a command.*kanjiIn/,
    );
  });
});

it('has every command in the manual, with its bytes', () => {
  const manual = readFileSync('docs/printer-codes.md', 'utf8');
  for (const [name, bytes] of [ESCP_COMMANDS, PR201_COMMANDS, NPDL_COMMANDS].flatMap(Object.entries<string>))
    expect(manual).toContain(`| \`${name}\` | ${bytes ? `\`${bytes}\`` : 'none'}`);
});
