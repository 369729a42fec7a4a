import { isAscii, isUtf8 } from 'node:buffer';
import { ByteSink } from './byte-sink.js';
import { codecFor, type CodecOptions } from './codecs/codec-for.js';
import type { TextCode } from './codes.js';
import { type Substitution, TextBuffer } from './text-buffer.js';

export { decodeDocument } from './document.js';
export { BadBytesError, TextError, UnmappableError } from './text-errors.js';

export type DecodeOptions = CodecOptions;
export type EncodeOptions = CodecOptions & Substitution;

const buffer = new TextBuffer();
const sink = new ByteSink();

/** ASCII needs no table in these codes, which keeps iconv-lite out of a CLI's start. */
function keepsAscii(code: TextCode, { tables }: CodecOptions): boolean {
  return (code === 'shift_jis' || code === 'euc-jp') && !tables?.characters[code];
}

/**
 * Reads a name or a field, or throws `BadBytesError`. With `shifts: false`, host text is all double-byte.
 * UTF-16 is little-endian, and a byte-order mark is not looked for.
 */
export function decodeText(bytes: Uint8Array, code: TextCode, options: DecodeOptions = {}): string {
  const source = Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes);
  if (code === 'utf-8' ? isUtf8(source) : keepsAscii(code, options) && isAscii(source)) return source.toString();
  return buffer.decode(codecFor(code, options), source, 0, source.length).toString();
}

/** Writes a name or a field, or throws `UnmappableError`. With `shifts: false`, no KI/KO or SO/SI is written. */
export function encodeText(text: string, code: TextCode, options: EncodeOptions = {}): Buffer {
  if (keepsAscii(code, options) && /^\p{ASCII}*$/u.test(text)) return Buffer.from(text, 'latin1');
  buffer.set(text).encode(codecFor(code, options), sink, options);
  return sink.take();
}
