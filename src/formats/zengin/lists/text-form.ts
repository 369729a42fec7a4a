import { DataError, UsageError } from '../../../platform/errors.js';
import { dropsExtra, flagsOf } from '../flags.js';
import type { BankLayout } from '../layout.js';
import { layoutsNamed, typeCodesOf } from '../layouts/index.js';
import { DEBIT, PAYROLL, TRANSFER } from '../layouts/requests.js';
import type { InputForm, Reading, ReadOptions } from '../model.js';
import { openDelimited, openTypedCsv } from './bank-csv.js';
import { findHeading } from './columns.js';
import { CREDIT_NOTICE_CSV, SHINKIN_DEBIT, SHINKIN_TRANSFER } from './csv-layouts.js';
import type { Delimited } from './delimited.js';
import { DELIMITED_FORMATS } from './formats.js';
import { kindOfList } from './list-kind.js';
import { payeeColumns } from './payee-columns.js';
import { openPayeeList } from './payee-list.js';
import { looksDelimited, openTextTable, type TextTable, withoutPadding } from './text-table.js';

const REQUESTS = [TRANSFER, PAYROLL, DEBIT];
const WORKBOOK = /^(PK\x03\x04|\xd0\xcf\x11\xe0)/; // eslint-disable-line no-control-regex -- the marks of .xlsx and .xls

const SHINKIN = [
  {
    format: SHINKIN_TRANSFER,
    requests: [TRANSFER, PAYROLL],
    shape: /^\d{1,4}\n\D*\n\d{1,3}\n.*\n\d\n\d{1,7}\n.+\n\d+(\n.*){0,2}$/,
  },
  { format: SHINKIN_DEBIT, requests: [DEBIT], shape: /^\d{1,3}\n.*\n\d\n\d{1,7}\n.*\n\d+(\n.*){1,2}$/ },
];

/** The rows of a 信用金庫 form become a request when a header is wanted or given. */
function openShinkin(table: TextTable, format: Delimited, request: BankLayout, options: ReadOptions): Reading {
  const flags = flagsOf(options);
  const wantsHeader =
    flags.to === 'zengin' ||
    flags.to === 'xml' ||
    flags.clientCode !== undefined ||
    (dropsExtra(flags) && flags.to !== 'bank-csv');
  if (!wantsHeader) return openDelimited(table, format, options);
  if (request === DEBIT && options.format === undefined)
    throw new UsageError(
      'These rows look like 口座振替, which takes money from their accounts. If so, add --format shinkin-debit.',
    );
  const known = payeeColumns(request).map(({ key }) => key);
  const width = table.first.at(-1)!.cells.length;
  const keys = format.layout.records.data.slice(0, width).map(({ key }) => (known.includes(key) ? key : '-'));
  return openPayeeList(table, request, options, keys.join());
}

function openTable(table: TextTable, options: ReadOptions): Reading | undefined {
  const { format } = options;
  const { columns } = flagsOf(options);
  const allows = (layout: BankLayout): boolean => format === undefined || layoutsNamed(format, [layout]).length > 0;
  const cells = table.first[0]?.cells.map((cell) => cell.trim()) ?? [];

  const named = format === undefined ? undefined : DELIMITED_FORMATS.find(({ layout }) => allows(layout));
  if (named) {
    const request = SHINKIN.find((one) => one.format === named)?.requests[0];
    return request ? openShinkin(table, named, request, options) : openDelimited(table, named, options);
  }
  // A title above the header is then named as the fault.
  const header =
    table.first.find((row) => withoutPadding(row.cells).length > 4)?.cells.map((cell) => cell.trim()) ?? [];
  const typed = [...REQUESTS, CREDIT_NOTICE_CSV].find((layout) =>
    typeCodesOf(layout).includes(header[1]?.padStart(2, '0') ?? ''),
  );
  if (typed && header[0] === '1' && /^[01]?$/.test(header[2]!) && header.length >= 12) {
    if (!allows(typed) && !(typed === CREDIT_NOTICE_CSV && /^credit-notice|^0?1$/.test(format!)))
      throw new UsageError(`The file's 種別コード is that of ${typed.name}, not of ${format!}. Leave out --format.`);
    return openTypedCsv(table, typed, options);
  }
  const requests = REQUESTS.filter(allows);
  if (requests.length === 0) return undefined;
  const request = format === undefined ? kindOfList(table.first) : requests[0]!;
  if (columns !== undefined || findHeading(payeeColumns(request), table.first))
    return openPayeeList(table, request, options);
  for (const { format: rows, requests: fitting, shape } of SHINKIN) {
    const fits = fitting.find(allows);
    if (fits && shape.test(withoutPadding(cells, rows.layout.records.data.length).join('\n')))
      return openShinkin(table, rows, fits, options);
  }
  if (cells.length < 3) return undefined;
  throw new DataError(
    'The file is a table, but no known form, and no row has headings such as 銀行コード and 振込金額. Add them, or give --columns or --format.',
  );
}

export const TEXT_FORM: InputForm = {
  async open(source, head, options) {
    if (WORKBOOK.test(head.toString('latin1', 0, 4)))
      throw new DataError('The file is an Excel workbook or an archive. Save the sheet as CSV.');
    const isNamed =
      options.format !== undefined &&
      layoutsNamed(
        options.format,
        DELIMITED_FORMATS.map(({ layout }) => layout),
      ).length > 0;
    if (!isNamed && !looksDelimited(head)) return undefined;
    return openTable(await openTextTable(source, flagsOf(options).code), options);
  },
};
