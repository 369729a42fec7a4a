import { DataError } from '../../platform/errors.js';
import type { Transcoder } from '../fields/text-field.js';
import { IBM930_SINGLES } from '../text/tables/ibm-data.js';

// The engine works on JIS8 bytes. EBCDIC, which for banks is the katakana page of IBM 930, is mapped at the edges.
// A check must start fast, so nothing here loads the code tables; writing, which needs them, is in shift-jis.ts.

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

let kanjiDecoder: InstanceType<typeof TextDecoder> | undefined;

/** Reads any Shift_JIS, and writes half-width text. */
export const jis8: Transcoder = {
  decode(bytes) {
    let text = '';
    for (const byte of bytes) {
      if (byte >= 0x80 && !isHalfWidth(byte)) return decodeKanji(bytes);
      text += charOf(byte);
    }
    return text;
  },
  encode(text) {
    if (!isJis8(text)) throw new DataError('It is not half-width.');
    const bytes = Buffer.allocUnsafe(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = byteOf(text[at]!);
    return bytes;
  },
};

export const isJis8 = (text: string): boolean => !/[^\0-\x7f\uff61-\uff9f]/.test(text);

function decodeKanji(bytes: Buffer): string {
  const text = (kanjiDecoder ??= new TextDecoder('shift_jis')).decode(bytes);
  if (/[\ufffd\p{Cc}]/u.test(text)) throw new DataError('It is not Shift_JIS.');
  return text;
}

/** For messages, so it takes any bytes. */
export function shown(bytes: Buffer, start: number, end: number): string {
  let text = '';
  for (let at = start; at < end; at++) text += isHalfWidth(bytes[at]!) ? charOf(bytes[at]!) : '?';
  return text.trimEnd();
}

const NO_TEXT = 0xff;
const TO_JIS8 = new Uint8Array(256).fill(NO_TEXT);
const TO_EBCDIC = new Uint8Array(256);
for (let byte = 0; byte < 256; byte++) {
  if (!isHalfWidth(byte)) continue;
  const char = { '\\': '¥', '~': '‾' }[charOf(byte)] ?? charOf(byte);
  TO_JIS8[(TO_EBCDIC[byte] = IBM930_SINGLES.indexOf(char))] = byte;
}
// Programs end EBCDIC lines in several ways, and a PC adds its own end mark.
TO_JIS8[0x15] = TO_JIS8[0x25] = TO_JIS8[0x0a] = 0x0a;
for (const same of [0, 0x0d, END_OF_FILE]) TO_JIS8[same] = same;

export function fromEbcdic(bytes: Buffer): Buffer {
  const copy = Buffer.allocUnsafe(bytes.length);
  for (let at = 0; at < bytes.length; at++) copy[at] = TO_JIS8[bytes[at]!]!;
  return copy;
}

/** Maps one record in place. */
export function intoEbcdic(bytes: Buffer, start: number, end: number, record: number): void {
  for (let at = start; at < end; at++) {
    if (!isHalfWidth(bytes[at]!)) {
      throw new DataError(
        `Record ${record}, byte ${at - start + 1}: full-width text has no place in an EBCDIC bank file. Write it in JIS.`,
      );
    }
    bytes[at] = TO_EBCDIC[bytes[at]!]!;
  }
}
