import { type Fault, messageOf, oneLine, ZashikiError } from '../platform/errors.js';

const EXIT_CODES: Partial<Record<Fault, number>> = { usage: 2, unreachable: 3, unauthorized: 3, forbidden: 3 };
const LEVELS: Record<string, number> = { E: 1, W: 2, N: 3 };
const PROGRESS_MS = 500;

export const asZashikiError = (error: unknown): ZashikiError =>
  error instanceof ZashikiError ? error : new ZashikiError('failed', messageOf(error));

export const exitCodeOf = (error: ZashikiError): number => EXIT_CODES[error.fault] ?? 1;

export const mebibytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MiB`;

/** Console messages and progress, on standard error. */
export class Messages {
  /** MSGLVL */
  level = 3;
  private shownAt = process.uptime() * 1000;
  private progressShown = false;

  constructor(private readonly macro: string) {}

  /** The fourth letter of the ID says whether it is an error, a warning or a normal message. */
  say(id: string, text: string): void {
    if (LEVELS[id.charAt(3)]! > this.level) return;
    this.endProgress();
    process.stderr.write(`${id} ${this.macro} ${oneLine(text)}\n`);
  }

  fail(error: ZashikiError): void {
    this.say(`AZXE0${exitCodeOf(error)}`, `STATUS=${error.status} ${error.message}`);
  }

  progress(text: () => string): void {
    if (!process.stderr.isTTY || this.level < 3 || process.uptime() * 1000 - this.shownAt < PROGRESS_MS) return;
    this.shownAt = process.uptime() * 1000;
    this.progressShown = true;
    process.stderr.write(`\r\x1b[K${this.macro} ${text()}`);
  }

  endProgress(): void {
    if (this.progressShown) process.stderr.write('\r\x1b[K');
    this.progressShown = false;
  }
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value));
}

/** Columns of a terminal: kanji and full-width forms take two. */
function widthOf(text: string): number {
  return text.replace(/[\u2e80-\ud7a3\uf900-\ufaff\uff00-\uff60\uffe0-\uffe6]/g, '..').length;
}

export type Cell = string | number | null | undefined;

export function printTable(rows: Cell[][]): void {
  const texts = rows.map((row) => row.map((cell) => oneLine(String(cell ?? '-'))));
  const widths = (texts[0] ?? []).map((_, column) =>
    texts.reduce((most, row) => Math.max(most, widthOf(row[column] ?? '')), 0),
  );
  const lines = texts.map((row) =>
    row
      .map((text, column) => text + ' '.repeat(widths[column]! - widthOf(text)))
      .join('  ')
      .trimEnd(),
  );
  if (lines.length > 0) print(lines.join('\n'));
}
