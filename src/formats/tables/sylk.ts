import { DataError } from '../../platform/errors.js';
import { type Column, EXACT_DIGITS, ROUNDED, MAX_ROW_LENGTH, type Row, tableError, type TableWriter } from './table.js';

const MAX_ROWS = 1_048_576;
const MAX_COLUMNS = 16_384;

// ESC, then each half of the character's byte: the high half plus 0x20, the low half plus 0x30.
const ESCAPES = [
  ['\n', '\x1b :'],
  ['\r', '\x1b ='],
] as const;

function quote(text: string): string {
  return `"${ESCAPES.reduce((done, [char, escape]) => done.replaceAll(char, escape), text.replaceAll(';', ';;'))}"`;
}

/** Text stays text in SYLK, so leading zeros survive and nothing runs as a formula. */
export function sylkWriter(columns: Column[]): TableWriter {
  let y = 0;
  const row = (values: string[]): string[] => {
    if (++y > MAX_ROWS) throw new DataError(`A sheet holds ${MAX_ROWS} rows, and there are more. Use TYPE=CSV.`);
    return values.map((value, index) => `C;Y${y};X${index + 1};K${value}`);
  };
  const isExact = (cell: string, index: number): boolean =>
    columns[index]!.digits !== undefined && cell !== '' && cell.replace(/\D/g, '').length <= EXACT_DIGITS;
  return {
    start: (heading) => ['ID;PZashiki;N;E', ...(heading ? row(columns.map((column) => quote(column.name))) : [])],
    row: (cells) => row(cells.map((cell, index) => (isExact(cell, index) ? cell : quote(cell)))),
    end: () => ['E'],
  };
}

/** Takes the value of each cell, as last calculated. A row has no cells after its last filled one. */
export async function* readSylk(lines: AsyncIterable<string>, { label }: { label: string }): AsyncGenerator<Row> {
  let [line, x, y, rowY, length] = [0, 1, 1, 0, 0];
  let row: Row | undefined;
  let state: 'before' | 'inside' | 'after' = 'before';
  const fail = (problem: string): Error => tableError(label, `line ${line}`, problem);

  for await (const text of lines) {
    line++;
    if (text.trim() === '') continue;
    if (state === 'after') throw fail('there is more after the end of the sheet. Convert each SYLK file on its own');
    const [type, ...parts] = text.match(/(?:[^;]+|;;)+/g) ?? [];
    if (state === 'before' && type !== 'ID') throw fail('this is not SYLK, which starts with "ID;P". Check TYPE');
    state = type?.trim() === 'E' ? 'after' : 'inside';
    if (type !== 'C' && type !== 'F') continue;

    // A position holds until the next one, and format records move it too.
    let value: string | undefined;
    for (const part of parts) {
      if (part.startsWith('X')) x = Number(part.slice(1));
      else if (part.startsWith('Y')) y = Number(part.slice(1));
      else if (part.startsWith('K') && type === 'C') value = part.slice(1).replaceAll(';;', ';');
    }
    if (value === undefined) {
      if (type === 'C' && parts.some((part) => part.startsWith('E'))) {
        throw fail('a formula has no value. Open the file in a spreadsheet and save it again');
      }
      continue;
    }
    if (!(Number.isInteger(x) && x >= 1 && x <= MAX_COLUMNS && Number.isInteger(y) && y >= 1)) {
      throw fail('the position of the cell is not valid. Save the file again');
    }
    if (y < rowY) throw fail('the cells are not in the order of their rows. Save the file again from a spreadsheet');
    if (y > rowY || !row) {
      if (row) yield row;
      row = { place: `row ${y}`, cells: [] };
      [rowY, length] = [y, 0];
    }
    if ((length += value.length) > MAX_ROW_LENGTH)
      throw fail(`the row passes ${MAX_ROW_LENGTH} characters. Shorten it`);
    if (value.startsWith('#')) throw fail(`row ${y}, column ${x} holds the error ${value}. Correct the sheet`);
    if (row.cells[x - 1]) throw fail(`row ${y}, column ${x} has two values. Save the file again`);
    if (ROUNDED.test(value)) row.rounded ??= x - 1;
    while (row.cells.length < x) row.cells.push('');
    row.cells[x - 1] = unquote(value, fail);
  }
  if (state === 'inside') throw fail('the sheet has no end record "E". The file is cut short; get it again');
  if (row) yield row;
}

function unquote(value: string, fail: (problem: string) => Error): string {
  if (!value.startsWith('"')) return value;
  if (value.length < 2 || !value.endsWith('"')) throw fail('a quote is not closed. Write ";" inside a text as ";;"');
  return ESCAPES.reduce((done, [char, escape]) => done.replaceAll(escape, char), value.slice(1, -1));
}
