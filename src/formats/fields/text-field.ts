import { DataError } from '../../platform/errors.js';
import { isEbcdic, type TextCode } from '../text/codes.js';
import { FieldProblem, type TextField } from './layout.js';

/** `decodeText` and `encodeText`, with the site's tables and the substitute already chosen. */
export interface Transcoder {
  decode(bytes: Buffer, code: TextCode, options?: { shifts?: boolean }): string;
  encode(text: string, code: TextCode, options?: { shifts?: boolean }): Buffer;
}

export interface TextSettings {
  code: TextCode;
  transcoder: Transcoder;
  /** Treat kanji fields as text fields: KI/KO inside them, single bytes allowed, padded with single-byte spaces. */
  mixedKanji?: boolean;
}

const WIDE_SPACE = '\u3000';
// A control character in a text field nearly always means a wrong layout or code, and 0x1A would end a text file.
const CONTROL = /[^\P{Cc}\t\r\n]/u;

export function textCodec(
  field: TextField,
  { code, transcoder, mixedKanji }: TextSettings,
): { read(bytes: Buffer): string; write(value: string, target: Buffer): void } {
  const space = isEbcdic(code) ? 0x40 : 0x20;
  const kanji = field.kind === 'kanji';
  const wideOnly = kanji && !mixedKanji && code !== 'utf-8';
  const shifted = isEbcdic(code) || code === 'jips-j';
  const options = { shifts: !(wideOnly && shifted) };
  // 40 is also the second byte of some IBM kanji, so there the spaces go in pairs.
  const step = options.shifts ? 1 : 2;
  const trim = (text: string): string => {
    let end = text.length;
    while (end > 0 && (text[end - 1] === ' ' || (kanji && text[end - 1] === WIDE_SPACE))) end--;
    return text.slice(0, end);
  };
  let widePad: Buffer | undefined;

  return {
    read(bytes) {
      let end = bytes.length;
      while (end >= step && bytes[end - 1] === space && bytes[end - step] === space) end -= step;
      const text = converting(() => transcoder.decode(bytes.subarray(0, end), code, options));
      refuseControl(text, 'Check the layout and CODE');
      return trim(text);
    },
    write(value, target) {
      refuseControl(value, 'Remove it');
      const text = trim(value);
      const narrow = wideOnly ? /[\0-\x7f\uff61-\uff9f]/.exec(text) : null;
      if (narrow) {
        throw new FieldProblem(
          `"${narrow[0]}" is half-width, and this field is all kanji. Write it full-width, or add KANJI=MIXED`,
        );
      }
      const bytes = converting(() => transcoder.encode(text, code, options));
      if (bytes.length > field.size) {
        throw new FieldProblem(
          `it is too wide, with ${bytes.length} bytes in ${code} where ${field.size} fit. Shorten it, or widen the field`,
        );
      }
      bytes.copy(target);
      target.fill(space, bytes.length);
      if (!wideOnly) return;
      const pad = (widePad ??= converting(() => transcoder.encode(WIDE_SPACE, code, options)));
      target.fill(pad, bytes.length, field.size - ((field.size - bytes.length) % pad.length));
    },
  };
}

function refuseControl(text: string, remedy: string): void {
  const control = CONTROL.exec(text)?.[0].charCodeAt(0);
  if (control === undefined) return;
  const name = control.toString(16).toUpperCase().padStart(4, '0');
  throw new FieldProblem(`it holds the control character U+${name}. ${remedy}`);
}

function converting<T>(convert: () => T): T {
  try {
    return convert();
  } catch (error) {
    throw error instanceof DataError ? new FieldProblem(error.message.replace(/\.$/, '')) : error;
  }
}
