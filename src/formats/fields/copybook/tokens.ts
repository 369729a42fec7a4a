import { oneLine, UsageError } from '../../../platform/errors.js';

export interface Token {
  text: string;
  line: number;
}

interface SourceLine extends Token {
  continues?: boolean;
}

export function copybookError(line: number, problem: string): UsageError {
  return new UsageError(oneLine(`Copybook, line ${line}: ${problem}.`));
}

const TOKEN = /\*>.*|[A-Z]{0,2}(?:"(?:[^"]|"")*"|'(?:[^']|'')*')|["'].*|(?:(?!\*>)[^\s"'])+/gi;
const DIRECTIVE = /^.{0,6}\s*>>\s*SOURCE\b.*\b(FIXED|FREE)\b/i;
const LISTING_CONTROL = /^\s*(?:EJECT|SKIP[123])\.?\s*$/i;

/** Splits a copybook into its entries: the words up to each full stop. */
export function readSentences(text: string): Token[][] {
  const sentences: Token[][] = [];
  let words: Token[] = [];
  for (const { text: code, line } of joinContinued(sourceLines(text))) {
    for (const [found] of code.matchAll(TOKEN)) {
      if (found.startsWith('*>')) break;
      const literal = /["']/.test(found);
      if (literal && !/^[A-Z]*(["']).*\1$/i.test(found)) {
        throw copybookError(line, 'a literal is not closed. Close it; in fixed form, text after column 72 is ignored');
      }
      const word = literal ? found : found.replace(/[.,;]$/, '');
      if (word !== '') words.push({ text: word, line });
      if (!literal && found.endsWith('.') && words.length > 0) {
        sentences.push(words);
        words = [];
      }
    }
  }
  const last = words.at(-1);
  if (last) throw copybookError(last.line, 'the last entry has no full stop. Add it, if the copybook is complete');
  return sentences;
}

function sourceLines(text: string): SourceLine[] {
  const lines = text.split(/\r\n|\r|\n/).map(expandTabs);
  let fixed = looksFixed(lines);
  return lines.flatMap((source, index): SourceLine[] => {
    const line = index + 1;
    const directive = DIRECTIVE.exec(source);
    if (directive) {
      fixed = directive[1]!.toUpperCase() === 'FIXED';
      return [];
    }
    if (isComment(source, fixed)) return [];
    const code = fixed ? programArea(source) : source;
    if (code.trim() === '' || LISTING_CONTROL.test(code)) return [];
    return [{ text: code, line, continues: fixed && source[6] === '-' }];
  });
}

function isComment(source: string, fixed: boolean): boolean {
  if (!fixed) return /^(?:\s*|\d{6})\*/.test(source);
  // An asterisk in the sequence area before an entry marks a change; it does not comment the entry out.
  return /^.{6}[*/Dd]/.test(source) || (/^\s*\*/.test(source) && !/^\S{6} +\d\d? /.test(source));
}

function expandTabs(line: string): string {
  return line.split('\t').reduce((done, part) => done + ' '.repeat(8 - (done.length % 8)) + part);
}

/** Free form gives itself away by a level number in columns 1-6, or by code in column 7. */
function looksFixed(lines: string[]): boolean {
  const code = lines.filter((line) => line.trim() !== '' && !/^\s*(?:\*|>>)/.test(line));
  if (!code.every((line) => /^(?:\S{6}| *\d* *)$/.test(line.slice(0, 6)) && /^[ */Dd-]?$/.test(line.charAt(6)))) {
    return false;
  }
  if (code.some((line) => /^ *\d{1,2} +[^\s\d*]/.test(line) && /^ {0,5}\d/.test(line))) return false;
  if (code.some((line) => /^ {7}/.test(line) && /\bPIC(?:TURE)?\s/i.test(line.slice(72)))) return false;
  // Indented free form runs past column 72 in the middle of an entry; an identification area follows a gap or a stop.
  return !code.some(
    (line) => /^ {7}/.test(line) && /\S\.\s*$/.test(line.slice(71)) && !/\.\s*$/.test(line.slice(0, 72)),
  );
}

/** Columns 8-72. A full-width character takes two, as on the host. */
function programArea(source: string): string {
  let columns = 0;
  let end = 0;
  for (; end < source.length && columns < 72; end++) columns += /[ -~\uff61-\uff9f]/.test(source[end]!) ? 1 : 2;
  // Compilers count a full-width character as 1, 2 or 3 columns, so an entry that plainly goes on is kept whole.
  if (columns > end && /\.\s*$/.test(source) && !/\.\s*$/.test(source.slice(0, end))) return source.slice(7);
  return source.slice(7, end) + ' '.repeat(Math.max(0, 72 - columns));
}

function joinContinued(lines: SourceLine[]): SourceLine[] {
  const joined: SourceLine[] = [];
  for (const line of lines) {
    const previous = joined.at(-1);
    if (!line.continues || !previous) {
      joined.push(line);
      continue;
    }
    const rest = line.text.trimStart();
    previous.text = /^["']/.test(rest) ? previous.text + rest.slice(1) : previous.text.trimEnd() + rest;
  }
  return joined;
}
