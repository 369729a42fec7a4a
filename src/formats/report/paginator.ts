import { DataError } from '../../platform/errors.js';
import { type Form, isTall, type Line, type Page, type Run } from './page.js';
import type { Print } from './readers/reader.js';
import type { ReportLayout } from './report.schema.js';
import { TextCodes } from './text-codes.js';

/** Far above any real use of overprinting; it bounds the memory of a page. */
const MAX_LINES_ON_PAGE = 2000;

type Edge = 'header' | 'footer';
type Text = Required<Omit<Line, 'line'>>;

const heightOf = (runs: Run[] | undefined): number =>
  runs?.length ? (runs.some(({ size }) => isTall(size)) ? 2 : 1) : 0;

/** Normalisation (帳票形式正規化): absolute moves, headers, footers and overflow all become lines on pages. */
export class Paginator {
  private readonly codes: TextCodes;
  private body: Line[] = [];
  /** The line last moved to; 0 on a page that has had no move. */
  private position = 0;
  /** The last line that holds ink, the lower half of tall characters included. */
  private inked = 0;
  /** A record asked for this page, so it counts even if it stays blank. */
  private asked = false;
  /** Blank pages wait for a later page with text, so that a report does not end with them. */
  private blanks = 0;
  private pages = 0;
  private readonly edges: Partial<Record<Edge, Text>> = {};
  /** Came when the body of this page already held its line. */
  private late: Partial<Record<Edge, Text>> = {};
  private ready: { blanks: number; lines: Line[] }[] = [];

  constructor(
    private readonly layout: ReportLayout,
    private readonly form: Form,
  ) {
    this.codes = new TextCodes(layout, form);
  }

  get hasPages(): boolean {
    return this.ready.length > 0;
  }

  /** Throws a `DataError` without the place. */
  add(print: Print, record: number): void {
    const runs = this.codes.runsOf(print.text);
    if (print.move === 'header' || print.move === 'footer') return this.setEdge(print.move, { record, runs });
    const height = heightOf(runs);
    if (print.move === 'page') {
      this.turn(this.asked);
      this.asked = true;
    }
    const line =
      print.move === 'line' ? this.goTo(print.count, height) : this.feed('count' in print ? print.count : 1, height);
    this.position = line;
    if (height === 0) return;
    this.inked = Math.max(this.inked, line + height - 1);
    if (this.body.push({ line, record, runs }) > MAX_LINES_ON_PAGE)
      throw new DataError(`more than ${MAX_LINES_ON_PAGE} records are printed on one page. Check their line feeds.`);
  }

  /** Returns the record of a header or footer that found no page, if any. */
  end(): number | undefined {
    const lost = this.late.header ?? this.late.footer;
    this.turn(false);
    return lost?.record;
  }

  /** The pages that are complete. */
  *take(): Generator<Page> {
    for (const { blanks, lines } of this.ready.splice(0)) {
      for (let count = 0; count < blanks; count++) yield { number: ++this.pages, lines: [] };
      yield { number: ++this.pages, lines };
    }
  }

  private get top(): number {
    return Math.max(this.layout.firstLine ?? 0, heightOf(this.edges.header?.runs) + 1);
  }

  /** The last line that the footer leaves free. */
  private get floor(): number {
    return this.form.lines - heightOf(this.edges.footer?.runs);
  }

  private get bottom(): number {
    return Math.min(this.layout.lastLine || this.form.lines, this.floor);
  }

  private feed(count: number, height: number): number {
    const lowest = (line: number): number => line + Math.max(height, 1) - 1;
    let line = this.position === 0 ? this.top + Math.max(count, 1) - 1 : this.position + count;
    if (count > 0) line = Math.max(line, this.top);
    if (height > 0 && line === this.inked && line !== this.body.at(-1)?.line) line++;
    if (lowest(line) <= (count === 0 && this.position > 0 ? this.floor : this.bottom)) return line;
    this.turn(this.position > 0);
    if (lowest(this.top) <= this.bottom) return this.top;
    throw new DataError('HOF, FF1, the header and the footer leave no room for the line. Raise LINE or FF1.');
  }

  private goTo(line: number, height: number): number {
    const underTall = height > 0 && line === this.inked && line !== this.body.at(-1)?.line;
    if (line < this.position && line > 0) this.turn(true);
    else if (underTall) return this.feed(line - this.position, height);
    const first = heightOf(this.edges.header?.runs) + 1;
    const last = this.floor - Math.max(height, 1) + 1;
    if (line >= first && line <= last) return line;
    throw new DataError(
      `line ${line} is asked for, but the text fits on lines ${first} to ${last}. Correct it, or LINE.`,
    );
  }

  private setEdge(edge: Edge, text: Text): void {
    const height = heightOf(text.runs);
    const taken =
      edge === 'header' ? (this.body[0]?.line ?? Infinity) <= height : this.inked > this.form.lines - height;
    delete this.late[edge];
    (taken ? this.late : this.edges)[edge] = text;
  }

  private turn(keepBlank: boolean): void {
    const { header, footer } = this.edges;
    const lines = this.body;
    if (lines.length > 0 || (keepBlank && (header?.runs.length || footer?.runs.length))) {
      if (header?.runs.length) lines.unshift({ line: 1, ...header });
      if (footer?.runs.length) lines.push({ line: this.floor + 1, ...footer });
      this.ready.push({ blanks: this.blanks, lines });
      this.blanks = 0;
    } else if (keepBlank) this.blanks++;
    Object.assign(this.edges, this.late);
    [this.body, this.late, this.position, this.inked, this.asked] = [[], {}, 0, 0, false];
  }
}
