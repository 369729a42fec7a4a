import { UsageError } from '../../platform/errors.js';
import { isBigEndian, markedCode, swapped } from './byte-order.js';
import { codecFor } from './codecs/codec-for.js';
import type { TextCode } from './codes.js';
import { LegacyProbe } from './detect/legacy-probe.js';
import { UnicodeProbe } from './detect/unicode-probe.js';
import { TextBuffer } from './text-buffer.js';
import { BadBytesError, hexOf } from './text-errors.js';

const END_OF_FILE = 0x1a;

/** Reads a file that a person wrote, in whichever usual code the editor saved it. Lines end with `\n`. */
export function decodeDocument(bytes: Buffer, name: string): string {
  const code = markedCode(bytes) ?? detect(bytes, name);
  let source = bytes;
  if (code === 'utf-16') {
    if (source.length % 2 === 1 && source.at(-1) === END_OF_FILE) source = source.subarray(0, -1);
    if (isBigEndian(source)) source = swapped(source);
  }
  const text = decode(source, code, name).replace(/^\ufeff/, '');
  return (text.charCodeAt(text.length - 1) === END_OF_FILE ? text.slice(0, -1) : text).replace(/\r\n?/g, '\n');
}

function decode(bytes: Buffer, code: TextCode, name: string): string {
  const read = (end: number): string => new TextBuffer().decode(codecFor(code), bytes, 0, end).toString();
  try {
    return read(bytes.length);
  } catch (error) {
    if (!(error instanceof BadBytesError)) throw error;
    const line = read(error.offset).split(/\r\n?|\n/).length;
    throw new UsageError(`${name}, line ${line}: ${hexOf(error.bytes)} is not ${code}. Save the file as UTF-8.`);
  }
}

function detect(bytes: Buffer, name: string): TextCode {
  const unicode = new UnicodeProbe();
  unicode.feed(bytes);
  if (unicode.hasNul && hasWideAscii(bytes)) return 'utf-16';
  // There is no CODE= for a document, and UTF-8 is what the docs ask for, so here it has the benefit of the doubt.
  if (!unicode.hasNul && (unicode.valid || unicode.isDamaged)) return 'utf-8';
  const legacy = new LegacyProbe();
  legacy.feed(bytes);
  const verdict = legacy.verdict();
  if ('code' in verdict) return verdict.code;
  throw new UsageError(`Cannot tell the code of ${name}: ${verdict.doubt}. Save the file as UTF-8.`);
}

/** UTF-16 without a mark: no control characters, and much of it ASCII, as keywords are. */
function hasWideAscii(bytes: Buffer): boolean {
  if (bytes.length % 2 === 1) return false;
  const text = (isBigEndian(bytes) ? swapped(bytes) : bytes).toString('utf16le');
  // eslint-disable-next-line no-control-regex -- control characters are what is looked for
  return !/[\0-\x08\x0e-\x19]/.test(text) && text.replace(/[^ -~]/g, '').length * 4 >= text.length;
}
