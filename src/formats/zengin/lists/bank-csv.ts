import { DataError, oneLine, UsageError } from '../../../platform/errors.js';
import type { Row } from '../../tables/table.js';
import { flagsOf, refuseListOptions } from '../flags.js';
import { type BankLayout, type FieldSpec, RECORD_KINDS, RECORD_TYPES } from '../layout.js';
import type { BankRecord, Reading, ReadOptions, Report } from '../model.js';
import { type ColumnSpec, findHeading, mapColumns, repeatsHeading, unusedHeadings } from './columns.js';
import type { Delimited } from './delimited.js';
import { type TextTable, withoutPadding } from './text-table.js';

// The CSV forms that banks define. They are read as the bank reads them: nothing is converted.

/** Left empty, these take their usual value. */
const UNUSED = ['codeType', 'clearingHouse', 'newCode', 'transferType', 'filler'];

function valuesReader(report: Report): (fields: (FieldSpec | undefined)[], row: Row) => BankRecord['values'] {
  const noted = new Set<FieldSpec>();
  return (fields, { cells, place }) => {
    const values: BankRecord['values'] = {};
    for (const [index, field] of fields.entries()) {
      if (!field) continue;
      const cell = cells[index] ?? '';
      const value = field.type === 'code' || field.type === 'number' ? cell.trim() : cell.replace(/ +$/, '');
      if (value !== '' || !UNUSED.includes(field.key)) values[field.key] = value;
      if (
        field.type !== 'code' ||
        field.spaces ||
        noted.has(field) ||
        !/^\d+$/.test(value) ||
        value.length >= field.size
      )
        continue;
      noted.add(field);
      const cause = `"${value}" is read as ${value.padStart(field.size, '0')}, and later rows likewise.`;
      report({
        severity: 'warning',
        field: field.label,
        place,
        cause,
        remedy: 'A spreadsheet may have dropped the zeros.',
      });
    }
    return values;
  };
}

/** The cells of such a row are not shown: a PIN may be in any of them. */
const wrongWidth = ({ place }: Row, found: number, wanted: string): DataError =>
  new DataError(
    `${place} has ${found} column(s), not ${wanted}. Check --format, remove any title, and put a cell that holds a comma in quotes.`,
  );

/** With 識別表示 Y, EDI情報 takes the two columns of the 顧客コード, or one. */
function withEdi(cells: string[]): { cells: string[]; edi?: string } {
  const wide = cells[13] === 'Y' ? cells.toSpliced(12, 0, '') : cells;
  if (wide[14] !== 'Y') return { cells };
  const [first = '', second = ''] = wide.slice(11, 13);
  return { cells: wide.toSpliced(11, 2, '', ''), edi: second === '' ? first : first.padEnd(10) + second };
}

/** Each row is a record, and starts with its データ区分. */
export function openTypedCsv(table: TextTable, layout: BankLayout, options: ReadOptions): Reading {
  refuseListOptions(options);
  async function* records(report: Report): AsyncGenerator<BankRecord> {
    const valuesOf = valuesReader(report);
    for await (const row of table.rows()) {
      const kind = RECORD_KINDS.find((one) => RECORD_TYPES[one] === row.cells[0]!.trim());
      if (!kind)
        throw new DataError(`${row.place} does not start with 1, 2, 8 or 9. Remove it, or correct its データ区分.`);
      const fields = layout.records[kind]!;
      const { cells, edi } =
        kind === 'data' && layout.id === 'transfer' ? withEdi(row.cells) : { cells: row.cells, edi: undefined };
      const { length } = withoutPadding(cells);
      if (length > fields.length) throw wrongWidth(row, cells.length, String(fields.length));
      yield {
        kind,
        place: row.place,
        values: { ...valuesOf(fields, { ...row, cells }), ...(edi !== undefined && { edi }) },
      };
    }
  }
  return { layout, totals: 'given', records };
}

export const columnsOf = ({ records }: BankLayout): ColumnSpec[] =>
  records.data.map(({ key, label }) => ({ key, label, headings: [] }));

function mappedColumns(
  { layout, mapped }: Delimited,
  table: TextTable,
  columns: string | undefined,
): ReturnType<typeof mapColumns> {
  const specs = columnsOf(layout);
  const map = mapColumns(specs, table.first, columns);
  const labelsOf = (keys: string[]): string =>
    keys.map((key) => specs.find((spec) => spec.key === key)!.label).join(',');
  if (map.at.size === 0) {
    const example = labelsOf(specs.slice(0, 3).map(({ key }) => key));
    throw new UsageError(
      oneLine(
        `The columns of ${layout.id} are the user's choice, and the file has no heading row. List them in order, as in --columns "${example}".`,
      ),
    );
  }
  if (mapped?.every((keys) => keys.some((key) => !map.at.has(key))))
    throw new UsageError(
      oneLine(`${layout.id} needs the columns ${mapped.map(labelsOf).join(' or ')}. Name them with --columns.`),
    );
  return map;
}

/** Rows alone, perhaps under a heading that someone added. */
export function openDelimited(table: TextTable, format: Delimited, options: ReadOptions): Reading {
  refuseListOptions(options, { takesColumns: format.mapped !== undefined });
  const { columns } = flagsOf(options);
  const all = format.layout.records.data;

  const map = format.mapped
    ? mappedColumns(format, table, columns)
    : {
        heading: findHeading(columnsOf(format.layout), table.first),
        at: new Map(all.map(({ key }, index) => [key, index])),
        width: all.length,
      };
  const widths = format.widths ?? [map.width];
  const fields = Array.from({ length: map.width }, (_, index) => all.find(({ key }) => map.at.get(key) === index));
  const titles = map.heading ? table.first.indexOf(map.heading) : 0;
  async function* records(report: Report): AsyncGenerator<BankRecord> {
    const valuesOf = valuesReader(report);
    const unused = unusedHeadings(map);
    if (format.mapped && unused.length > 0)
      report({
        severity: 'warning',
        place: map.heading!.place,
        cause: `These columns are not used: ${unused.join(', ')}.`,
        remedy: 'If one is needed, name it with --columns.',
      });
    let [rows, width] = [0, undefined as number | undefined];
    for await (const row of table.rows()) {
      if (repeatsHeading(map, row) || (rows++ < titles && withoutPadding(row.cells).length <= 2)) continue;
      // Empty cells at the end may be columns, or a spreadsheet's padding.
      const [filled, all] = [withoutPadding(row.cells).length, row.cells.length];
      const length = widths.findLast((one) => one >= filled && one <= all) ?? all;
      if (!widths.includes(length) || length !== (width ??= length))
        throw wrongWidth(row, length, (width === undefined ? widths : [width]).join(' or '));
      yield { kind: 'data', place: row.place, values: valuesOf(fields, row) };
    }
  }
  const data = all.filter(({ key }) => map.at.has(key));
  const amount = map.at.has('amount') ? format.layout.amount : undefined;
  return { layout: { ...format.layout, amount, records: { data } }, totals: 'computed', records };
}
