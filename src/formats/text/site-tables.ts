import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, messageOf, oneLine, UsageError } from '../../platform/errors.js';
import { TEXT_CODES, type TextCode } from './codes.js';
import { decodeDocument } from './document.js';
import { nameOfPoint } from './text-errors.js';

/** The codes that are defined by a table, which a site may change. */
export type TableCode = Exclude<TextCode, 'utf-8' | 'utf-16'>;

export interface SiteCharacter {
  /** The bytes of the character, without shifts, as a big-endian number. */
  sequence: number;
  point: number;
  use: 'both' | 'read' | 'write';
}

/** A site's gaiji (外字) and single bytes. Plain data; conversion tables are cached by its identity, so keep it. */
export interface SiteTables {
  characters: Partial<Record<TableCode, SiteCharacter[]>>;
}

const TABLE_CODES = TEXT_CODES.filter((code): code is TableCode => !code.startsWith('utf-'));
const TABLE_FILE = /^[^.].*\.(txt|tsv)$/i;

// Controls, the space and the shifts are left out, because records are split and padded by them.
const GRAPHIC = '(2[1-9A-F]|[3-6].|7[^F])';
const HIGH = '(A[^0]|[B-E].|F[^F])';
const EBCDIC = '(4[^0]|[5-E].|F[^F])';
const SEQUENCES: Record<TableCode, RegExp> = {
  shift_jis: new RegExp(`^(${GRAPHIC}|80|[A-D].|F[D-F]|(8[^0]|[9E].|F[0-C])([4-68-E].|7[^F]|F[0-C]))$`),
  'euc-jp': new RegExp(`^(${GRAPHIC}|8E${HIGH}|(8F)?${HIGH}{2})$`),
  'iso-2022-jp': new RegExp(`^${GRAPHIC}{1,2}$`),
  'jips-j': new RegExp(`^(${GRAPHIC}|[A-F].|(${GRAPHIC}|${HIGH}){2})$`),
  'jips-e': new RegExp(`^${EBCDIC}{1,2}$`),
  ebcdik: new RegExp(`^${EBCDIC}$`),
  ibm930: new RegExp(`^${EBCDIC}{1,2}$`),
  ibm939: new RegExp(`^${EBCDIC}{1,2}$`),
};

/** Reads the `.txt` and `.tsv` files of a folder. A folder that does not exist holds no tables. */
export async function loadSiteTables(folder: string): Promise<SiteTables> {
  const unreadable = (error: unknown): never => {
    throw new UsageError(`Cannot read the site tables in ${folder}: ${messageOf(error)}`);
  };
  const names = await readdir(folder).catch((error: unknown) => (codeOf(error) === 'ENOENT' ? [] : unreadable(error)));
  const files = [];
  for (const name of names.filter((one) => TABLE_FILE.test(one)).sort()) {
    files.push({ name, content: await readFile(join(folder, name)).catch(unreadable) });
  }
  return parseSiteTables(files);
}

/** Each file is named after its code, as `jips-e.txt` or `jips-e.names.txt`. See docs/codes.md for the lines. */
export function parseSiteTables(files: { name: string; content: Buffer }[]): SiteTables {
  const characters: SiteTables['characters'] = {};
  const claims = new Map<string, string>();
  for (const { name, content } of files) {
    const code = codeOfFile(name);
    for (const [index, line] of decodeDocument(content, name).split('\n').entries()) {
      const fields = line.replace(/#.*/, '').split(/\s+/).filter(Boolean);
      if (fields.length === 0) continue;
      const place = `${name}, line ${index + 1}`;
      const character = parseLine(fields, code, place);
      const claim = (what: string, remedy: string): void => {
        const earlier = claims.get(`${code} ${what}`);
        if (earlier) throw new UsageError(`${place}: ${what} is already given in ${earlier}. ${remedy}`);
        claims.set(`${code} ${what}`, place);
      };
      if (character.use !== 'write') claim(fields[0]!.toUpperCase(), 'Mark one of the lines "write".');
      if (character.use !== 'read') claim(nameOfPoint(character.point), 'Mark one of the lines "read".');
      (characters[code] ??= []).push(character);
    }
  }
  return { characters };
}

function codeOfFile(name: string): TableCode {
  const stem = name.toLowerCase().split(/[/\\]/).at(-1)!.split('.')[0];
  const code = TABLE_CODES.find((known) => known === stem);
  if (code) return code;
  throw new UsageError(`${name}: name a site table after its code, as jips-e.txt. Codes: ${TABLE_CODES.join(', ')}.`);
}

function parseLine(fields: string[], code: TableCode, place: string): SiteCharacter {
  const [bytes = '', character, use = 'both', ...rest] = fields;
  if (character === undefined || rest.length > 0 || (use !== 'both' && use !== 'read' && use !== 'write')) {
    throw new UsageError(`${place}: write the bytes, the character, and optionally "read" or "write", as: 7421 U+9AD9`);
  }
  if (!/^[0-9a-f]+$/i.test(bytes) || !SEQUENCES[code].test(bytes.toUpperCase())) {
    throw new UsageError(
      `${place}: ${oneLine(bytes)} cannot be a character in ${code}. Give its bytes in hex, without shifts.`,
    );
  }
  const named = /^U\+([0-9a-f]{4,6})$/i.exec(character);
  const point = named ? parseInt(named[1]!, 16) : [...character].length === 1 ? character.codePointAt(0)! : -1;
  if (point <= 0x20 || point > 0x10ffff || /[\p{Cc}\p{Cs}]/u.test(String.fromCodePoint(point))) {
    throw new UsageError(`${place}: ${oneLine(character)} is not one printable character. Write it as 髙 or U+9AD9.`);
  }
  return { sequence: parseInt(bytes, 16), point, use };
}
