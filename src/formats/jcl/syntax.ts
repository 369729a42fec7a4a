import { UsageError } from '../../platform/errors.js';

/** `KEY=VALUE`, or a bare `KEY`. The key is upper case; the value is as written. */
export interface Assignment {
  key: string;
  value?: string;
}

const MAX_DEPTH = 8;
const SEPARATOR = /[\s,]/;

/** Splits at commas and white space that stand outside quotes and parentheses. */
export function splitWords(text: string): string[] {
  const words: string[] = [];
  let word = '';
  let depth = 0;
  let quoted = false;
  for (const char of text) {
    if (char === "'") quoted = !quoted;
    else if (!quoted && char === '(' && ++depth > MAX_DEPTH)
      throw new UsageError(`Parentheses nest deeper than ${MAX_DEPTH}.`);
    else if (!quoted && char === ')' && --depth < 0)
      throw new UsageError(`"${word})" closes a parenthesis that was not opened.`);
    if (quoted || depth > 0 || !SEPARATOR.test(char)) word += char;
    else if (word) {
      words.push(word);
      word = '';
    }
  }
  if (quoted || depth > 0) {
    throw new UsageError(`"${word.slice(0, 60)}" lacks its closing ${quoted ? 'quote' : 'parenthesis'}.`);
  }
  return word ? [...words, word] : words;
}

export function toAssignment(word: string): Assignment {
  const at = word.indexOf('=');
  return at < 0 ? { key: word.toUpperCase() } : { key: word.slice(0, at).toUpperCase(), value: word.slice(at + 1) };
}

/** The options that take a value and are no parameter of their own, so that they can only belong to `OPT`. */
const VALUED_OPTIONS = new Set(['RTMIN', 'ACPT', 'MHCNT', 'DONE', 'DLENG', 'ANMKB', 'AERKB', 'XSM', 'PRTLANG']);

export const LIST_PARAMETERS = new Set(['OPT', 'PLUGIN', 'PLUGOPT']);

/** In `OPT=BIN,INIT,RTMIN=30` the later words can only go on with the list. */
function continuesList(last: Assignment, next: Assignment): boolean {
  if (!LIST_PARAMETERS.has(last.key) || !last.value || last.value.startsWith('(')) return false;
  return next.value === undefined || (last.key === 'OPT' && VALUED_OPTIONS.has(next.key));
}

/** Parameters as a deck, a PARFILE, a header record or a catalog row writes them. */
export function parseAssignments(text: string): Assignment[] {
  const assignments: Assignment[] = [];
  for (const word of splitWords(text)) {
    const [last, next] = [assignments.at(-1), toAssignment(word)];
    if (last && continuesList(last, next)) last.value += `,${word}`;
    else assignments.push(next);
  }
  return assignments;
}

/** `'it''s'` and `N'名称'` lose their quotes; anything else is returned as it is. */
export function unquote(value: string): string {
  const quoted = /^N?'(.*)'$/s.exec(value);
  return quoted ? quoted[1]!.replaceAll("''", "'") : value;
}

export function isParenthesised(value: string): boolean {
  return value.startsWith('(') && value.endsWith(')');
}

/** The items of `(A,B=1)` or `A,B=1`. */
export function listItems(value: string): string[] {
  return splitWords(isParenthesised(value) ? value.slice(1, -1) : value);
}
