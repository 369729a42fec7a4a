import { DataError } from '../../platform/errors.js';
import type { BankLayout } from './layout.js';
import { VERIFICATION, VERIFICATION_TAX } from './layouts/verification.js';
import type { BankFile, BankRecord } from './model.js';
import { REQUESTS } from './profiles.js';

/** 照合データ and file names know no 種別コード of their own for public servants' pay. */
const PRIVATE_CODES: Record<string, string> = { '71': '11', '72': '12' };

function typeCodeOf({ result }: BankFile): string {
  const typeCode = result.subfiles[0]?.header.typeCode ?? '';
  return PRIVATE_CODES[typeCode] ?? typeCode;
}

/** The four digits after 5020 in the file's 全銀 name, if it has one. */
export function serviceOf(file: BankFile): string | undefined {
  const { id, records } = file.layout;
  if (!records.header) return undefined;
  if (REQUESTS.includes(id)) return `01${typeCodeOf(file)}`;
  if (id.startsWith('verification')) return `91${typeCodeOf(file)}`;
  return /^(credit-notice-[ab]|debit-result|statement|balance)$/.test(id) ? `00${typeCodeOf(file)}` : undefined;
}

export const fileNameOf = (service: string, cycle: number): string =>
  `5020${service}${String(cycle).padStart(2, '0')}00`;

export interface Sending {
  /** YYYY-MM-DD */
  day: string;
  cycle: number;
  verificationCode: string;
  cancel: boolean;
}

export function checkIsRequest({ layout }: BankFile): void {
  if (REQUESTS.includes(layout.id) && layout.records.header) return;
  throw new DataError(
    `照合データ confirms a whole request file, and this is ${layout.records.header ? layout.name : 'a list'}. Give the file that was sent.`,
  );
}

/** One row for each subfile of the request. */
export function verificationOf(request: BankFile, sending: Sending): { layout: BankLayout; records: BankRecord[] } {
  checkIsRequest(request);
  const isTax = request.layout.id === 'local-tax';
  const header = {
    typeCode: typeCodeOf(request),
    sentDate: sending.day.replaceAll('-', ''),
    cycle: String(sending.cycle),
    verificationCode: sending.verificationCode,
    cancel: sending.cancel ? '1' : '',
  };
  const rows = request.result.subfiles.map(
    ({ header: { clientCode, date, dueDate }, count, amount, totals }): BankRecord => {
      const stated = String(isTax ? totals.totalCount : count);
      const values = { date: isTax ? dueDate!.slice(2) : date, clientCode, count: stated, amount: String(amount) };
      return { kind: 'data', values: isTax ? { ...values, taxCount: stated } : values };
    },
  );
  return { layout: isTax ? VERIFICATION_TAX : VERIFICATION, records: [{ kind: 'header', values: header }, ...rows] };
}
