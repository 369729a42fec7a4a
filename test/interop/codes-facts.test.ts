import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { cp932PointOfCell } from '../../src/formats/text/tables/cp932.js';
import { NEC_OF_JIS8 } from '../../src/formats/text/tables/nec-ebcdic.js';
import { decodeText, encodeText } from '../../src/formats/text/text.js';
import { hex } from '../unit/formats/records/support.js';

const FACTS = fileURLToPath(new URL('../../../shared/facts/', import.meta.url));
const present = existsSync(FACTS);
if (!present) console.warn('../shared/facts is absent: JIPS and EBCDIK are not compared with the collected facts.');

const read = (name: string): string => readFileSync(FACTS + name, 'utf8');
const jips = (cell: string): string => decodeText(hex(cell), 'jips-j', { shifts: false });

describe.skipIf(!present)('against the collected facts', () => {
  it('NEC EBCDIC', () => {
    const rows = [...read('jis8-nec-ebcdic.tsv').matchAll(/^[0-9A-F]{2}\t([0-9A-F]{2})/gm)];
    expect([...NEC_OF_JIS8]).toEqual(rows.map((row) => parseInt(row[1]!, 16)));
  });

  it('JIPS vectors', () => {
    const rows = [...read('host-codes.md').matchAll(/^\| (\S+) \| ([0-9A-F ]+) \| ([0-9A-F ]+) \| ([0-9A-F ]+) \|$/gm)];
    expect(rows.length).toBeGreaterThanOrEqual(9);
    for (const [, text, ...columns] of rows) {
      (['shift_jis', 'jips-j', 'jips-e'] as const).forEach((code, index) => {
        expect(encodeText(text!, code, { shifts: false })).toEqual(hex(columns[index]!));
        expect(decodeText(hex(columns[index]!), code, { shifts: false })).toBe(text);
      });
    }
  });

  it('the 1978 swaps and box drawing', () => {
    const facts = read('host-codes.md');
    const swaps = [...facts.matchAll(/\b([0-9A-F]{4})\/([0-9A-F]{4})\b/g)];
    const boxes = [...facts.matchAll(/\b(2C[0-9A-F]{2}) ([─-╿])/g)];
    expect([swaps.length, boxes.length]).toEqual([22, 32]);
    for (const [, one, other] of swaps) {
      expect(jips(one! + other!)).toBe(
        String.fromCharCode(...[other!, one!].map((cell) => cp932PointOfCell(parseInt(cell, 16)))),
      );
    }
    for (const [, cell, character] of boxes) expect(jips(cell!)).toBe(character);
  });
});
