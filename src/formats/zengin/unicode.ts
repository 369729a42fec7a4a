import { isAscii } from 'node:buffer';
import { DataError } from '../../platform/errors.js';
import type { Transcoder } from '../fields/text-field.js';
import type { Source } from './model.js';

export type Unicode = 'utf-8' | 'utf-16le' | 'utf-16be';

/** The Unicode form in which an editor has saved a file, if any. */
export function unicodeOf(head: Buffer): Unicode | undefined {
  const start = head.toString('hex', 0, 3);
  if (start.startsWith('fffe') || /^3\d00/.test(start)) return 'utf-16le';
  if (start.startsWith('feff') || /^003\d/.test(start)) return 'utf-16be';
  if (start === 'efbbbf') return 'utf-8';
  if (isAscii(head)) return undefined;
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(head, { stream: true });
    // Two half-width kana can happen to be UTF-8, but never that of a Japanese character.
    return /[\u3000-\uffff]/.test(text) ? 'utf-8' : undefined;
  } catch {
    return undefined;
  }
}

/** The same text in Shift_JIS. What that lacks becomes bytes that the checker refuses. */
export function asShiftJis(source: Source, unicode: Unicode): Source {
  async function* chunks(): AsyncIterable<Buffer> {
    const { shiftJis } = await import('./shift-jis.js');
    const decoder = new TextDecoder(unicode);
    for await (const chunk of source.chunks()) yield encode(shiftJis, decoder.decode(chunk, { stream: true }));
    yield encode(shiftJis, decoder.decode());
  }
  return { name: source.name, chunks };
}

function encode(shiftJis: Transcoder, text: string): Buffer {
  try {
    return shiftJis.encode(text, 'shift_jis');
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    const characters = [...text];
    if (characters.length === 1) return Buffer.of(0xff, 0xff);
    const half = characters.length >> 1;
    return Buffer.concat([
      encode(shiftJis, characters.slice(0, half).join('')),
      encode(shiftJis, characters.slice(half).join('')),
    ]);
  }
}
