import { CsvError, parse } from 'csv-parse';
import { ROUNDED, MAX_ROW_LENGTH, type Row, tableError } from './table.js';

const BATCH_LENGTH = 32 * 1024;

/** The separator that gives one of the first lines the expected number of cells, else the most frequent one. */
export function guessSeparator(lines: string[], columns: number): string {
  const declared = /^sep=(.)$/i.exec(lines[0] ?? '')?.[1];
  if (declared) return declared;
  // With one column nothing separates, and a semicolon or a tab is data.
  if (columns === 1) return ',';
  const unquoted = lines
    .join('\n')
    .replace(/"[^"]*"/g, '')
    .split('\n');
  const scores = [',', '\t', ';'].map((separator) => {
    const counts = unquoted.map((line) => line.split(separator).length);
    const fitting = counts.filter((count) => count === columns).length;
    return { separator, fitting, total: counts.reduce((sum, count) => sum + count, 0) };
  });
  return scores.sort((a, b) => b.fitting - a.fitting || b.total - a.total)[0]!.separator;
}

/** Leaves out blank rows, which a spreadsheet saves as bare separators. A line break in a cell becomes LF. */
export async function* readCsv(
  lines: AsyncIterable<string>,
  { separator, label }: { separator: string; label: string },
): AsyncGenerator<Row> {
  let line = 1;
  let rows: Row[] = [];
  const take = ({ record: cells, raw }: { record: string[]; raw: string }): null => {
    const blank = !raw.includes('"') && cells.every((cell) => /^[ \t]*$/.test(cell));
    if (!blank && !(line === 1 && /^sep=.\n$/i.test(raw))) {
      const rounded = cells.findIndex((cell) => ROUNDED.test(cell) && !raw.includes(`"${cell}"`));
      rows.push({ place: `line ${line}`, cells, rounded: rounded < 0 ? undefined : rounded });
    }
    for (let at = raw.indexOf('\n'); at >= 0; at = raw.indexOf('\n', at + 1)) line++;
    return null;
  };
  const parser = parse({
    delimiter: separator,
    record_delimiter: '\n',
    relax_column_count: true,
    max_record_size: MAX_ROW_LENGTH,
    raw: true,
    // The library's types do not know that `raw` changes what the callback is given.
    on_record: (record) => take(record as unknown as { record: string[]; raw: string }),
  });
  // Errors arrive through the callbacks below.
  parser.on('error', () => undefined);

  // Until the first quote, splitting gives the same cells several times as fast.
  let plain = true;
  async function* feed(text: string, last: boolean): AsyncGenerator<Row> {
    let error: unknown;
    if ((plain &&= text.length < 2 * BATCH_LENGTH && !text.includes('"')))
      for (const row of text.split('\n').slice(0, -1)) take({ record: row.split(separator), raw: `${row}\n` });
    else {
      error = await new Promise<unknown>((done) => parser.write(text, done));
      if (last && !error) error = await new Promise<unknown>((done) => parser.end(done));
    }
    const parsed = rows;
    rows = [];
    yield* parsed;
    if (error) throw tableError(label, `line ${line}`, explain(error));
  }

  let batch = '';
  for await (const text of lines) {
    batch += `${text}\n`;
    if (batch.length < BATCH_LENGTH) continue;
    yield* feed(batch, false);
    batch = '';
  }
  yield* feed(batch, true);
}

function explain(error: unknown): string {
  const code = error instanceof CsvError ? error.code : undefined;
  if (code === 'CSV_QUOTE_NOT_CLOSED') return 'a quote is never closed. Close it, or check that the file is complete';
  if (code === 'CSV_MAX_RECORD_SIZE')
    return `the row passes ${MAX_ROW_LENGTH} bytes. Look for a quote that is not closed`;
  return 'a quote stands in the middle of a cell. Put the whole cell in quotes and double those inside it, or check SEP';
}
