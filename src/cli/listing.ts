import { wallTime } from '../platform/clock.js';
import { UsageError } from '../platform/errors.js';
import { type Cell, print, printTable } from './console.js';

export interface JsonFlag {
  json?: boolean;
}

export function localTime(iso: string | null): string | null {
  const timeZone = process.env.ZASHIKI_TZ || 'Asia/Tokyo';
  try {
    return iso && wallTime(Date.parse(iso), timeZone);
  } catch {
    throw new UsageError('ZASHIKI_TZ must be a time zone such as Asia/Tokyo.');
  }
}

export interface ListFlags extends JsonFlag {
  csv?: boolean;
}

/** Prints page by page, so that a list of any length takes little memory. */
export async function printPages<T>(
  pages: AsyncIterable<T[]>,
  { json, csv }: ListFlags,
  headings: string[],
  cells: (item: T) => Cell[],
): Promise<void> {
  if (json && csv) throw new UsageError('--json and --csv exclude each other. Keep one.');
  const printRows = csv ? await csvPrinter() : printTable;
  let first = true;
  for await (const page of pages) {
    if (json) process.stdout.write((first ? '[' : ',') + page.map((item) => JSON.stringify(item)).join(','));
    else printRows([...(first ? [headings] : []), ...page.map(cells)]);
    first = false;
  }
  if (json) print(first ? '[]' : ']');
  else if (first) printRows([headings]);
}

/** For Excel: a byte-order mark, CRLF, and no cell that it would run as a formula. */
async function csvPrinter(): Promise<(rows: Cell[][]) => void> {
  const { safeCsvRow } = await import('../formats/tables/write-csv.js');
  let mark = '\ufeff';
  return (rows) => {
    process.stdout.write(mark + rows.map((row) => `${safeCsvRow(row.map((cell) => String(cell ?? '')))}\r\n`).join(''));
    mark = '';
  };
}

/** The fields of one record, a line each. */
export function printFields(record: object): void {
  const shown = Object.entries(record).filter(
    ([name, value]) => name !== 'cursor' && value !== null && String(value) !== '',
  );
  printTable(
    shown.map(([name, value]) => [
      name,
      name.endsWith('At')
        ? localTime(value as string)
        : typeof value === 'object'
          ? JSON.stringify(value)
          : String(value),
    ]),
  );
}
