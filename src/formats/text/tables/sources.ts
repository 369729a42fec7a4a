import { createRequire } from 'node:module';
import type iconvLite from 'iconv-lite';
import { NONE } from '../char-table.js';

export function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** Every two-byte sequence with one of these first and one of these second bytes, in order. */
export function pairs(leads: number[], trails: number[]): number[] {
  const all: number[] = [];
  for (const lead of leads) for (const trail of trails) all.push((lead << 8) | trail);
  return all;
}

/** The code points that iconv-lite gives these sequences of two or three bytes. It is loaded on first use. */
export function lookUp(encoding: 'cp932' | 'eucjp', sequences: number[]): number[] {
  const iconv = createRequire(import.meta.url)('iconv-lite') as typeof iconvLite;
  const bytes = Buffer.alloc(sequences.length * 4);
  let at = 0;
  for (const sequence of sequences) {
    if (sequence > 0xffff) bytes[at++] = sequence >> 16;
    bytes[at++] = sequence >> 8;
    bytes[at++] = sequence;
    bytes[at++] = 0x0a;
  }
  const cells = iconv.decode(bytes.subarray(0, at), encoding).split('\n');
  return sequences.map((_, index) => {
    const cell = cells[index]!;
    return cell.length === 1 && cell !== '\ufffd' ? cell.charCodeAt(0) : NONE;
  });
}

/** The character of a JIS8 (JIS X 0201) byte. 5C and 7E are read as CP932 reads them. */
export function jis8Point(byte: number): number {
  if (byte < 0x80) return byte;
  return byte >= 0xa1 && byte <= 0xdf ? byte + 0xfec0 : NONE;
}
