import { UsageError } from '../../platform/errors.js';

// The CLI loads this file at every start, so it imports no conversion table.

export const TEXT_CODES = [
  'utf-8',
  'utf-16',
  'shift_jis',
  'euc-jp',
  'iso-2022-jp',
  'jips-e',
  'jips-j',
  'ebcdik',
  'ibm930',
  'ibm939',
] as const;
export const CODES = [...TEXT_CODES, 'binary'] as const;
export const NEWLINES = ['crlf', 'lf', 'cr'] as const;

export type TextCode = (typeof TEXT_CODES)[number];
export type Code = (typeof CODES)[number];
export type Newline = (typeof NEWLINES)[number];

const ALIASES: Record<string, Code> = { sjis: 'shift_jis', cp932: 'shift_jis', ms932: 'shift_jis', bin: 'binary' };

const squeeze = (name: string): string => name.toLowerCase().replace(/[-_() ]/g, '');

/** Reads the name of a code as people write it: `Shift-JIS`, `CP932`, `JIPS(E)`. */
export function parseCode(name: string): Code {
  const key = squeeze(name);
  const code =
    CODES.find((known) => squeeze(known) === key) ?? (Object.hasOwn(ALIASES, key) ? ALIASES[key] : undefined);
  if (code) return code;
  if (/内部|internal/.test(key)) throw necInternalCodeError();
  throw new UsageError(`"${name}" is not a code. Use one of ${CODES.join(', ')}.`);
}

export function necInternalCodeError(): UsageError {
  return new UsageError(
    'NEC内部コード has no public definition and is not supported. Export the data as JIPS, and map site characters with a site table (docs/codes.md).',
  );
}

export function isEbcdic(code: Code): boolean {
  return code === 'jips-e' || code === 'ebcdik' || code === 'ibm930' || code === 'ibm939';
}
