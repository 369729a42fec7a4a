import type { CharTable } from '../char-table.js';
import { type Code, type TextCode } from '../codes.js';
import type { SiteTables, TableCode } from '../site-tables.js';
import { tableFor } from '../tables/table-for.js';
import type { Codec } from './codec.js';
import { Iso2022JpCodec } from './iso-2022-jp.js';
import { MultiByteCodec } from './multi-byte.js';
import { ShiftedCodec } from './shifted.js';
import { Utf16Codec } from './utf16.js';
import { Utf8Codec } from './utf8.js';

export interface CodecOptions {
  /** `false`: without KI/KO or SO/SI. It means nothing for a code that has neither. */
  shifts?: boolean;
  tables?: SiteTables;
}

const utf8 = new Utf8Codec();
const utf16 = new Utf16Codec();
const ordinary = new WeakMap<CharTable, Codec>();
const bare = new WeakMap<CharTable, Codec>();

/** Whether this is double-byte host text without its shifts. */
export function isBare(code: Code, shifts: boolean | undefined): boolean {
  return shifts === false && (code === 'jips-e' || code === 'jips-j' || code === 'ibm930' || code === 'ibm939');
}

export function codecFor(code: TextCode, { shifts, tables }: CodecOptions = {}): Codec {
  if (code === 'utf-8') return utf8;
  if (code === 'utf-16') return utf16;
  const table = tableFor(code, tables?.characters[code]);
  const cache = isBare(code, shifts) ? bare : ordinary;
  let codec = cache.get(table);
  if (!codec) cache.set(table, (codec = create(code, table, cache === bare)));
  return codec;
}

function create(code: TableCode, table: CharTable, withoutShifts: boolean): Codec {
  if (code === 'shift_jis' || code === 'euc-jp') return new MultiByteCodec(code, table);
  if (code === 'iso-2022-jp') return new Iso2022JpCodec(table);
  return new ShiftedCodec(code, table, withoutShifts);
}
