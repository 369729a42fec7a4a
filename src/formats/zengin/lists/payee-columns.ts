import { type BankLayout, fieldsOf } from '../layout.js';
import { EDI_ITEMS } from '../zedi/financial-edi.js';
import type { ColumnSpec } from './columns.js';

// The headings that people give the columns of a payee list.

const combine = (starts: string[], ends: string[]): string[] =>
  starts.flatMap((start) => ends.map((end) => start + end));

const SIDES = ['', '被仕向', '振込先', '支払先', '受取人', '引落', '引落先'];
const BANKS = combine(SIDES, ['銀行', '金融機関']);
const BRANCHES = combine(SIDES, ['支店', '店舗', '店']);
const CODES = ['コード', '番号', 'CD', 'NO', 'NO.'];
const HOLDERS = ['受取人', '受取人名', '受取人氏名', '預金者', '預金者名', '預金者氏名', '振込先預金者名'].concat(
  combine(['', '振込先'], ['口座名義', '口座名義人', '口座名義人名', '口座名', '名義', '名義人']),
);
const PARTIES = ['氏名', '名前', '社員名', '振込先', '振込先名', '支払先', '支払先名', '取引先', '取引先名', '会社名'];
const inKana = (names: string[]): string[] => [...combine(names, ['カナ']), ...combine(['カナ'], names)];
const named = (things: string[]): string[][] => [
  inKana([...things, ...combine(things, ['名'])]),
  combine(things, ['名']),
  things,
];

const ROW_HEADINGS: Record<string, string[][]> = {
  bankCode: [combine(BANKS, CODES)],
  bankName: named(BANKS),
  branchCode: [[...combine(BRANCHES, CODES), '店番', '支店番']],
  branchName: named(BRANCHES),
  accountType: [
    combine(SIDES, ['預金種目', '預金種別', '預金種類', '預金科目', '口座種別', '口座種類', '口座種目', '種目']),
    ['科目', '種別'],
  ],
  accountNumber: [combine(SIDES, ['口座番号', '口座NO', '口座NO.'])],
  // The reading of a trade name need not be the name of its account, so neither wins over the other.
  name: [inKana(HOLDERS), [...inKana(PARTIES), 'カナ', ...HOLDERS], PARTIES],
  newCode: [],
  result: [],
  customerCode1: [['顧客コード']],
  customerCode2: [],
  edi: [['EDI']],
  employeeNumber: [['社員コード', '従業員番号', '従業員コード']],
  departmentCode: [['部門コード']],
  customerNumber: [['需要家番号', '顧客コード']],
};

export const DEBIT_AMOUNTS = ['引落金額', '引落額', '引落し金額', '引き落とし金額', '振替金額', '振替額'];
const PAYMENTS = [
  combine(['', '差引', '実'], ['振込金額', '振込額', '振込み金額']),
  [...combine(['', '差引'], ['金額', '支払金額', '支払額', '支払い金額']), '送金額', '差引額', '差引支給額'],
];
/** The headings that can only mean money going out. */
export const PAYMENT_AMOUNTS = PAYMENTS.flat().filter((heading) => /振込|支払|送金|支給/.test(heading));

const OWN = ['仕向', '依頼人', '振込依頼人', '委託者', '振込元', '出金'];

/** These may be columns too, or stand in the rows above the heading. */
export const HEADER_COLUMNS: ColumnSpec[] = [
  ['typeCode', '種別コード'],
  ['clientCode', '振込依頼人コード', '依頼人コード', '委託者コード'],
  ['clientName', '振込依頼人名', '依頼人名', '委託者名', '振込依頼人', '依頼人'],
  ['date', '取組日', '振込指定日', '振込日', '支払日', '支給日', '引落日', '振替日', '指定日'],
  ['bankCode', '仕向銀行番号', ...combine(combine(OWN, ['銀行', '金融機関']), CODES)],
  ['branchCode', '仕向支店番号', ...combine(combine(OWN, ['支店', '店舗']), CODES)],
  ['accountType', '依頼人預金種目', ...combine(OWN, ['預金種目', '預金種別'])],
  ['accountNumber', '依頼人口座番号', ...combine(OWN, ['口座番号'])],
].map(([key, ...names]) => ({ key: `header.${key!}`, label: names[0]!, headings: [names] }));

/** A list's own 備考 is a note for the office, which must not reach the payee unasked. */
export const ediColumns = (inPayeeList: boolean): ColumnSpec[] =>
  EDI_ITEMS.map(({ name, tag }) => ({
    key: tag,
    label: inPayeeList && ['備考', 'データ区分'].includes(name) ? `EDI${name}` : name,
    headings: [combine(['EDI', '金融EDI'], [name])],
  }));

export function payeeColumns(layout: BankLayout): ColumnSpec[] {
  const amount = layout.id === 'debit' ? [DEBIT_AMOUNTS, ['金額', '請求金額', '請求額']] : PAYMENTS;
  const headings: Record<string, string[][] | undefined> = { ...ROW_HEADINGS, amount };
  return fieldsOf(layout, 'data').flatMap(({ key, label }) =>
    headings[key] ? [{ key, label, headings: headings[key] }] : [],
  );
}
