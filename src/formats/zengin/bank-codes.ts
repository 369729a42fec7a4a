import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

// The zengin-code package is one script of 5 MB, and running it takes longer than checking the largest file. So its
// text is searched, and only the banks that a file names are parsed. A unit test compares this with running it.

export interface Bank {
  name: string;
  kana: string;
  branches: Record<string, { name: string; kana: string } | undefined>;
}

const BANK_START = '\n  "';
const BRANCH_START = '\n      "';
let data: { text: Buffer; plain: string; places: Map<string, [number, number]> } | undefined;

function load(): NonNullable<typeof data> {
  const text = readFileSync(createRequire(import.meta.url).resolve('zengin-code/lib/zengin-data.js'));
  const plain = text.toString('latin1');
  const places = new Map<string, [number, number]>();
  for (let at = plain.indexOf(BANK_START); at >= 0;) {
    const end = plain.indexOf('\n  }', at) + 4;
    places.set(plain.slice(at + 4, at + 8), [plain.indexOf('{', at), end]);
    at = plain.indexOf(BANK_START, end);
  }
  return { text, plain, places };
}

/** By its four digits. */
export function findBank(code: string): Bank | undefined {
  const { text, places } = (data ??= load());
  const place = places.get(code);
  return place && (JSON.parse(text.toString('utf8', ...place)) as Bank);
}

const branchTables = new Map<number, Uint8Array | null>();

/** 1 at the number of each branch; null for a bank that is not listed. */
export function branchesOf(bank: number): Uint8Array | null {
  let table = branchTables.get(bank);
  if (table !== undefined) return table;
  const { plain, places } = (data ??= load());
  const place = places.get(String(bank).padStart(4, '0'));
  table = place ? new Uint8Array(1000) : null;
  const own = place ? plain.slice(...place) : '';
  for (let at = own.indexOf(BRANCH_START); at >= 0; at = own.indexOf(BRANCH_START, at + 1))
    table![Number(own.slice(at + 8, at + 11))] = 1;
  branchTables.set(bank, table);
  return table;
}
