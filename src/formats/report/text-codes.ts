import { DataError, oneLine, UsageError } from '../../platform/errors.js';
import type { Form, Run } from './page.js';
import type { Font, ReportCodes, ReportLayout } from './report.schema.js';
import { addRuns, endOf, type Style } from './runs.js';

// No description of the host's own codes is public. These start with DC2, which every code has, and a site may
// replace each of them.
const COLUMN_MARK = '\x12C';
const RULE_MARKS = { under: '\x12U1', over: '\x12O1', none: '\x12U0' };
const FONT_MARKS: Record<Font | 'normal', string> = {
  normal: '\x12F00',
  'KM-7P': '\x12F07',
  'KM-9P': '\x12F09',
  'KM-12P': '\x12F12',
  'KM-18P': '\x12F18',
  'KM-24P': '\x12F24',
  'KMF-18P': '\x12W18',
  'KMF-24P': '\x12W24',
  'KMT-12P': '\x12T12',
  'KMT-18P': '\x12T18',
};

/** `size` holds under `F` and `A`, the rest under `A` alone. 18 points is twice the narrow pitch. */
const FONT_STYLES: Record<Font, Style> = {
  'KM-7P': { kanjiWidth: 1.5, points: 7 },
  'KM-9P': { kanjiWidth: 1.5, points: 9 },
  'KM-12P': { kanjiWidth: 2 },
  'KM-18P': { kanjiWidth: 1.5, size: 'double' },
  'KM-24P': { kanjiWidth: 2, size: 'double' },
  'KMF-18P': { kanjiWidth: 1.5, size: 'wide' },
  'KMF-24P': { kanjiWidth: 2, size: 'wide' },
  'KMT-12P': { kanjiWidth: 2, size: 'tall' },
  'KMT-18P': { kanjiWidth: 1.5, size: 'tall' },
};

const TAB_COLUMNS = 8;
/** A space at the end of a record may be a parameter of the application's last printer command. */
const LONGEST_PARAMETERS = 3;

type Action = { column: true } | { style: Partial<Style> };

/** Turns the text of a record, with its column, font and rule codes, into runs. */
export class TextCodes {
  private readonly actions = new Map<string, Action>();
  private readonly marks: RegExp;
  private readonly safe: boolean;

  constructor(
    { editMode = 'N', codes = {} }: ReportLayout,
    private readonly form: Form,
  ) {
    this.safe = editMode === 'S';
    this.define(codes.column ?? COLUMN_MARK, { column: true });
    for (const [rule, mark] of entriesOf(RULE_MARKS, codes.rules))
      this.define(mark, { style: { rule: rule === 'none' ? undefined : rule } });
    for (const [font, mark] of entriesOf<keyof NonNullable<ReportCodes['fonts']>>(FONT_MARKS, codes.fonts)) {
      const asked = font === 'normal' ? undefined : FONT_STYLES[font];
      const used = editMode === 'A' ? asked : editMode === 'F' ? { size: asked?.size } : undefined;
      this.define(mark, { style: { size: undefined, points: undefined, kanjiWidth: form.kanjiWidth, ...used } });
    }
    const longestFirst = [...this.actions.keys()].sort((one, other) => other.length - one.length);
    this.marks = new RegExp(`(${longestFirst.map((mark) => mark.replace(/[^\w]/g, escapeUnit)).join('|')})`);
  }

  /** Each record starts in the normal font, without a rule. */
  runsOf(text: string): Run[] {
    const runs: Run[] = [];
    let style: Style = { kanjiWidth: this.form.kanjiWidth };
    let column = 1;
    // Text and marks alternate.
    const parts = composed(text).split(this.marks);
    for (let index = 0; index < parts.length; index += 2) {
      const mark = parts[index - 1];
      const action = mark === undefined ? undefined : this.actions.get(mark);
      let part = parts[index]!;
      if (action && 'style' in action) style = { ...style, ...action.style };
      else if (action) {
        const fault = faultOfColumn(part, runs);
        if (!fault) [column, part] = [Number(part.slice(0, 3)), part.slice(3)];
        else if (this.safe) part = mark + part;
        else throw new DataError(`${fault}. Correct it, or give EMODE=S to print such codes as spaces.`);
      }
      const next = this.actions.get(parts[index + 1] ?? '');
      // Padding is no text: it neither overfills the line, nor lengthens a rule that was left open.
      if (next ? 'column' in next && !style.rule : true) part = this.unpadded(part);
      column = this.add(runs, part, column, style);
    }
    this.checkWidth(runs);
    return runs;
  }

  private define(mark: string, action: Action): void {
    if (this.actions.has(mark))
      throw new UsageError(`The report code "${oneLine(mark)}" has two meanings. Give each its own in codes.`);
    this.actions.set(mark, action);
  }

  private unpadded(text: string): string {
    const { length } = text.trimEnd();
    // `addCommands` looks at the spaces after a command.
    return !this.safe && /[^\P{Cc}\t]/u.test(text) ? text : text.slice(0, length);
  }

  private add(runs: Run[], text: string, column: number, style: Style): number {
    if (!/\p{Cc}/u.test(text)) return addRuns(runs, text, column, style);
    if (this.safe) return addRuns(runs, text.replace(/\p{Cc}/gu, ' '), column, style);
    if (/[^\P{Cc}\t]/u.test(text)) return addCommands(runs, text, column, style);
    for (const [index, cell] of text.split('\t').entries()) {
      if (index > 0) column = (Math.floor((column - 1) / TAB_COLUMNS) + 1) * TAB_COLUMNS + 1;
      column = addRuns(runs, cell, column, style);
    }
    return column;
  }

  private checkWidth(runs: Run[]): void {
    const last = runs.findLast((run) => !run.raw);
    const width = last ? endOf(last) - 1 : 0;
    if (width <= this.form.columns) return;
    throw new DataError(
      `the line is ${width} columns wide, and the form has ${this.form.columns}. Shorten it, or raise COLUMNS.`,
      'LNERR',
    );
  }
}

function entriesOf<K extends string>(ours: Record<K, string>, site?: Partial<Record<K, string>>): [K, string][] {
  return (Object.keys(ours) as K[]).map((key) => [key, site?.[key] ?? ours[key]]);
}

const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** macOS writes が as か and a mark. Normalising the whole text would also change the look of some kanji. */
function composed(text: string): string {
  return text.replace(/.[\u0300-\u036f\u3099\u309a]/g, (pair) => pair.normalize());
}

function faultOfColumn(after: string, runs: Run[]): string | undefined {
  const digits = after.slice(0, 3);
  if (!/^(?!000)\d{3}$/.test(digits)) return `a column code is followed by "${oneLine(digits)}", not by 001 to 999`;
  const reached = runs.length > 0 ? endOf(runs.at(-1)!) : 1;
  return Number(digits) < reached ? `a column code goes back to ${Number(digits)} from ${reached}` : undefined;
}

function addCommands(runs: Run[], text: string, column: number, style: Style): number {
  const end = addRuns(runs, text, column, style);
  const last = runs.at(-1)!;
  const spaces = /\p{Cc}[^\p{Cc} ]{0,2}( +)$/u.exec(text)?.[1]?.slice(0, LONGEST_PARAMETERS);
  if (spaces && !style.rule) runs.push({ column: endOf(last), width: 0, text: spaces, raw: true });
  return end;
}
