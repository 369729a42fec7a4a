import { parseCopybook } from '../../formats/fields/copybook/copybook.js';
import type { FieldSettings } from '../../formats/fields/field-codec.js';
import { parseFieldList } from '../../formats/fields/field-list.js';
import type { Layout } from '../../formats/fields/layout.js';
import { type Code, isEbcdic, parseCode, type TextCode } from '../../formats/text/codes.js';
import { UsageError } from '../../platform/errors.js';
import type { PluginSettings } from '../api.js';

type Options = PluginSettings['options'];

/** What AZTXCVAP and AZTXCVPA both take, so that one PLUGOPT serves there and back. */
export const SHARED_OPTIONS = 'FORMAT USE FILLER BINSIZE TYPE SEP HEAD CODE KANJI SIGN BLANK'.split(' ');

export interface SharedOptions {
  /** The size of a short binary field depends on the code, unless BINSIZE gives it. */
  layoutFor: (code: TextCode | undefined) => Layout;
  type?: 'csv' | 'sylk' | 'jsonl';
  separator?: string;
  code?: TextCode;
  fields: Pick<FieldSettings, 'asciiSign' | 'blank' | 'mixedKanji'>;
}

const SEPARATORS = { CSV: ',', COMMA: ',', TSV: '\t', TAB: '\t', SEMICOLON: ';', PIPE: '|' };

export function choice<const T>(options: Options, key: string, values: Record<string, T>): T | undefined {
  const given = options[key];
  if (given === undefined) return undefined;
  const word = given === true ? 'YES' : given.toUpperCase();
  if (Object.hasOwn(values, word)) return values[word];
  const shown = given === true ? `${key} needs a value` : `${key}=${given} is not known`;
  throw new UsageError(`PLUGOPT ${shown}. Use one of ${Object.keys(values).join(', ')}.`);
}

export const YES_NO = { YES: true, Y: true, NO: false, N: false };

export function flag(options: Options, key: string): boolean {
  return choice(options, key, YES_NO) ?? false;
}

export function textOf(options: Options, key: string): string | undefined {
  const given = options[key];
  if (given === true) throw new UsageError(`PLUGOPT ${key} needs a value. Write ${key}=value.`);
  return given;
}

/** Fields are found by byte position, which a code with a byte-order mark or escape sequences does not keep. */
export function recordCode(code: Code): TextCode {
  if (code !== 'binary' && code !== 'utf-16' && code !== 'iso-2022-jp') return code;
  throw new UsageError(`Fixed records cannot be in ${code}. Name the code of their text, such as shift_jis or jips-e.`);
}

export function readSharedOptions(settings: PluginSettings): SharedOptions {
  const { options } = settings;
  const code = textOf(options, 'CODE');
  return {
    ...readTableType(options),
    layoutFor: readLayout(settings),
    code: code === undefined ? undefined : recordCode(parseCode(code)),
    fields: {
      asciiSign: choice(options, 'SIGN', { GNU: 'gnu', OVERPUNCH: 'overpunch' }),
      blank: choice(options, 'BLANK', { ZERO: 'zero', SPACE: 'space' }),
      mixedKanji: choice(options, 'KANJI', { KIKO: false, MIXED: true }),
    },
  };
}

function readTableType(options: Options): Pick<SharedOptions, 'type' | 'separator'> {
  const type = choice(options, 'TYPE', { CSV: 'csv', TSV: 'tsv', SYLK: 'sylk', JSONL: 'jsonl' });
  const given = textOf(options, 'SEP');
  const separator = given && /^[^\p{L}\p{N}"\r\n.-]$/u.test(given) ? given : choice(options, 'SEP', SEPARATORS);
  if (separator === undefined) return type === 'tsv' ? { type: 'csv', separator: '\t' } : { type };
  if (type === 'sylk' || type === 'jsonl' || (type === 'tsv' && separator !== '\t')) {
    throw new UsageError(`PLUGOPT SEP=${given} does not go with TYPE=${type.toUpperCase()}. Remove one of them.`);
  }
  return { type: 'csv', separator };
}

function readLayout({ options, parameters, parameters2 }: PluginSettings): SharedOptions['layoutFor'] {
  const copybook = choice(options, 'FORMAT', { COPY: true, LIST: false });
  const text = (copybook ? (parameters2 ?? parameters) : (parameters ?? parameters2))?.replace(/^\ufeff/, '');
  if (text === undefined) {
    throw new UsageError(
      'There is no layout. Give a field list in PLUGPRM, or FORMAT=COPY and a copybook in PLUGPRM2.',
    );
  }
  const use = textOf(options, 'USE')?.split('+');
  const keepFillers = flag(options, 'FILLER');
  if (!copybook && (use || keepFillers)) {
    throw new UsageError('PLUGOPT USE and FILLER are for a copybook. Add FORMAT=COPY, or remove them.');
  }
  const parse = (smallestBinary: 1 | 2): Layout =>
    copybook ? parseCopybook(text, { use, keepFillers, smallestBinary }) : parseFieldList(text, smallestBinary);

  const given = choice(options, 'BINSIZE', { '1': 1, '2': 2 });
  // Parsed now, so that a bad layout is found before any data is read.
  const short = parse(given ?? 1);
  if (given || !short.fields.concat(short.fillers.map(({ field }) => field)).some(isOneByteBinary)) return () => short;
  return (code) => {
    if (code) return isEbcdic(code) ? parse(2) : short;
    throw new UsageError(
      'A binary field of 1 or 2 digits takes 2 bytes on a host and 1 in GnuCOBOL. Give CODE=, or PLUGOPT BINSIZE=1 or 2.',
    );
  };
}

function isOneByteBinary({ kind, size }: Layout['fields'][number]): boolean {
  return size === 1 && (kind === 'binary' || kind === 'native');
}
