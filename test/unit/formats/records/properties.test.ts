import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PIECE_BYTES } from '../../../../src/formats/records/pieces.js';
import { newTally } from '../../../../src/formats/records/shape.js';
import { NEWLINES, TEXT_CODES, type TextCode } from '../../../../src/formats/text/codes.js';
import { decodeText, encodeText } from '../../../../src/formats/text/text.js';
import { lines, opener, recordsOf, render, source, split } from './support.js';

const ENDS = { crlf: '\r\n', lf: '\n', cr: '\r' };
const code = fc.constantFrom(...TEXT_CODES.filter((one) => one !== 'ebcdik'));
const line = fc.string({ unit: fc.constantFrom(...'Aa1 ,\t漢上表ソあ　×'), maxLength: 12 });
const newline = fc.constantFrom(...NEWLINES);
const chunkSizes = fc
  .array(fc.oneof(fc.integer({ min: 1, max: 7 }), fc.integer({ min: 1, max: 70_000 })), { minLength: 1 })
  .map((sizes) => [...sizes, 500]);
const mark = (of: TextCode): string => (of === 'utf-16' ? '\ufeff' : '');

/** A first line so long that the break between two pieces falls among the lines after it. */
const filler = (of: TextCode, short: number): string => 'x'.repeat(PIECE_BYTES / (of === 'utf-16' ? 2 : 1) - short);
const shortBy = fc.integer({ min: 0, max: 40 });

describe('wherever chunks break', () => {
  it('any code converts to any other', async () => {
    const property = fc.asyncProperty(
      fc.record({
        from: code,
        to: code,
        some: fc.array(line),
        short: shortBy,
        ends: newline,
        wanted: newline,
        chunkSizes,
      }),
      async ({ from, to, some, short, ends, wanted, chunkSizes: sizes }) => {
        const file = (of: TextCode, end: string): Buffer =>
          encodeText(mark(of) + [filler(from, short), ...some, ''].join(end), of);
        const tally = newTally();
        const entry = { open: opener(file(from, ENDS[ends]), sizes), shape: lines(from), label: 'entry A' };
        expect((await render(entry, { code: to, newline: wanted }, tally)).equals(file(to, ENDS[wanted]))).toBe(true);
        expect(tally.records).toBe(some.length + 1);
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 200 });
  });

  it('entries hold the records after their headers', async () => {
    const entries = fc.array(fc.array(line, { maxLength: 3 }), { maxLength: 4 });
    const property = fc.asyncProperty(code, entries, shortBy, chunkSizes, async (of, groups, short, sizes) => {
      const all = [filler(of, short), ...groups.flatMap((group) => ['AZ-HEADER FLID=A', ...group]), ''];
      const parts = await split(encodeText(all.join('\r\n'), of), { code: of }, newTally(), sizes);
      const stored = await Promise.all(parts.slice(1).map((part) => recordsOf(part.bytes, part.shape)));
      expect(stored.map((records) => records.map((record) => decodeText(record, of)))).toEqual(groups);
    });
    await fc.assert(property, { seed: 4, numRuns: 150 });
  });
});

describe('bulk conversion', () => {
  it('gives the bytes or the error that converting record by record gives', async () => {
    const byte = fc.constantFrom(
      0x0a,
      0x0d,
      0x09,
      0x41,
      0x5c,
      0x81,
      0x82,
      0x8e,
      0x8f,
      0xa0,
      0xa4,
      0xb1,
      0xc2,
      0xe0,
      0xe3,
    );
    const pair = fc.constantFrom<[TextCode, TextCode]>(
      ['utf-8', 'shift_jis'],
      ['utf-8', 'euc-jp'],
      ['shift_jis', 'utf-8'],
      ['euc-jp', 'utf-8'],
      ['utf-8', 'utf-8'],
      ['shift_jis', 'euc-jp'],
      ['shift_jis', 'jips-e'],
      ['shift_jis', 'ebcdik'],
      ['euc-jp', 'ibm930'],
    );
    const property = fc.asyncProperty(pair, fc.array(byte, { maxLength: 7 }), async ([from, to], values) => {
      const entry = source(Buffer.from([...values, 0x0a]), lines(from));
      // SCUT finds no space to cut here, but takes the careful path.
      const outcome = (cutSpaces: boolean): Promise<unknown> =>
        render(entry, { code: to, newline: 'crlf', cutSpaces }).catch((error: Error) => error.message);
      expect(await outcome(false)).toEqual(await outcome(true));
    });
    await fc.assert(property, { seed: 5, numRuns: 3000 });
  });
});

describe('cutting', () => {
  it('keeps the longest start that fits, as whole text', async () => {
    const size = fc.integer({ min: 1, max: 12 }).map((half) => half * 2);
    const property = fc.asyncProperty(code, fc.boolean(), line, size, async (to, converts, plain, recordSize) => {
      const from = converts ? 'utf-8' : to;
      const characters = [...(to.startsWith('utf') ? plain.replaceAll('×', '𠮷') : plain)];
      const entry = source(encodeText(`${mark(from)}${characters.join('')}\n`, from), lines(from));
      const tally = newTally();
      const record = (await render(entry, { code: to, recordSize, cutLong: true }, tally)).subarray(
        mark(to).length * 2,
      );
      let lost = '';
      while (encodeText(characters.join(''), to).length > recordSize) lost += characters.pop();
      expect(record.length).toBe(recordSize);
      expect(decodeText(record, to).replace(/ +$/, '')).toBe(characters.join('').replace(/ +$/, ''));
      expect(tally.cut).toBe(/[^ ]/.test(lost) ? 1 : 0);
    });
    await fc.assert(property, { seed: 6, numRuns: 2000 });
  });
});
