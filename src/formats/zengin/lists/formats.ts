import type { BankLayout } from '../layout.js';
import { BALANCES } from '../smbc/balances.js';
import { DELIMITED } from '../smbc/delimited.js';
import { GENERAL } from '../smbc/general.js';
import { MOVEMENTS } from '../smbc/movements.js';
import { STATEMENTS } from '../smbc/statements.js';
import { CAMT_052, CAMT_054 } from '../zedi/camt-layouts.js';
import { CREDIT_NOTICE_CSV, SHINKIN_DEBIT, SHINKIN_TRANSFER } from './csv-layouts.js';
import type { Delimited } from './delimited.js';

export const DELIMITED_FORMATS: Delimited[] = [SHINKIN_TRANSFER, SHINKIN_DEBIT, ...DELIMITED, ...GENERAL];

/** The formats beyond the 全銀 standard's own. */
export const MORE_LAYOUTS: BankLayout[] = [
  CAMT_052,
  CAMT_054,
  CREDIT_NOTICE_CSV,
  ...DELIMITED_FORMATS.map(({ layout }) => layout),
  ...MOVEMENTS,
  ...BALANCES,
  ...STATEMENTS,
].sort((one, other) => one.id.localeCompare(other.id, 'en', { numeric: true }));
