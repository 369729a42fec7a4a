import { copybookError, type Token } from './tokens.js';

export type Usage = 'zoned' | 'packed' | 'binary' | 'native';

/** One data description entry. */
export interface Item {
  line: number;
  level: number;
  /** Absent: a FILLER. */
  name?: string;
  picture?: string;
  usage?: Usage;
  sign?: { leading: boolean; separate: boolean };
  occurs?: number;
  redefines?: string;
  value?: { literal: string; all: boolean };
  children: Item[];
}

const USAGES = new Map<string, Usage>([
  ['DISPLAY', 'zoned'],
  ['DISPLAY-1', 'zoned'],
  ['COMP-3', 'packed'],
  ['PACKED-DECIMAL', 'packed'],
  ['COMP', 'binary'],
  ['COMP-4', 'binary'],
  ['BINARY', 'binary'],
  ['COMP-5', 'native'],
]);

const REFUSED: [RegExp, string][] = [
  [/^COMP-[12]$/, 'It is floating point on some hosts and binary on others; if binary, write PIC S9(4) or S9(9) COMP'],
  [
    /^(?:COMP-\w|(?:BINARY|FLOAT)-.+|INDEX|POINTER|BIT)$/,
    'Describe its bytes with another usage, or as FILLER PIC X(n)',
  ],
  [/^NATIONAL$/, 'It means UTF-16 to most compilers; for kanji in the code of the file, write PIC N(n) alone'],
  [/^SYNC(?:HRONIZED)?$/, 'Remove it and write the slack bytes as FILLER'],
  [/^DEPENDING$/, 'Records have one size here; write OCCURS with a fixed number'],
  [/^JUST(?:IFIED)?$/, 'Remove it; leading spaces are kept as data'],
  [/^BLANK$/, 'Remove BLANK WHEN ZERO and add the option BLANK=ZERO'],
  [/^(?:COPY|REPLACE)$/, 'Put the text that it stands for in its place'],
];

const CLAUSE =
  /^(?:PIC|PICTURE|USAGE|SIGN|LEADING|TRAILING|OCCURS|REDEFINES|VALUES?|IS|GLOBAL|EXTERNAL|INDEXED|ASCENDING|DESCENDING)$/;

const keyword = (token: Token | undefined): string => token?.text.toUpperCase().replace(/^COMPUTATIONAL/, 'COMP') ?? '';

const startsClause = (word: string): boolean =>
  CLAUSE.test(word) || USAGES.has(word) || REFUSED.some(([pattern]) => pattern.test(word));

function unexpected(token: Token): Error {
  const word = keyword(token);
  const remedy = REFUSED.find(([pattern]) => pattern.test(word))?.[1];
  if (remedy) {
    return copybookError(
      token.line,
      `${word === 'DEPENDING' ? 'OCCURS DEPENDING ON' : word} is not supported. ${remedy}`,
    );
  }
  return copybookError(token.line, `"${token.text}" is not understood here. Check it, and the full stop before it`);
}

/** Returns nothing for levels 66 and 88, which take no bytes. */
export function parseEntry(words: Token[]): Item | undefined {
  const first = words[0]!;
  if (!/^\d{1,2}$/.test(first.text)) throw unexpected(first);
  const level = Number(first.text);
  if (level === 66 || level === 88) {
    // Without its full stop, such an entry would swallow the field after it.
    const swallowed = words.find((word) => /^PIC(?:TURE)?$/.test(keyword(word)));
    if (swallowed) throw copybookError(first.line, 'the entry has no full stop. Add it');
    return undefined;
  }
  if (level === 0 || (level > 49 && level !== 77)) {
    throw copybookError(first.line, `level ${first.text} is not supported. Use 01 to 49, 66, 77 or 88`);
  }

  const item: Item = { line: first.line, level: level === 77 ? 1 : level, children: [] };
  let at = 1;
  const accept = (...options: string[]): boolean => options.includes(keyword(words[at])) && ++at > 0;
  const operand = (): Token => {
    const token = words[at++];
    if (!token) throw copybookError(first.line, `the entry ends after ${words.at(-1)!.text}. Complete it`);
    return token;
  };
  const atName = (): boolean => at < words.length && !startsClause(keyword(words[at]));

  if (!accept('FILLER') && atName()) item.name = operand().text;
  while (at < words.length) {
    const token = operand();
    const word = keyword(token);
    if (USAGES.has(word)) {
      item.usage = USAGES.get(word);
    } else if ((word === 'PIC' || word === 'PICTURE') && item.picture === undefined) {
      accept('IS');
      item.picture = operand().text;
    } else if (word === 'LEADING' || word === 'TRAILING') {
      item.sign = { leading: word === 'LEADING', separate: accept('SEPARATE') };
      accept('CHARACTER');
    } else if (word === 'REDEFINES') {
      item.redefines = operand().text;
    } else if (word === 'VALUE' || word === 'VALUES') {
      accept('IS', 'ARE');
      item.value = { all: accept('ALL'), literal: operand().text };
    } else if (word === 'OCCURS') {
      const count = operand();
      if (accept('TO')) throw unexpected({ text: 'DEPENDING', line: count.line });
      if (!/^0*[1-9]\d*$/.test(count.text)) throw unexpected(count);
      item.occurs = Number(count.text);
      accept('TIMES');
    } else if (['INDEXED', 'ASCENDING', 'DESCENDING'].includes(word)) {
      while (accept('IS') || (atName() && !/^\d+$/.test(words[at]!.text) && operand()));
    } else if (!['USAGE', 'SIGN', 'IS', 'GLOBAL', 'EXTERNAL'].includes(word)) {
      throw unexpected(token);
    }
  }
  return item;
}
