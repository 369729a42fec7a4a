import { readJsonLines } from '../../formats/tables/json-lines.js';
import { guessSeparator, readCsv } from '../../formats/tables/read-csv.js';
import { readSylk } from '../../formats/tables/sylk.js';
import type { Row } from '../../formats/tables/table.js';
import type { PluginInput } from '../api.js';
import type { SharedOptions } from './options.js';
import { peek } from './peek.js';

export interface Table {
  type: 'csv' | 'sylk' | 'jsonl';
  separator?: string;
  rows: AsyncIterable<Row>;
}

/** Reads the input as the type that the options name, or else that its first lines show. */
export async function openTable(
  input: PluginInput,
  options: Pick<SharedOptions, 'type' | 'separator'> & { skip: number; columns: number },
): Promise<Table> {
  const { label } = input;
  const { head, all } = await peek(input.lines(), (_, count) => count >= 20);
  const type = options.type ?? guessType(head.filter((line) => line.trim() !== ''));
  if (type === 'sylk') return { type, rows: skipping(readSylk(all, { label }), options.skip) };
  if (type === 'jsonl') return { type, rows: skipping(readJsonLines(all, { label }), options.skip) };
  const separator = options.separator ?? guessSeparator(head, options.columns);
  return { type, separator, rows: skipping(readCsv(all, { label, separator }), options.skip) };
}

function guessType([first = '', second = 'E']: string[]): Table['type'] {
  // The second line tells SYLK from CSV with the headings ID;PRICE.
  if (first.startsWith('ID;P') && /^(?:[A-Z]{1,2};[A-Z]|E\s*$)/.test(second)) return 'sylk';
  // An array or indented JSON counts too, so that the message speaks of JSON.
  return /^\s*(?:\[?\s*\{\s*"|[[{]\s*$)/.test(first) ? 'jsonl' : 'csv';
}

async function* skipping(rows: AsyncIterable<Row>, count: number): AsyncGenerator<Row> {
  for await (const row of rows) if (count-- <= 0) yield row;
}
