import { type CharTable, NONE } from '../char-table.js';
import { jis8Point } from '../tables/sources.js';
import { badBytes, type Codec, type Cut, LACKING, pointAt, putPoint } from './codec.js';
import { OPEN_SHIFT } from './shifted.js';

const ESC = 0x1b;

// Each set is named by the two bytes that follow ESC.
const ASCII = 0x2842;
const ROMAN = 0x284a;
const KANA = 0x2849;
const KANJI = 0x2442;
const KANJI_1978 = 0x2440;

/** Where JIS Roman differs from ASCII. */
const YEN = 0xa5;
const OVERLINE = 0x203e;

/** The set that an escape sequence at this place selects. */
function designation(bytes: Buffer, at: number, end: number): number {
  if (bytes[at] !== ESC || at + 3 > end) return NONE;
  const set = bytes.readUInt16BE(at + 1);
  if (set === KANJI_1978) return KANJI;
  return set === ASCII || set === ROMAN || set === KANA || set === KANJI ? set : NONE;
}

/** Spaces and controls are single bytes in every set. */
const sizeAt = (set: number, lead: number): number => (set === KANJI && lead > 0x20 ? 2 : 1);

export class Iso2022JpCodec implements Codec {
  readonly code = 'iso-2022-jp';

  constructor(readonly table: CharTable) {}

  decode(bytes: Buffer, start: number, end: number, units: Uint16Array): number {
    let set = ASCII;
    let count = 0;
    let openedAt = start;
    let openedCount = 0;
    for (let at = start; at < end;) {
      const selected = designation(bytes, at, end);
      if (selected !== NONE) {
        set = selected;
        openedAt = at;
        openedCount = count;
        at += 3;
        continue;
      }
      const size = sizeAt(set, bytes[at]!);
      const point = at + size > end ? NONE : this.read(set, size === 1 ? bytes[at]! : bytes.readUInt16BE(at));
      if (point === NONE) {
        const shown = bytes.subarray(at, Math.min(at + (bytes[at] === ESC ? 3 : size), end));
        throw badBytes(this.code, units.subarray(0, count), at - start, shown);
      }
      count = putPoint(units, count, point);
      at += size;
    }
    // The next record starts in ASCII, and would be misread if it went on in this set.
    if (set === KANJI || set === KANA) {
      const escape = bytes.subarray(openedAt, openedAt + 3);
      throw badBytes(this.code, units.subarray(0, openedCount), openedAt - start, escape, OPEN_SHIFT);
    }
    return count;
  }

  private read(set: number, sequence: number): number {
    if (set === KANA && sequence > 0x20) return sequence < 0x80 ? jis8Point(sequence | 0x80) : NONE;
    if (set === ROMAN && sequence === 0x5c) return YEN;
    if (set === ROMAN && sequence === 0x7e) return OVERLINE;
    return this.table.pointOf(sequence);
  }

  encode(units: Uint16Array, count: number, out: Buffer, at: number): number {
    let set = ASCII;
    for (let index = 0; index < count; index++) {
      const point = pointAt(units, index, count);
      if (point > 0xffff) index++;
      const sequence = this.table.sequenceOf(point);
      if (sequence === NONE) return LACKING;
      let needed = ASCII;
      if (sequence > 0xff) needed = KANJI;
      else if (point === YEN || point === OVERLINE) needed = ROMAN;
      // As glibc does, stay in JIS Roman for the characters that it shares with ASCII.
      else if (set === ROMAN && sequence > 0x20 && sequence !== 0x5c && sequence !== 0x7e) needed = ROMAN;
      if (needed !== set) at = out.writeUIntBE((ESC << 16) | (set = needed), at, 3);
      if (sequence > 0xff) out[at++] = sequence >> 8;
      out[at++] = sequence;
    }
    return set === ASCII ? at : out.writeUIntBE((ESC << 16) | ASCII, at, 3);
  }

  has(point: number): boolean {
    return this.table.sequenceOf(point) !== NONE;
  }

  cut(bytes: Buffer, start: number, limit: number): Cut {
    let set = ASCII;
    let length = 0;
    let open = false;
    for (let at = start; at < start + limit;) {
      const selected = designation(bytes, at, bytes.length);
      if (selected !== NONE) {
        set = selected;
        at += 3;
        continue;
      }
      at += sizeAt(set, bytes[at]!);
      if (at - start + (set === ASCII ? 0 : 3) > limit) break;
      length = at - start;
      open = set !== ASCII;
    }
    return { length, closing: open ? [ESC, ASCII >> 8, ASCII & 0xff] : [] };
  }
}
