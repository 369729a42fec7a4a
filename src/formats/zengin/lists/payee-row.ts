import { ROUNDED } from '../../tables/table.js';
import type { FieldSpec } from '../layout.js';
import type { BankRecord } from '../model.js';
import { payloadOf } from '../zedi/financial-edi.js';
import { parseAccountType, parseAmount, plain } from './cells.js';
import { ediBlockOf } from './edi-cells.js';
import { checkAccount } from './payee-faults.js';
import { bankText, type BranchNames, type Say } from './payee-names.js';

export interface RowContext {
  /** The fields of the data record, by key. */
  fields: Map<string, FieldSpec>;
  names: BranchNames;
  mayCut: boolean;
  isDebit: boolean;
}

/** Text fields in which banks want a number at the right, after zeros. */
const NUMBERED = ['customerCode1', 'customerCode2', 'employeeNumber', 'departmentCode', 'customerNumber'];
const KEEP_AS_TEXT = 'Type it again in a cell whose format is 文字列.';

function valueOf(cell: string, field: FieldSpec, mayCut: boolean, say: Say): string | undefined {
  const { key, label, size } = field;
  if (key === 'bankName' || key === 'branchName') return cell;
  if (key === 'name') return bankText(cell, field, mayCut, say);
  const text = plain(cell);
  if (ROUNDED.test(text)) {
    say('error', label, `A spreadsheet has rounded it to ${text}.`, KEEP_AS_TEXT);
    return '';
  }
  if (/^0*[1-9]\d{14}0+$/.test(text) && key === 'customerNumber')
    say('warning', label, `A spreadsheet keeps 15 digits of a number, and may have made it ${text}.`, KEEP_AS_TEXT);
  if (key === 'amount') {
    const amount = parseAmount(cell);
    const cause = text === '' ? 'It is blank.' : `"${cell}" is not an amount of whole yen.`;
    if (amount === undefined) say('error', label, cause, 'Write it as 1000 or 1,000, or delete the row.');
    return amount ?? '';
  }
  if (key === 'accountType') return parseAccountType(cell);
  if (text === '' && (key === 'bankCode' || key === 'branchCode'))
    say('error', label, 'It is blank.', 'Fill in its digits.');
  if (field.type !== 'text') return ['newCode', 'result'].includes(key) && text === '' ? undefined : text;
  return NUMBERED.includes(key) && /^\d+$/.test(text) ? text.padStart(size, '0') : bankText(cell, field, false, say);
}

/** `cellOf` is `undefined` for a column that the list lacks. */
export function payeeRecord(
  cellOf: (key: string) => string | undefined,
  { fields, names, mayCut, isDebit }: RowContext,
  say: Say,
): BankRecord {
  const values: BankRecord['values'] = {};
  for (const [key, field] of fields) {
    const cell = cellOf(key);
    if (cell !== undefined) values[key] = valueOf(cell, field, mayCut, say);
  }
  checkAccount(values, isDebit, (key) => fields.get(key)!.label, say);
  names.fill(values, fields, mayCut, say);
  if (values.edi) values.ediFlag = 'Y';
  const block = ediBlockOf(cellOf, say);
  return { kind: 'data', values, extra: block && { financialEdi: payloadOf([block]), ediItems: [block] } };
}
