import iconv from 'iconv-lite';
import { failure, quoted } from './failures.js';
import type { Endpoint, TransportError } from './transport.js';

type NameCode = Endpoint['nameCode'];

/** Stands in a listed name whose bytes are not in the terminal's name code. Such a name is refused when used. */
export const UNREADABLE = '\uFFFD';

export function badName(endpoint: Endpoint, path: string, why: string): TransportError {
  return failure(endpoint, 'name', `cannot use the name ${quoted(path)}: ${why}`);
}

/** Refuses what could leave the root, break a command, or mean another file than the one named. */
export function checkPath(endpoint: Endpoint, path: string): void {
  const why = flawOf(path);
  if (why) throw badName(endpoint, path, why);
}

function flawOf(path: string): string | undefined {
  if (/\p{Cc}/u.test(path)) return 'it has a control character; remove that';
  if (path.includes('\\')) return 'Windows servers take a backslash for a separator; use "/"';
  if (/[\uFFFD\p{Cs}]/u.test(path)) return "it is not in the terminal's code; check `nameCode`";
  if (path.split('/').some((part) => part === '' || part === '.' || part === '..')) {
    return 'it has an empty part, "." or ".."; give a plain path below the root';
  }
  return undefined;
}

/** Undefined when the code lacks a character: iconv-lite would put "?" or a look-alike without a word. */
export function encodeName(name: string, code: NameCode): Buffer | undefined {
  if (code === 'utf-8') return Buffer.from(name);
  const bytes = iconv.encode(name, code);
  return iconv.decode(bytes, code) === name ? bytes : undefined;
}

export function decodeText(bytes: Buffer, code: NameCode): string {
  return code === 'utf-8' ? bytes.toString() : iconv.decode(bytes, code);
}

/** For text that ends in a name. CP932 has two spellings of some kanji, and only one of them leads back. */
export function decodeName(bytes: Buffer, code: NameCode): string {
  const name = decodeText(bytes, code);
  return name.includes(UNREADABLE) || encodeName(name, code)?.equals(bytes) ? name : name + UNREADABLE;
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** `a/b` gives `a` and `a/b`. */
export function lineageOf(folder: string): string[] {
  return folder === '' ? [] : [...lineageOf(folderOf(folder)), folder];
}
