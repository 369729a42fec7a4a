import { type BankLayout, code, type FieldSpec, filler, number, recordType, type Rules, text } from '../layout.js';
import * as f from './fields.js';

// 残高照会結果: 13 to 15.

export const accountKind = f.choice('accountKind', '口座区分', '123');
export const balanceDay = f.choice('balanceDay', '当日・前日区分', '123 ');
export const balanceKind = f.choice('balanceKind', '預金残高区分', '1234 ');
export const drawableKind = f.choice('drawableKind', '引出可能金額区分', '0123 ');

/** The sign is a field of its own: 1 is plus and 2 minus. */
const withSign = (key: string, label: string, size: number): FieldSpec[] => [
  f.choice(`${key}Sign`, `${label}符号`, '12 '),
  number(key, label, size, f.BLANK),
];

const trailer200 = [recordType('trailer'), f.rowCount(7), filler(192)];

const own = (size: number): BankLayout => ({
  ...f.smbc(`13-w${size}`, '残高照会結果 (全銀形式)'),
  length: 200,
  records: {
    header: [...f.start('04'), f.jis, f.western('date', '作成日'), ...f.pattern(3, 32), filler(153)],
    data: [
      recordType('data'),
      f.western('runDate', '処理実行日付'),
      f.accountCode(size),
      f.description(40),
      accountKind,
      ...f.branch(15),
      f.numbering,
      f.accountType,
      f.typedNumber(9),
      f.subscriberNumber,
      balanceDay,
      balanceKind,
      ...withSign('balance', '預金残高', 15),
      drawableKind,
      number('drawable', '引出可能金額', 15, f.BLANK),
      number('uncleared', '他店券残高', 15, f.BLANK),
      ...withSign('available', '支払可能金額', 15),
      filler(25 - size),
    ],
    trailer: trailer200,
    end: f.countingEnd(184),
  },
});

/** Zero-filled when positive and left-aligned when negative, which no one field type is. */
const overdraftRules = (): Rules => ({
  data(record) {
    const limit = record.text('overdraftLimit');
    if (/^(\d{14}|-\d+|)$/.test(limit)) return;
    record.problem('error', 'overdraftLimit', `"${limit}" is not a number.`, 'Export the file again.');
  },
});

export const BALANCES: BankLayout[] = [
  ...f.withSettings(
    '13',
    '2',
    f.ACCOUNT_CODE_SIZES.map((size) => ({
      layout: own(size),
      shows: new RegExp(`^.{9}\\d{${size}}.{40}[123]\\d{4}.{15}[\\d ]{3}.{15}[12]`),
    })),
  ),
  {
    ...f.smbc('14', '残高照会結果 (バンキング・マネージャー形式)'),
    length: 200,
    rules: overdraftRules,
    records: {
      header: [
        ...f.start('04'),
        f.choice('noticeKind', '通知区分', '1'),
        f.jis,
        f.wareki('date', '作成日'),
        code('clientCode', '会社コード', 10, f.BLANK),
        f.description(40),
        ...f.branch(15),
        filler(102),
      ],
      data: [
        recordType('data'),
        f.wareki('baseDate', '基準日'),
        code('baseTime', '基準時刻', 4, { date: 'HHMM', ...f.BLANK }),
        code('branchCode', '支店コード', 3, f.BLANK),
        filler(3, 'reserved'),
        f.accountType,
        code('accountNumber', '口座番号', 10, f.BLANK),
        number('units', '口数', 4, f.BLANK),
        f.kanji('accountName', '口座名', 40),
        ...withSign('balance', '現在残高', 14),
        number('uncleared', '他店券残高', 14, f.BLANK),
        text('overdraftLimit', '貸越限度額', 14),
        ...withSign('baseBalance', '資金移動基準残高', 14),
        ...withSign('previousBalance', '前日残高', 14),
        f.wareki('lastDate', '最新取引日'),
        filler(49),
      ],
      trailer: trailer200,
      end: [recordType('end'), f.recordCount(10), filler(189)],
    },
  },
  {
    ...f.smbc('15', '残高照会結果 (バランス・マネージャー形式)'),
    length: 256,
    rules: f.distinctAccounts,
    records: {
      header: [
        ...f.start('02'),
        f.western('date', '作成日'),
        code('time', '作成時刻', 6),
        ...f.pattern(2, 30),
        f.accountCode(12),
        f.description(30),
        filler(1, 'reserved'),
        ...f.branch(30),
        f.numbering,
        f.accountType,
        f.typedNumber(12),
        f.subscriberNumber,
        filler(71),
      ],
      // Nothing in the file says whether the balance is today's or yesterday's.
      data: [
        recordType('data'),
        f.western('runDate', '処理実行日付'),
        code('runTime', '処理実行時刻', 6, f.BLANK),
        ...withSign('balance', '残高', 15),
        number('baseBalance', '資金移動基準残高', 15, f.BLANK),
        number('uncleared', '他店券残高', 15, f.BLANK),
        filler(195),
      ],
      trailer: [recordType('trailer'), f.rowCount(6), filler(249)],
      end: [recordType('end'), f.recordCount(6), number('accounts', '口座総件数', 6), filler(243)],
    },
  },
];
