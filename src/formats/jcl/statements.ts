import { UsageError } from '../../platform/errors.js';
import { type Assignment, parseAssignments } from './syntax.js';
import { within } from './values.js';

export interface Statement {
  line: number;
  assignments: Assignment[];
}

/** The `//SEND` or `//RECV` statements of a PARFILE. Each runs on to the next; `//*` and `#` start a comment line. */
export function parseStatements(text: string, verb: 'SEND' | 'RECV', name: string): Statement[] {
  const found: { line: number; text: string }[] = [];
  text.split('\n').forEach((raw, index) => {
    const line = raw.trim();
    if (line === '' || line.startsWith('#') || line.startsWith('//*')) return;
    const start = /^\/\/([a-z]*)/i.exec(line);
    const current = found.at(-1);
    if (start?.[1]?.toUpperCase() === verb) found.push({ line: index + 1, text: line.slice(start[0].length) });
    else if (!start && current) current.text += ` ${line}`;
    else
      throw new UsageError(`${name} line ${index + 1}: a statement must start with //${verb}, and a comment with #.`);
  });
  if (found.length === 0) throw new UsageError(`${name} holds no //${verb} statement.`);
  return found.map(({ line, text }) => ({
    line,
    assignments: within(`${name} line ${line}`, () => parseAssignments(text.replace(/;$/, ''))),
  }));
}
