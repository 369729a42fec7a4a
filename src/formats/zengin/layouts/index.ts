import type { BankLayout } from '../layout.js';
import { LOCAL_TAX } from './local-tax.js';
import { DEBTOR_MASTER, TAX_MASTER } from './masters.js';
import { BALANCE, CREDIT_NOTICE_A, CREDIT_NOTICE_B, STATEMENT } from './notices.js';
import { DEBIT, DEBIT_RESULT, PAYROLL, TRANSFER } from './requests.js';
import { VERIFICATION, VERIFICATION_TAX } from './verification.js';

/** Where a file fits several equally well, the first is taken. */
export const LAYOUTS: BankLayout[] = [
  TRANSFER,
  PAYROLL,
  DEBIT,
  DEBIT_RESULT,
  LOCAL_TAX,
  CREDIT_NOTICE_B,
  CREDIT_NOTICE_A,
  STATEMENT,
  BALANCE,
  DEBTOR_MASTER,
  TAX_MASTER,
  VERIFICATION,
  VERIFICATION_TAX,
];

const OTHER_NAMES: Record<string, string[]> = {
  payroll: ['給与振込', '賞与振込'],
  'local-tax': ['地方税'],
  'credit-notice-a': ['credit-notice', '振込入金通知'],
  'credit-notice-b': ['credit-notice', '振込入金通知'],
};

export const typeCodesOf = (layout: BankLayout): string[] =>
  layout.records.header?.find(({ key }) => key === 'typeCode')?.values ?? [];

/** By ID, name or 種別コード. Only the last two can stand for several. */
export function layoutsNamed(given: string, layouts: BankLayout[]): BankLayout[] {
  const wanted = given.toLowerCase();
  const exact = layouts.find(({ id }) => id === wanted);
  if (exact) return [exact];
  return layouts.filter(
    (layout) =>
      [layout.name.toLowerCase(), ...(OTHER_NAMES[layout.id] ?? [])].includes(wanted) ||
      (!layout.namedOnly && !layout.id.startsWith('verification') && typeCodesOf(layout).includes(wanted)),
  );
}

export const findLayout = (name: string): BankLayout | undefined => layoutsNamed(name, LAYOUTS)[0];
