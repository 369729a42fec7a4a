import type { CharTable } from '../char-table.js';
import type { TextCode } from '../codes.js';
import { BadBytesError } from '../text-errors.js';

/** An escape sequence of three bytes and a character of two. */
export const MAX_BYTES_PER_UNIT = 5;
/** The longest sequence that closes a shift. */
export const MAX_CLOSING_BYTES = 3;
/** A site table may give a single byte a character beyond the Basic Multilingual Plane. */
export const MAX_UNITS_PER_BYTE = 2;

/** The first `length` bytes of a record, followed by `closing`, are whole text. */
export interface Cut {
  length: number;
  closing: readonly number[];
}

/**
 * Converts one record or field between bytes and UTF-16 units. It starts and ends outside any shift, so a codec
 * holds no state. The caller makes room for the result.
 */
export interface Codec {
  readonly code: TextCode;
  readonly table?: CharTable;
  /** Returns the number of units, or throws `BadBytesError`. */
  decode(bytes: Buffer, start: number, end: number, units: Uint16Array): number;
  /** Returns the position after the last byte written, or `LACKING`. */
  encode(units: Uint16Array, count: number, out: Buffer, at: number): number;
  has(point: number): boolean;
  /** The longest start of valid text, itself longer than `limit`, that fits in `limit` bytes. */
  cut(bytes: Buffer, start: number, limit: number): Cut;
}

export const LACKING = -1;

export const isHighSurrogate = (unit: number): boolean => (unit & 0xfc00) === 0xd800;
export const isLowSurrogate = (unit: number): boolean => (unit & 0xfc00) === 0xdc00;
export const isSurrogate = (point: number): boolean => point >= 0xd800 && point <= 0xdfff;

/** The code point that starts at `index`; a lone surrogate stands for itself. */
export function pointAt(units: Uint16Array, index: number, count: number): number {
  const unit = units[index]!;
  if (!isHighSurrogate(unit) || index + 1 >= count || !isLowSurrogate(units[index + 1]!)) return unit;
  return 0x10000 + ((unit & 0x3ff) << 10) + (units[index + 1]! & 0x3ff);
}

/** Appends a code point and returns the new count. */
export function putPoint(units: Uint16Array, count: number, point: number): number {
  if (point < 0x10000) {
    units[count] = point;
    return count + 1;
  }
  units[count] = 0xd7c0 + (point >> 10);
  units[count + 1] = 0xdc00 | (point & 0x3ff);
  return count + 2;
}

/** The error for `bytes`, which lie `offset` bytes into a record whose text so far is `decoded`. */
export function badBytes(
  code: TextCode,
  decoded: Uint16Array,
  offset: number,
  bytes: Uint8Array,
  fault?: string,
): BadBytesError {
  const column = decoded.reduce((sum, unit) => (isLowSurrogate(unit) ? sum : sum + 1), 1);
  return new BadBytesError(code, column, offset, Buffer.from(bytes), fault);
}
