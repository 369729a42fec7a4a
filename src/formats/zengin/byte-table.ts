import type { FieldCheck } from './field-check.js';

/** Fields share the bits of one integer, so a bit may stand for several. */
export const bitOf = (index: number): number => 1 << (index % 29);
export const ALL_FIELDS = 2 ** 29 - 1;
/** Set for the byte of a line end, wherever it stands. */
export const LINE_END = 2 ** 29;

/** Finds the fields of a record that need a second look, with at most one look-up for each byte. */
export class ByteTable {
  /** By place and byte: the bit of the field, or 0 if the byte is plain there. */
  private readonly table: Int32Array;
  /** The last four bytes at each place, and what was found in them. Most of a record is like the one before. */
  private readonly words: Int32Array;
  private readonly found: Int32Array;

  constructor(
    checks: FieldCheck[],
    private readonly size: number,
  ) {
    const table = (this.table = new Int32Array(size * 256));
    checks.forEach((check, index) => {
      const { spec, offset } = check.field;
      const row = new Int32Array(256);
      for (let at = 0; at < spec.size; at++) {
        // Only the first byte, or a list of values, makes one place differ from the next.
        if (at < 2 || spec.values) {
          const isPlain = check.plainAt(at);
          for (let byte = 0; byte < 256; byte++) row[byte] = isPlain(byte) ? 0 : bitOf(index);
          row[0x0a] = row[0x0d] = LINE_END | bitOf(index);
        }
        table.set(row, (offset + at) * 256);
      }
    });
    this.words = new Int32Array(size >> 2);
    this.found = this.words.map((_, index) => lookUp(table, index, 0));
  }

  suspects(view: DataView, start: number): number {
    const { table, words, found, size } = this;
    let suspects = 0;
    for (let index = 0; index < words.length; index++) {
      const word = view.getInt32(start + index * 4, true);
      if (word !== words[index]) {
        words[index] = word;
        found[index] = lookUp(table, index, word);
      }
      suspects |= found[index]!;
    }
    for (let at = size & ~3; at < size; at++) suspects |= table[(at << 8) | view.getUint8(start + at)]!;
    return suspects;
  }
}

function lookUp(table: Int32Array, index: number, word: number): number {
  const row = index << 10;
  return (
    table[row | (word & 255)]! |
    table[row | 256 | ((word >> 8) & 255)]! |
    table[row | 512 | ((word >> 16) & 255)]! |
    table[row | 768 | (word >>> 24)]!
  );
}
