import { NONE } from './char-table.js';
import type { Code } from './codes.js';
import type { SiteTables } from './site-tables.js';
import { NEC_OF_JIS8 } from './tables/nec-ebcdic.js';
import { jis8Point } from './tables/sources.js';
import { tableFor } from './tables/table-for.js';

// CCNV maps bytes one by one. Each map is one-to-one, so that mapping back restores any data.

/** The EBCDIC byte for each JIS8 byte. */
export function mapFromJis8(code: Code, tables?: SiteTables): Uint8Array {
  // The halves of a JIPS(E) kanji follow the NEC table whatever a site does with single bytes.
  if (code !== 'ebcdik' && code !== 'ibm930' && code !== 'ibm939') return NEC_OF_JIS8;
  const table = tableFor(code, tables?.characters[code]);
  const map = new Array<number>(256).fill(NONE);
  const free = new Set(map.keys());
  const assign = (choose: (jis8: number) => number): void => {
    for (const jis8 of map.keys()) {
      if (map[jis8] !== NONE) continue;
      const byte = choose(jis8);
      if (free.delete(byte)) map[jis8] = byte;
    }
  };
  assign((jis8) => (jis8Point(jis8) === NONE ? NONE : table.sequenceOf(jis8Point(jis8))));
  assign((jis8) => NEC_OF_JIS8[jis8]!);
  assign(() => Math.min(...free));
  return Uint8Array.from(map);
}

/** The JIS8 byte for each EBCDIC byte. */
export function mapToJis8(code: Code, tables?: SiteTables): Uint8Array {
  const map = new Uint8Array(256);
  mapFromJis8(code, tables).forEach((byte, jis8) => (map[byte] = jis8));
  return map;
}

export function mapInPlace(map: Uint8Array, bytes: Uint8Array, start: number, end: number): void {
  for (let at = start; at < end; at++) bytes[at] = map[bytes[at]!]!;
}
