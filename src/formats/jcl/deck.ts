import { UsageError } from '../../platform/errors.js';
import { type MacroName, MACROS } from './commands.js';
import { type Assignment, parseAssignments } from './syntax.js';
import { within } from './values.js';

export interface DeckStep {
  line: number;
  macro: MacroName;
  assignments: Assignment[];
}

/** The lines between `¥INPUT name;` and `¥ENDINPUT;`. */
export interface DeckInput {
  line: number;
  name: string;
  text: string;
}

export interface Deck {
  steps: DeckStep[];
  inputs: DeckInput[];
}

const STATEMENT_START = /^\s*[¥￥\\]([a-z][a-z0-9]*)(?=[\s,;]|$)/i;
const END_OF_INPUT = /^\s*[¥￥\\]ENDINPUT\b\s*;?/i;
const isRemark = (line: string): boolean => /^\s*(#|\/\/\*|$)/.test(line);

/** Reads a deck of `¥AZ…;` macros. A statement that is not one of them is refused, with every other such statement. */
export function parseDeck(text: string, name: string): Deck {
  const lines = text.split('\n');
  const deck: Deck = { steps: [], inputs: [] };
  const foreign: string[] = [];
  const fail = (line: number, message: string): never => {
    throw new UsageError(`${name} line ${line}: ${message}`);
  };

  for (let at = 0; at < lines.length;) {
    if (isRemark(lines[at]!) || /^\s*;\s*$/.test(lines[at]!)) {
      at++;
      continue;
    }
    const line = at + 1;
    const start =
      STATEMENT_START.exec(lines[at]!) ??
      fail(line, 'a statement must start with ¥ and its name, and a comment with #.');
    const verb = start[1]!.toUpperCase();

    let body = '';
    lines[at] = lines[at]!.slice(start[0].length);
    for (;;) {
      const end = endOfStatement(lines[at]!);
      body += ` ${lines[at]!.slice(0, end)}`;
      if (end !== undefined) {
        lines[at] = lines[at]!.slice(end + 1);
        break;
      }
      do at++;
      while (at < lines.length && isRemark(lines[at]!));
      if (at === lines.length || STATEMENT_START.test(lines[at]!))
        fail(line, `¥${verb} lacks its closing semicolon, or a closing quote.`);
    }

    const macro = verb.slice('AZ'.length).toLowerCase();
    const read = (): Assignment[] => within(`${name} line ${line}`, () => parseAssignments(body));
    if (verb.startsWith('AZ') && Object.hasOwn(MACROS, macro))
      deck.steps.push({ line, macro: macro as MacroName, assignments: read() });
    else if (verb !== 'INPUT') foreign.push(`¥${verb} (line ${line})`);
    else {
      const [label] = read();
      if (!label || label.value !== undefined) fail(line, '¥INPUT needs a name, as in ¥INPUT SENDPRM;');
      if (lines[at]!.trim() !== '') fail(at + 1, 'the data of ¥INPUT starts on the next line.');
      const end = lines.findIndex((candidate, index) => index > at && END_OF_INPUT.test(candidate));
      if (end < 0) fail(line, '¥INPUT has no ¥ENDINPUT at the start of a line.');
      deck.inputs.push({
        line,
        name: label!.key,
        text: lines
          .slice(at + 1, end)
          .map((data) => `${data}\n`)
          .join(''),
      });
      lines[end] = lines[end]!.replace(END_OF_INPUT, '');
      at = end;
    }
  }

  if (foreign.length > 0) {
    const known = Object.keys(MACROS)
      .map((macro) => `¥AZ${macro.toUpperCase()}`)
      .join(', ');
    throw new UsageError(
      `${name}: cannot run ${foreign.slice(0, 20).join(', ')}. A deck may hold ${known} and ¥INPUT; move the rest to a script.`,
    );
  }
  if (deck.steps.length === 0) throw new UsageError(`${name} holds no ¥AZ… macro.`);
  return deck;
}

function endOfStatement(line: string): number | undefined {
  let quoted = false;
  for (let at = 0; at < line.length; at++) {
    if (line[at] === "'") quoted = !quoted;
    else if (line[at] === ';' && !quoted) return at;
  }
  return undefined;
}

/** The input of this name that a step means: the one right after it, as the manual writes them, else the last before. */
export function inputFor(deck: Deck, step: DeckStep, name: string): DeckInput | undefined {
  const named = deck.inputs.filter((input) => input.name === name.toUpperCase());
  const nextStep = deck.steps.find((other) => other.line > step.line)?.line ?? Infinity;
  const following = named.find((input) => input.line >= step.line);
  return following && following.line < nextStep
    ? following
    : (named.findLast((input) => input.line < step.line) ?? following);
}
