import { type BankLayout, code, type FieldSpec, filler, number, recordType, text } from '../layout.js';
import { END_120, TRANSFER } from '../layouts/requests.js';
import * as f from './fields.js';

// 資金移動: its results (7 to 11) and the two fixed-length imports (29, 31).

const amount = { sum: ['amount'] };

const account = (codeSize: number): FieldSpec[] => [
  f.accountCode(codeSize),
  f.description(40),
  ...f.branch(15),
  f.numbering,
  f.accountType,
  f.typedNumber(9),
  f.subscriberNumber,
];

function results(id: string, name: string, more: FieldSpec[], fillerSize: number): BankLayout[] {
  const layout = (size: number): BankLayout => ({
    ...f.smbc(`${id}-w${size}`, name),
    length: 200,
    amount,
    records: {
      header: [
        ...f.start('01'),
        f.jis,
        f.western('date', '作成日'),
        ...f.pattern(3, 32),
        ...account(size),
        filler(53 - size),
      ],
      data: [
        recordType('data'),
        f.western('runDate', '処理実行日付'),
        f.kanji('dueDate', '指定日', 8),
        f.direction,
        number('amount', '取引金額', 11, { spaces: 'before' }),
        ...f.fee,
        f.timing,
        f.receiptNumber(8),
        ...account(size),
        ...more,
        filler(fillerSize - size),
      ],
      trailer: [...f.inAndOut(14), f.rowCount(7), filler(152)],
      end: f.countingEnd(184),
    },
  });
  const shows = (size: number): RegExp => new RegExp(`^.{47}\\d{${size}}.{40}\\d{4}.{15}[\\d ]{3}.{15}[12]`);
  return f.withSettings(
    id,
    '1',
    f.ACCOUNT_CODE_SIZES.map((size) => ({ layout: layout(size), shows: shows(size) })),
  );
}

const summary = (levels: string, accounts: FieldSpec): Pick<BankLayout, 'length' | 'amount' | 'records'> => ({
  length: 254,
  amount,
  records: {
    header: [
      ...f.start('01'),
      f.western('date', 'データ作成日'),
      code('time', 'データ作成時間', 6),
      ...f.pattern(2, 30),
      f.accountCode(12),
      f.description(30),
      f.choice('level', '親・子区分', levels),
      ...f.branch(30),
      f.numbering,
      f.accountType,
      f.typedNumber(12),
      f.subscriberNumber,
      filler(69),
    ],
    data: [
      recordType('data'),
      f.western('runDate', '処理実行日付'),
      code('runTime', '処理実行時間', 6),
      f.direction,
      number('amount', '取引金額', 15),
      number('fee', '振込手数料', 4, f.BLANK),
      f.timing,
      f.receiptNumber(10),
      f.accountCode(12),
      f.description(30),
      ...f.branch(30),
      f.accountType,
      f.typedNumber(12),
      filler(86),
    ],
    trailer: [...f.inAndOut(15), f.rowCount(6), filler(205)],
    end: [recordType('end'), f.recordCount(6), accounts, filler(241)],
  },
});

/** A result is no request: its day has passed, and its names are the user's descriptions. */
const asResult = (field: FieldSpec): FieldSpec =>
  field.type === 'text' ? { ...field, charset: 'any' } : { ...field, businessDay: false };

const unused = (size: number, place: number): FieldSpec => ({
  ...f.kanji(`unused${place}`, `未使用${place}`, size),
  unchecked: true,
});

const importedRow = (types: string, name: FieldSpec): FieldSpec[] => [
  recordType('data'),
  f.bankCode,
  unused(15, 1),
  { ...f.branchCode, blank: 'error' },
  unused(19, 2),
  f.choice('accountType', '預金種目', types),
  code('accountNumber', '口座番号', 7),
  name,
  number('amount', '振込金額', 10),
  unused(30, 4),
];

const imported = { length: 120, amount, loose: true };
const unusedEnds = { trailer: [recordType('trailer'), unused(119, 1)], end: [recordType('end'), unused(119, 1)] };

export const MOVEMENTS: BankLayout[] = [
  ...results('07', '資金移動結果 (全銀形式 HU)', [], 56),
  ...results('08', '資金移動結果 (全銀形式 SPC/HU)', [f.message], 36),
  {
    ...f.smbc('09', '資金移動結果 (FD形式)'),
    ...summary('1', number('accounts', '口座数', 6, { total: { count: 'data' } })),
    limits: { subfiles: 1 },
  },
  {
    ...f.smbc('10', '資金移動結果 (伝票作成形式)'),
    ...summary('12', number('accounts', '口座数', 6)),
    rules: f.distinctAccounts,
  },
  {
    ...f.smbc('11', '資金移動結果 (配分、総合振込形式)'),
    length: 120,
    amount,
    records: {
      header: TRANSFER.records.header!.map((field) => (field.key === 'codeType' ? f.jis : asResult(field))),
      data: TRANSFER.records.data.map(asResult),
      trailer: TRANSFER.records.trailer,
      end: END_120,
    },
  },
  {
    ...f.smbc('29', '資金移動データ取込 (全銀形式)'),
    ...imported,
    records: {
      header: [
        recordType('header'),
        unused(57, 1),
        f.bankCode,
        unused(15, 2),
        { ...f.branchCode, blank: 'error' },
        unused(15, 3),
        f.choice('accountType', '預金種目', '12'),
        code('accountNumber', '口座番号', 7),
        unused(17, 4),
      ],
      data: importedRow('12', unused(30, 3)),
      ...unusedEnds,
    },
  },
  {
    ...f.smbc('31', '連続振込データ取込 (全銀形式)'),
    ...imported,
    records: {
      header: [recordType('header'), unused(119, 1)],
      data: importedRow('124', text('name', '入金先口座名', 30)),
      ...unusedEnds,
    },
  },
];
