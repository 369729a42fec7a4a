import { CharTable } from '../char-table.js';
import { jis8Point, lookUp, pairs, range } from './sources.js';

export const CP932_TRAILS = [...range(0x40, 0x7e), ...range(0x80, 0xfc)];

export function buildCp932(): CharTable {
  const table = new CharTable();
  for (const byte of range(0, 0xff)) table.add(byte, jis8Point(byte));
  // NEC's copies of the IBM kanji (ED, EE) come last, because Windows writes the originals (FA to FC).
  const leads = [...range(0x81, 0x9f), ...range(0xe0, 0xea), ...range(0xfa, 0xfc), 0xed, 0xee];
  const sequences = pairs(leads, CP932_TRAILS);
  lookUp('cp932', sequences).forEach((point, index) => table.add(sequences[index]!, point));
  // iconv-lite lacks the last row of the gaiji area.
  pairs(range(0xf0, 0xf9), CP932_TRAILS).forEach((sequence, index) => table.add(sequence, 0xe000 + index));
  return table.addTwins();
}

let shared: CharTable | undefined;

/** The table without site changes, from which the other JIS codes are derived. Not to be modified. */
export function cp932(): CharTable {
  return (shared ??= buildCp932());
}

/** The character that CP932 has in a JIS cell such as 0x2422. */
export function cp932PointOfCell(cell: number): number {
  const row = (cell >> 8) - 0x21;
  const lead = (row >> 1) + (row < 62 ? 0x81 : 0xc1);
  return cp932().pointOf((lead << 8) | CP932_TRAILS[(row & 1) * 94 + (cell & 0xff) - 0x21]!);
}
