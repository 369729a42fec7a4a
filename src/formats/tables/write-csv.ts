import { stringify } from 'csv-stringify/sync';
import { type Column, isNumeral, ROUNDED, type TableWriter } from './table.js';

export interface CsvOptions {
  /** Default: a comma. */
  separator?: string;
  /** Put `'` before a cell that a spreadsheet would run as a formula. Plain numbers such as -5 stay as they are. */
  safe?: boolean;
}

const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

/** One row of CSV, without its line end. */
export function csvRow(cells: readonly string[], { separator = ',', safe = false }: CsvOptions = {}): string {
  const values = safe ? cells.map((cell) => (FORMULA.test(cell) && !isNumeral(cell) ? `'${cell}` : cell)) : cells;
  // Quotes tell a row of empty values from a blank row, and text such as 1E+10 from a number that lost its digits.
  if (values.every((cell) => cell === '')) return values.map(() => '""').join(separator);
  const plain = (cell: string): boolean =>
    !/["\r\n\ufeff]/.test(cell) && !cell.includes(separator) && !ROUNDED.test(cell);
  if (values.every(plain)) return values.join(separator);
  return stringify([values], { delimiter: separator, eof: false, quoted_match: [/[\r\n\ufeff]/, ROUNDED] });
}

/** For CSV that people open, such as listings and downloads. */
export function safeCsvRow(cells: readonly string[]): string {
  return csvRow(cells, { safe: true });
}

export function csvWriter(columns: Column[], options: CsvOptions): TableWriter {
  const names = columns.map((column) => column.name);
  return {
    start: (heading) => (heading ? [csvRow(names, options)] : []),
    row: (cells) => [csvRow(cells, options)],
    end: () => [],
  };
}
