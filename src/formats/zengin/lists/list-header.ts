import { DataError, oneLine, UsageError } from '../../../platform/errors.js';
import type { Row } from '../../tables/table.js';
import type { FormFlags } from '../flags.js';
import type { FieldSpec } from '../layout.js';
import type { BankRecord } from '../model.js';
import { parseAccountType, plain } from './cells.js';
import { rankOf } from './columns.js';
import { parseDay, yearWarning } from './day-of-payment.js';
import { HEADER_COLUMNS } from './payee-columns.js';
import { bankText, type BranchNames, type Say } from './payee-names.js';

/** What a list needs for a header record, as it was typed, by the keys of `HEADER_COLUMNS`. */
export type HeaderCells = Record<string, string | undefined>;

const OPTIONS: Record<string, string> = {
  'header.clientCode': '--client-code',
  'header.clientName': '--client-name',
  'header.date': '--date',
};

export function headerOfFlags({ typeCode, clientCode, clientName, date, account }: FormFlags): HeaderCells {
  const parts = account?.normalize('NFKC').split('-');
  if (parts && parts.length !== 4)
    throw new UsageError(
      oneLine(`--account is "${account!}". Give bank, branch, type and number, as in 0001-001-1-1234567.`),
    );
  const [bankCode, branchCode, accountType, accountNumber] = parts ?? [];
  const given = { typeCode, clientCode, clientName, date, bankCode, branchCode, accountType, accountNumber };
  return Object.fromEntries(
    Object.entries(given).flatMap(([key, value]) => (value === undefined ? [] : [[`header.${key}`, value]])),
  );
}

/** A label and its value stand side by side, or in one cell with a colon between them. */
export function headerOfTitles(titles: Row[]): HeaderCells {
  const found: HeaderCells = {};
  const specOf = (cell: string): string | undefined => HEADER_COLUMNS.find((spec) => rankOf(spec, cell) >= 0)?.key;
  for (const row of titles) {
    const cells = row.cells.flatMap((cell) => cell.split(/(?<=\D)[:：]/)).filter((cell) => cell.trim() !== '');
    for (const [index, cell] of cells.entries()) {
      const [key, value] = [specOf(cell), cells[index + 1]];
      if (!key || value === undefined || specOf(value)) continue;
      const earlier = (found[key] ??= value.trim());
      if (cleanHeaderCell(key, earlier) !== cleanHeaderCell(key, value))
        throw new DataError(
          oneLine(
            `${row.place}: ${cell.trim()} is "${value.trim()}" here and "${earlier}" above. Keep one, or make a column of it.`,
          ),
        );
    }
  }
  return found;
}

/** The options that would give what is missing. */
export function missingOptions(has: (key: string) => boolean): string[] {
  const missing = HEADER_COLUMNS.filter(({ key }) => key !== 'header.typeCode' && !has(key));
  return [...new Set(missing.map(({ key }) => OPTIONS[key] ?? '--account'))];
}

/** The same for two ways of typing one value. */
export function cleanHeaderCell(key: string, cell: string): string {
  if (key === 'header.accountType') return parseAccountType(cell);
  if (key === 'header.date') return parseDay(cell)?.monthDay ?? plain(cell);
  return plain(cell).replace(/^0+(?=\d+$)/, '');
}

interface Context {
  fields: Map<string, FieldSpec>;
  names: BranchNames;
  mayCut: boolean;
  today: string;
}

export function headerRecord(cells: HeaderCells, { fields, names, mayCut, today }: Context, say: Say): BankRecord {
  const values: BankRecord['values'] = {};
  for (const [key, cell] of Object.entries(cells))
    values[key.slice('header.'.length)] = cleanHeaderCell(key, cell ?? '');
  values.clientName = bankText(cells['header.clientName'] ?? '', fields.get('clientName')!, mayCut, say);
  names.fill(values, fields, mayCut, say);
  const { label } = fields.get('date')!;
  const day = parseDay(cells['header.date'] ?? '');
  if (!day) {
    const typed = cells['header.date'] ?? '';
    const remedy = /^[45]\d{4}$/.test(plain(typed))
      ? "It looks like a spreadsheet's serial number: give the cell a date format, and save the list again."
      : 'Write it as 2026-04-24, 4/24 or 0424.';
    say('error', label, `"${typed}" is not a day.`, remedy);
  }
  const warning = day?.full === undefined ? undefined : yearWarning(day.full, today);
  if (warning) say('warning', label, warning.cause, warning.remedy);
  return { kind: 'header', values, extra: day?.full === undefined ? undefined : { fullDate: day.full } };
}
