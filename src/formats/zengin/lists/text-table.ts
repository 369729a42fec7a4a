import { isUtf8 } from 'node:buffer';
import { DataError, oneLine } from '../../../platform/errors.js';
import { detectCode } from '../../records/input.js';
import { pieces } from '../../records/pieces.js';
import { readRecords } from '../../records/read-records.js';
import { guessSeparator, readCsv } from '../../tables/read-csv.js';
import type { Row } from '../../tables/table.js';
import { markedCode } from '../../text/byte-order.js';
import { parseCode, type TextCode } from '../../text/codes.js';
import { decodeText, TextError } from '../../text/text.js';
import type { Source } from '../model.js';

/** Title rows and the heading are looked for among this many rows. */
const FIRST_ROWS = 30;
const MAX_CELL_LENGTH = 4096;
const LEAST_COLUMNS = 5;

/** A CSV or tab-separated file in whichever code it was saved. */
export interface TextTable {
  separator: string;
  first: Row[];
  rows(): AsyncIterable<Row>;
}

/** Separators and digits have a NUL beside them in UTF-16. */
const isWide = (head: Buffer): boolean => /([\d,\t]\0){3}/.test(head.toString('latin1'));

export function looksDelimited(head: Buffer): boolean {
  // eslint-disable-next-line no-control-regex -- control bytes are what is looked for
  const isText = markedCode(head) !== undefined || isWide(head) || !/^.*[\0-\x06]/.test(head.toString('latin1'));
  return isText && [',', '\t', ';'].some((separator) => head.includes(separator));
}

async function codeOf(source: Source, named: string | undefined): Promise<TextCode> {
  const [head = Buffer.alloc(0)] = await take(pieces(source.chunks()), 1);
  const code = named === undefined ? (markedCode(head) ?? (isWide(head) ? 'utf-16' : undefined)) : parseCode(named);
  if (code && code !== 'binary') return code;
  try {
    return await detectCode(() => source.chunks());
  } catch (error) {
    // Half-width kana alone reads as EUC-JP too. Banks use Shift_JIS, and a wrong guess gives kanji, which names refuse.
    if (error instanceof DataError) return head.includes(0) && isUtf8(head) ? 'utf-8' : 'shift_jis';
    throw error;
  }
}

async function take<T>(items: AsyncIterable<T>, count: number): Promise<T[]> {
  const taken: T[] = [];
  for await (const item of items) if (taken.push(item) === count) break;
  return taken;
}

export async function openTextTable(source: Source, namedCode?: string): Promise<TextTable> {
  const code = await codeOf(source, namedCode);
  async function* lines(): AsyncGenerator<string> {
    let line = 0;
    for await (const records of readRecords(source.chunks(), { code, framing: { kind: 'lines' } })) {
      for (const record of records) {
        line++;
        try {
          yield decodeText(record, code);
        } catch (error) {
          if (!(error instanceof TextError)) throw error;
          const place = `${source.name}, line ${line}, column ${error.column}`;
          throw new DataError(
            oneLine(`${place}: this is not ${code}. Save the file as UTF-8, or name its code with --code.`),
          );
        }
      }
    }
  }
  const separator = guessSeparator(await take(lines(), FIRST_ROWS), 0);
  async function* rows(): AsyncGenerator<Row> {
    for await (const row of readCsv(lines(), { separator, label: source.name })) {
      if (row.cells.some((cell) => cell.length > MAX_CELL_LENGTH))
        throw new DataError(
          oneLine(
            `${source.name}, ${row.place}: a cell has more than ${MAX_CELL_LENGTH} characters. Look for a quote that is not closed.`,
          ),
        );
      // Two stray quotes, such as ditto marks, make one cell of the rows between them.
      const width = Math.max(row.cells.length, LEAST_COLUMNS);
      if (row.cells.some((cell) => cell.includes('\n') && cell.split(separator).length >= width))
        throw new DataError(
          oneLine(
            `${source.name}, ${row.place}: a cell in quotes seems to hold the next row. Remove the stray quotes.`,
          ),
        );
      if (row.cells.some((cell) => cell.trim() !== '')) yield row;
    }
  }
  return { separator, first: await take(rows(), FIRST_ROWS), rows };
}

/** The cells up to the last that holds something, but at least `least` of them. */
export function withoutPadding(cells: string[], least = 0): string[] {
  return cells.slice(0, Math.max(least, cells.findLastIndex((cell) => cell.trim() !== '') + 1));
}
