import type { Transcoder } from '../fields/text-field.js';
import { encodeText } from '../text/text.js';
import { isJis8, jis8 } from './jis8.js';

/** Writes kanji too. */
export const shiftJis: Transcoder = {
  decode: (bytes, code) => jis8.decode(bytes, code),
  encode: (text, code) => (isJis8(text) ? jis8.encode(text, code) : encodeText(text, 'shift_jis')),
};
