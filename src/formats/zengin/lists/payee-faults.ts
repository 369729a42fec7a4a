import type { BankRecord } from '../model.js';
import type { Say } from './payee-names.js';

// Payments that would pass every check of a bank file, and are still not what the list's keeper meant.

const JAPAN_POST = 9900;
const REMEMBERED = 20_000;

/** `values` are as typed: their zeros have been neither added nor dropped. */
export function checkAccount(
  values: BankRecord['values'],
  isDebit: boolean,
  label: (key: string) => string,
  say: Say,
): void {
  const { bankCode = '', branchCode = '', accountNumber = '', accountType, name = '' } = values;
  const zero = (key: string): void =>
    say('error', label(key), 'It is 0, which a formula gives for an empty cell.', 'Fill it in.');
  if (/^0+$/.test(bankCode) && !isDebit) zero('bankCode');
  if (/^0+$/.test(accountNumber) && accountType !== '9') zero('accountNumber');
  if (name === '0') zero('name');
  if (Number(bankCode) !== JAPAN_POST) return;
  const post = (key: string, what: string): void =>
    say(
      'error',
      label(key),
      `"${values[key]!}" looks like the ${what} of a ゆうちょ account.`,
      `Give the 3-digit 店番 and the 7-digit 口座番号 that ゆうちょ states for ${isDebit ? '口座振替' : '振込'}.`,
    );
  // A 記号 such as 00120 fits once it has lost its zeros, but no 店番 for 振込 ends in 0.
  if (/^\d{4,5}$/.test(branchCode) || (!isDebit && /^\d+0$/.test(branchCode))) post('branchCode', '記号');
  if (/^\d{7}1$/.test(accountNumber)) post('accountNumber', '番号');
}

/** Finds a row that was pasted twice, among the latest payments. */
export class Repeats {
  private recent = new Map<string, string>();
  private older = new Map<string, string>();

  /** The place of the same payment, if there was one. */
  note(subfile: string, values: BankRecord['values'], place: string): string | undefined {
    const { bankCode, branchCode, accountType, accountNumber, amount } = values;
    const numbers = [bankCode ?? 0, branchCode, accountType, accountNumber, amount].map(Number);
    if (numbers.some(Number.isNaN) || !amount) return undefined;
    const key = [subfile, ...numbers].join();
    const earlier = this.recent.get(key) ?? this.older.get(key);
    if (this.recent.size === REMEMBERED) [this.older, this.recent] = [this.recent, new Map<string, string>()];
    this.recent.set(key, place);
    return earlier;
  }
}
