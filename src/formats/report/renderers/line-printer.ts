import { isTall, isWide, type Line, type Page, type Rule, type Run, type Size } from '../page.js';
import { endOf, pitchOf } from '../runs.js';
import { PrinterCharacters } from './jis.js';
import type { RenderContext, Renderer } from './renderer.js';

/** How one printer language spells each thing. Bytes are strings, of one character for each. */
export interface Language {
  jis: 1978 | 1983;
  tallFeed: number;
  /** Its kanji pitch is not confirmed, so the position is given again after kanji. */
  repositions: boolean;
  reset: string;
  setup: string;
  finish: string;
  kanjiIn: string;
  kanjiOut: string;
  formFeed: string;
  position(column: number): string;
  size(from: Size, to: Size): string;
  rule(from: Rule | undefined, to: Rule | undefined): string;
  kanjiFont(width: number, points: number | undefined, pointsBefore: number | undefined): string;
}

/** Fills up a command or a kanji that was cut in two. What is left of it only returns the carriage. */
const PADDING = '\r'.repeat(8);

const bytesOf = (text: string): Buffer => Buffer.from(text, 'latin1');

/** A printer that takes a page line by line. Every line leaves it in its usual state, so any sheet can come first. */
export class LinePrinter implements Renderer {
  readonly closing: Buffer;
  private readonly ending: Buffer;
  private readonly characters: PrinterCharacters;
  private state: { kanji: boolean; size: Size; rule?: Rule; kanjiWidth: number; points?: number };

  constructor(
    private readonly language: Language,
    private readonly context: RenderContext,
  ) {
    this.characters = new PrinterCharacters(context, language.jis);
    this.state = { kanji: false, size: 'normal', kanjiWidth: context.form.kanjiWidth };
    this.ending = Buffer.concat([context.sequences[9], bytesOf(this.ifSetUp(language.finish))]);
    const usual =
      language.kanjiOut +
      language.size('double', 'normal') +
      language.rule('under', undefined) +
      language.rule('over', undefined);
    const eject = context.output.formFeed === 'before' ? '' : language.formFeed;
    this.closing = Buffer.concat([bytesOf(PADDING + usual + eject), this.ending]);
  }

  has(character: string): boolean {
    return this.characters.has(character);
  }

  start(): Buffer {
    const { sequences } = this.context;
    const { reset, setup } = this.language;
    return Buffer.concat([bytesOf(this.ifSetUp(reset)), sequences[0], bytesOf(this.ifSetUp(setup)), sequences[1]]);
  }

  sheet({ lines }: Page): Buffer {
    const { form, output } = this.context;
    const tallFeed = output.tallFeed ?? this.language.tallFeed;
    let bytes = '';
    let at = 1;
    // What the next line feed adds by itself.
    let extra = 0;
    for (const line of lines) {
      if (line.line > at) [bytes, at, extra] = [bytes + '\n'.repeat(Math.max(1, line.line - at - extra)), line.line, 0];
      bytes += `${this.line(line)}\r`;
      if (line.runs.some(({ size }) => isTall(size))) extra = tallFeed;
    }
    // A line feed on the last line would turn the page, and the form feed would then waste the next.
    if (lines.length > 0 && at + extra < form.lines) bytes += '\n';
    const { formFeed } = this.language;
    return bytesOf(output.formFeed === 'before' ? formFeed + bytes : bytes + formFeed);
  }

  end(): Buffer {
    return this.ending;
  }

  private ifSetUp(bytes: string): string {
    return this.context.output.setup === false ? '' : bytes;
  }

  private line({ runs }: Line): string {
    // The parameters of the application's own commands count as text, so no position on such a line is known.
    const repositions = this.language.repositions && !runs.some(({ raw }) => raw);
    let bytes = '';
    let column = 1;
    for (const run of runs) {
      const gap = run.column - column;
      if (!Number.isInteger(gap) || (repositions && this.state.kanji))
        bytes += this.enter({}) + this.language.position(run.column);
      else if (gap > 0) bytes += this.enter({}) + ' '.repeat(gap);
      bytes += run.raw ? this.enter({ ...this.state, kanji: undefined }) + run.text : this.enter(run) + this.spell(run);
      column = endOf(run);
    }
    return bytes + this.enter({}) + this.font(this.context.form.kanjiWidth, undefined);
  }

  private enter({ kanji, size = 'normal', rule }: Pick<Run, 'kanji' | 'size' | 'rule'>): string {
    const { language, state } = this;
    let bytes = state.kanji && !kanji ? language.kanjiOut : '';
    if (size !== state.size) bytes += language.size(state.size, size);
    // In ESC/P a change of size also ends the underline of kanji.
    if (rule !== state.rule || (rule && size !== state.size)) bytes += language.rule(state.rule, rule);
    if (kanji && !state.kanji) bytes += language.kanjiIn;
    [state.kanji, state.size, state.rule] = [kanji === true, size, rule];
    return bytes;
  }

  private font(width: number, points: number | undefined): string {
    const { state } = this;
    if (width === state.kanjiWidth && points === state.points) return '';
    const bytes = this.language.kanjiFont(width, points, state.points);
    [state.kanjiWidth, state.points] = [width, points];
    return bytes;
  }

  private spell(run: Run): string {
    if (!run.kanji && /^[ -~]*$/.test(run.text)) return run.text;
    let bytes = run.kanji ? this.font(pitchOf(run) / (isWide(run.size) ? 2 : 1), run.points) : '';
    for (const character of run.text) {
      const code = this.characters.codeOf(character);
      bytes += run.kanji ? String.fromCharCode(code >> 8, code & 0xff) : String.fromCharCode(code);
    }
    return bytes;
  }
}
