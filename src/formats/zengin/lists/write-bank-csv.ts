import { DataError, UsageError } from '../../../platform/errors.js';
import { csvRow } from '../../tables/write-csv.js';
import { encodeText } from '../../text/text.js';
import { flagsOf, LINE_ENDS } from '../flags.js';
import type { BankLayout } from '../layout.js';
import type { BankFile, BankRecord, OutputForm, ReadOptions } from '../model.js';
import { SHINKIN_DEBIT, SHINKIN_TRANSFER } from './csv-layouts.js';

const TYPED = ['transfer', 'payroll', 'credit-notice-csv'];

/** Shift_JIS, without a heading. No bank documents quotes, so a comma cannot be written. */
async function* rows(
  file: BankFile,
  options: ReadOptions,
  cellsOf: (record: BankRecord) => string[] | undefined,
): AsyncGenerator<Buffer> {
  const { newline = 'crlf', outCode = 'shift_jis' } = flagsOf(options);
  const end = LINE_ENDS[newline];
  if (!end || !/^((s|shift[-_]?)?jis|cp932)$/i.test(outCode))
    throw new UsageError("A bank's CSV is Shift_JIS with line ends. Leave out --out-code and --newline.");
  let [text, count] = ['', 0];
  for await (const record of file.records()) {
    count++;
    const cells = cellsOf(record);
    if (!cells) continue;
    if (!file.layout.id.startsWith('smbc') && cells.some((cell) => /[,"]/.test(cell)))
      throw new DataError(
        `${record.place ?? `Record ${count}`} holds a comma or a quote, which the bank's CSV cannot. Remove it.`,
      );
    text += csvRow(cells) + end;
    if (text.length < 32 * 1024) continue;
    yield encodeText(text, 'shift_jis');
    text = '';
  }
  yield encodeText(text, 'shift_jis');
}

const cellsIn = ({ records }: BankLayout, { kind, values }: BankRecord): string[] =>
  records[kind]!.map(({ key }) => values[key] ?? '');

/** A row for each record, with its データ区分; or the rows of a format that has no other form. */
export const BANK_CSV: OutputForm = {
  write(file, options) {
    const { layout } = file;
    if (layout.records.header && !TYPED.includes(layout.id))
      throw new DataError(`No bank defines a CSV form of ${layout.name}. Convert it to csv.`);
    const { out = '-' } = flagsOf(options);
    if (out === '-' && layout.records.data.some(({ secret }) => secret))
      throw new UsageError('This form holds the PINs as they are. Name a file with --out.');
    return rows(file, options, (record) => {
      const { edi } = record.values;
      return cellsIn(
        layout,
        layout.id === 'transfer' && edi ? { ...record, values: { ...record.values, customerCode1: edi } } : record,
      );
    });
  },
};

export const SHINKIN_CSV: OutputForm = {
  write(file, options, report) {
    const isDebit = file.layout.id.includes('debit');
    if (!['transfer', 'payroll', 'debit', 'debit-result'].includes(file.layout.id))
      throw new DataError(`${file.layout.name} has no 信用金庫 CSV form. Convert it to csv.`);
    if (file.result.subfiles.length > 1)
      throw new DataError(
        'The form has no headers, so the days and accounts of several subfiles would be lost. Split the file.',
      );
    const { layout } = isDebit ? SHINKIN_DEBIT : SHINKIN_TRANSFER;
    const { header } = file.result.subfiles[0]!;
    let [lineNumber, warned] = [0, false];
    return rows(file, options, (record) => {
      const { kind, values, place } = record;
      if (kind !== 'data') return undefined;
      if (isDebit && Number(values.bankCode) > 0 && values.bankCode !== header.bankCode)
        throw new DataError(
          `Debit ${lineNumber + 1} is from bank ${values.bankCode!}, and the form has no column for another bank. Send it in a fixed-length file.`,
        );
      if (
        !warned &&
        ['customerCode1', 'customerCode2', 'employeeNumber', 'departmentCode'].some((key) =>
          /[^0]/.test(values[key] ?? ''),
        )
      ) {
        warned = true;
        report({
          severity: 'warning',
          record: lineNumber + 2,
          place,
          cause: 'The form has no column for 顧客コード or 社員番号, so they are left out.',
          remedy: 'Keep the original file.',
        });
      }
      return cellsIn(layout, { kind, values: { ...values, lineNumber: String(++lineNumber) } });
    });
  },
};
