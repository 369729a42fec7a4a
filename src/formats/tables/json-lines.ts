import { type Column, EXACT_DIGITS, type Row, tableError, type TableWriter } from './table.js';

/** A column that can pass 15 digits is written as strings, so that no reader rounds it. */
export function jsonLinesWriter(columns: Column[]): TableWriter {
  const members = columns.map(({ name, digits }) => {
    const key = `${JSON.stringify(name)}:`;
    return (cell: string): string => {
      if (digits !== undefined && cell === '') return `${key}null`;
      return key + (digits !== undefined && digits <= EXACT_DIGITS ? cell : JSON.stringify(cell));
    };
  });
  return {
    start: () => [],
    row: (cells) => [`{${members.map((member, index) => member(cells[index]!)).join(',')}}`],
    end: () => [],
  };
}

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[^\s,:"{}[\]]+|[{[]/gs;

/** One flat object on each line. A number keeps the digits it was written with, and `null` is an empty cell. */
export async function* readJsonLines(lines: AsyncIterable<string>, { label }: { label: string }): AsyncGenerator<Row> {
  let line = 1;
  for await (const text of lines) {
    const place = `line ${line++}`;
    if (text.trim() === '') continue;
    if (!isObject(text))
      throw tableError(label, place, 'this is not a JSON object. Write one whole object on each line');
    // JSON.parse has checked the syntax, but it rounds long numbers and hides repeated keys.
    const tokens = text.match(TOKEN)!;
    const row = { place, keys: [] as string[], cells: [] as string[] };
    for (let at = 1; at < tokens.length; at += 2) {
      const key = JSON.parse(tokens[at]!) as string;
      const value = tokens[at + 1]!;
      if (/^[{[tf]/.test(value)) {
        throw tableError(label, place, `"${key}" is not a string, a number or null. Give it one of those`);
      }
      row.keys.push(key);
      row.cells.push(value.startsWith('"') ? (JSON.parse(value) as string) : value === 'null' ? '' : value);
    }
    yield row;
  }
}

function isObject(text: string): boolean {
  try {
    JSON.parse(text);
    return text.trimStart().startsWith('{');
  } catch {
    return false;
  }
}
