import { DataError } from '../../platform/errors.js';
import { detectCode } from '../records/input.js';
import { readRecords } from '../records/read-records.js';
import { guessSeparator, readCsv } from '../tables/read-csv.js';
import type { Row } from '../tables/table.js';
import { decodeDocument, decodeText } from '../text/text.js';
import { refuseListOptions } from './flags.js';
import { type BankLayout, fieldsOf, MASK, type RecordKind } from './layout.js';
import type { BankRecord, InputForm, Reading, Report, Source } from './model.js';
import { columnsOf, type CsvColumn, FORMAT_HEADING, SUBFILE_HEADING } from './own-output.js';
import { isNumeric } from './plan.js';

// Reads back the CSV and JSON that `convert` writes, also after a person has edited them.

type Find = (format: string) => Promise<BankLayout[]>;

const MAX_JSON_BYTES = 32 * 2 ** 20;

export function ownForms(find: Find): InputForm[] {
  const form = (start: RegExp, open: typeof openCsv): InputForm => ({
    async open(source, head, options) {
      if (!startsLike(head, start)) return undefined;
      refuseListOptions(options);
      const reading = await open(source, find);
      if (options.format === undefined || (await find(options.format)).some(({ id }) => id === reading.layout.id))
        return reading;
      throw new DataError(`The file says that it is ${reading.layout.id}, not ${options.format}.`);
    },
  });
  return [form(/^\s*\{/, openJson), form(HEADING, openCsv)];
}

const HEADING = new RegExp(`^(?=.*${FORMAT_HEADING})(?=.*${SUBFILE_HEADING})`, 'm');

const startsLike = (head: Buffer, pattern: RegExp): boolean =>
  ['utf-8', 'shift_jis', 'euc-jp', 'utf-16le', 'utf-16be'].some((code) =>
    pattern.test(new TextDecoder(code).decode(head.subarray(0, 4096))),
  );

async function layoutOf(format: unknown, find: Find): Promise<BankLayout> {
  const [layout] = typeof format === 'string' ? await find(format) : [];
  if (layout) return layout;
  throw new DataError('The file names no known format. Start from what zashiki zengin convert writes.');
}

/** A number that is left out must not pass as 0, nor a masked secret as the secret. */
function recordOf(layout: BankLayout, record: BankRecord, report: Report): BankRecord {
  for (const field of layout.records[record.kind] ?? []) {
    const needed = isNumeric(field) && !field.values && !field.total && field.blank !== 'ok' && !field.default;
    if (needed && !field.unchecked) record.values[field.key] ??= '';
    if (!field.secret || record.values[field.key] !== MASK) continue;
    report({
      severity: 'error',
      field: field.label,
      place: record.place,
      cause: 'It is masked.',
      remedy: 'Fill it in.',
    });
  }
  return record;
}

async function openJson(source: Source, find: Find): Promise<Reading> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of source.chunks()) {
    if ((bytes += chunk.length) > MAX_JSON_BYTES)
      throw new DataError(`JSON is read up to ${MAX_JSON_BYTES / 2 ** 20} MiB. Use CSV, which has no such limit.`);
    chunks.push(chunk);
  }
  const text = decodeDocument(Buffer.concat(chunks), source.name);
  let document: Record<string, unknown>;
  try {
    document = JSON.parse(text) as typeof document;
  } catch {
    throw new DataError('The file is not valid JSON. Check its commas, quotes and brackets.');
  }
  const layout = await layoutOf(document.format, find);
  const listAt = (value: unknown, place: string): unknown[] => {
    if (Array.isArray(value)) return value;
    throw new DataError(`${place} must be a list.`);
  };
  const objectAt = (value: unknown, place: string): Record<string, unknown> => {
    if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Record<string, unknown>;
    throw new DataError(`${place} must be an object.`);
  };
  function read(kind: RecordKind, given: unknown, place: string, report: Report): BankRecord {
    const { extra, ...fields } = objectAt(given, place);
    const keys = fieldsOf(layout, kind).map(({ key }) => key);
    const values: BankRecord['values'] = {};
    for (const [key, value] of Object.entries(fields)) {
      if (!keys.includes(key))
        throw new DataError(`${place} has no field "${key}". Its fields are ${keys.join(', ')}.`);
      if (value !== null && typeof value !== 'string' && typeof value !== 'number')
        throw new DataError(`${place}.${key} must be a text or a number.`);
      values[key] = String(value ?? '');
    }
    const record = { kind, values, place, ...(extra !== undefined && { extra: objectAt(extra, `${place}.extra`) }) };
    return recordOf(layout, record, report);
  }
  // eslint-disable-next-line @typescript-eslint/require-await -- the interface is that of a stream
  async function* records(report: Report): AsyncIterable<BankRecord> {
    for (const [index, subfile] of listAt(document.subfiles, 'subfiles').entries()) {
      const place = `subfiles[${index}]`;
      const { header, rows, trailer } = objectAt(subfile, place);
      if (layout.records.header) yield read('header', header, `${place}.header`, report);
      for (const [row, values] of listAt(rows, `${place}.rows`).entries())
        yield read('data', values, `${place}.rows[${row}]`, report);
      if (trailer) yield read('trailer', trailer, `${place}.trailer`, report);
    }
    if (document.end) yield read('end', document.end, 'end', report);
  }
  return { layout, totals: 'computed', records };
}

const fold = (heading: string): string => heading.normalize('NFKC').trim().toUpperCase();

const columnOf = ({ cells }: Row, heading: string): number => cells.findIndex((cell) => cell.trim() === heading);

async function openCsv(source: Source, find: Find): Promise<Reading> {
  const code = await detectCode(() => source.chunks());
  async function* lines(): AsyncIterable<string> {
    for await (const batch of readRecords(source.chunks(), { code, framing: { kind: 'lines' } }))
      for (const line of batch) yield decodeText(line, code);
  }
  let separator = ',';
  for await (const line of lines()) {
    if (!HEADING.test(line)) continue;
    separator = guessSeparator([line], 0);
    break;
  }
  /** The heading, then the rows. */
  async function* table(): AsyncGenerator<Row> {
    let found = false;
    for await (const row of readCsv(lines(), { separator, label: source.name }))
      if ((found ||= columnOf(row, FORMAT_HEADING) >= 0)) yield row;
  }
  const start = table();
  const [heading, first] = [await start.next(), await start.next()];
  await start.return(undefined);
  if (heading.done || first.done) throw new DataError('The file has headings but no rows.');
  const layout = await layoutOf(first.value.cells[columnOf(heading.value, FORMAT_HEADING)]?.trim(), find);
  return { layout, totals: 'computed', records: (report) => csvRecords(layout, table(), report) };
}

/** A column of the file. */
interface Placed {
  index: number;
  key: string;
  numeric?: boolean;
}

function valueOf({ index, numeric }: Placed, cells: string[]): string {
  let cell = cells[index] ?? '';
  // The mark that keeps a spreadsheet from running the cell.
  if (cell.startsWith("'")) cell = cell.replace(/^'(?=\s*[=+\-@])/, '');
  return numeric ? cell.trim() : cell;
}

function valuesOf(columns: Placed[], cells: string[]): BankRecord['values'] {
  const values: BankRecord['values'] = {};
  for (const column of columns) values[column.key] = valueOf(column, cells);
  return values;
}

async function* csvRecords(layout: BankLayout, table: AsyncIterable<Row>, report: Report): AsyncIterable<BankRecord> {
  const known = new Map(columnsOf(layout).map((column) => [column.heading, column]));
  const placed: Record<CsvColumn['kind'] | 'extra', Placed[]> = { header: [], data: [], trailer: [], extra: [] };
  let headings: string[] | undefined;
  let subfile: string | undefined;
  let trailer: BankRecord | undefined;
  for await (const { cells, place, rounded } of table) {
    if (!headings) {
      const folded = new Map([...known.keys()].map((heading) => [fold(heading), heading]));
      headings = cells.map((cell) => folded.get(fold(cell)) ?? cell.trim());
      const missing = [SUBFILE_HEADING, ...known.keys()].filter(
        (heading) => headings!.filter((other) => other === heading).length !== 1,
      );
      if (missing.length > 0)
        throw new DataError(`${place}: each of these headings is needed once: ${missing.join(', ')}.`);
      for (const [index, heading] of headings.entries()) {
        const column = known.get(heading);
        if (column) placed[column.kind].push({ index, key: column.field.key, numeric: isNumeric(column.field) });
        else if (heading !== FORMAT_HEADING && heading !== SUBFILE_HEADING) placed.extra.push({ index, key: heading });
      }
      continue;
    }
    if (cells.slice(headings.length).some(Boolean) || cells.length < known.size + 2)
      throw new DataError(`${place} has ${cells.length} cells under ${headings.length} headings. Check its commas.`);
    if (rounded !== undefined) {
      const cause = 'A spreadsheet has dropped digits from it.';
      report({ severity: 'error', place, field: headings[rounded], cause, remedy: 'Give the column the format Text.' });
    }
    const number = cells[headings.indexOf(SUBFILE_HEADING)]?.normalize('NFKC').trim() ?? '';
    if (!/^\d+$/.test(number))
      throw new DataError(`${place}: ${SUBFILE_HEADING} must be the number of the row's subfile, such as 1.`);
    const key = `${Number(number)}\0${placed.header.map((column) => valueOf(column, cells)).join('\0')}`;
    if (key !== subfile && layout.records.header) {
      if (trailer) yield trailer;
      if (subfile?.startsWith(`${Number(number)}\0`)) {
        const cause = `Its header differs from that of the row above, so ${SUBFILE_HEADING} ${number} is split here.`;
        report({ severity: 'warning', place, cause, remedy: 'To change a header, change it in every row.' });
      }
      yield recordOf(layout, { kind: 'header', values: valuesOf(placed.header, cells), place }, report);
      trailer = layout.records.trailer && { kind: 'trailer', values: valuesOf(placed.trailer, cells) };
      subfile = key;
    }
    if (placed.data.every((column) => valueOf(column, cells) === '')) continue;
    const record: BankRecord = { kind: 'data', values: valuesOf(placed.data, cells), place };
    for (const column of placed.extra) {
      const cell = valueOf(column, cells);
      if (cell !== '') (record.extra ??= {})[column.key] = extraOf(cell);
    }
    yield recordOf(layout, record, report);
  }
  if (trailer) yield trailer;
}

function extraOf(cell: string): unknown {
  try {
    return /^[[{]/.test(cell) ? JSON.parse(cell) : cell;
  } catch {
    return cell;
  }
}
