import { DataError } from '../../platform/errors.js';
import type { Transcoder } from '../fields/text-field.js';
import { mapFromJis8, mapInPlace, mapToJis8 } from '../text/jis8.js';
import { decodeText, encodeText } from '../text/text.js';

// The engine works on JIS8 bytes. EBCDIC, which for banks is the katakana page of IBM 930, is mapped at the edges.

export const SPACE = 0x20;
export const END_OF_FILE = 0x1a;
const KANA_SHIFT = 0xfec0;

export const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;
export const isHalfWidth = (byte: number): boolean => (byte >= SPACE && byte < 0x7f) || (byte >= 0xa1 && byte <= 0xdf);
export const byteOf = (char: string): number => char.charCodeAt(0) - (char >= '\uff61' ? KANA_SHIFT : 0);
export const charOf = (byte: number): string => String.fromCharCode(byte < 0x80 ? byte : byte + KANA_SHIFT);
export const hexOf = (byte: number): string => `0x${byte.toString(16).toUpperCase().padStart(2, '0')}`;

export function isBlank(bytes: Buffer, start: number, end: number): boolean {
  while (start < end && bytes[start] === SPACE) start++;
  return start === end;
}

/** Builds no table until a full-width character turns up. */
export const shiftJis: Transcoder = {
  decode(bytes) {
    let text = '';
    for (const byte of bytes) {
      if (byte >= 0x80 && !isHalfWidth(byte)) return decodeText(bytes, 'shift_jis');
      text += charOf(byte);
    }
    return text;
  },
  encode(text) {
    if (/[^\0-\x7f\uff61-\uff9f]/.test(text)) return encodeText(text, 'shift_jis');
    const bytes = Buffer.allocUnsafe(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = byteOf(text[at]!);
    return bytes;
  },
};

/** For messages, so it takes any bytes. */
export function shown(bytes: Buffer, start: number, end: number): string {
  let text = '';
  for (let at = start; at < end; at++) text += isHalfWidth(bytes[at]!) ? charOf(bytes[at]!) : '?';
  return text.trimEnd();
}

let toJis8: Uint8Array | undefined;
let toEbcdic: Uint8Array | undefined;

export function fromEbcdic(bytes: Buffer): Buffer {
  if (!toJis8) {
    toJis8 = mapToJis8('ibm930');
    // Programs end EBCDIC lines in three ways, and a PC adds its own end mark.
    toJis8[0x15] = toJis8[0x25] = toJis8[0x0a] = 0x0a;
    toJis8[END_OF_FILE] = END_OF_FILE;
  }
  const copy = Buffer.from(bytes);
  mapInPlace(toJis8, copy, 0, copy.length);
  return copy;
}

/** Maps one record in place. */
export function intoEbcdic(bytes: Buffer, start: number, end: number, record: number): void {
  for (let at = start; at < end; at++) {
    if (isHalfWidth(bytes[at]!)) continue;
    throw new DataError(
      `Record ${record}, byte ${at - start + 1}: full-width text has no place in an EBCDIC bank file. Write it in JIS.`,
    );
  }
  mapInPlace((toEbcdic ??= mapFromJis8('ibm930')), bytes, start, end);
}
