import { code, type FieldSpec, number, type Rules, text } from '../layout.js';
import { type Delimited, rowsAlone } from '../lists/delimited.js';
import { accountKind, balanceDay, balanceKind, drawableKind } from './balances.js';
import * as f from './fields.js';
import { collection, senderBranch } from './statements.js';

// The delimited formats whose columns are the bank's: masters (1 to 5), results (6, 12, 16, 20) and imports (30, 32).

const required = (field: FieldSpec): FieldSpec => ({
  ...field,
  blank: 'error',
  values: field.values?.filter((value) => value !== ''),
});

const masterCode = text('accountCode', '口座コード', 12, { charset: 'half-width' });
const accountNumber = code('accountNumber', '口座番号', 7, f.BLANK);
const kanaName = text('name', '口座名(カナ)', 30);
const pin = (key: string, label: string, size: number): FieldSpec =>
  text(key, label, size, { charset: 'half-width', secret: true });

const ownAccount = [
  masterCode,
  required(f.description(30)),
  f.bankCode,
  f.branchCode,
  f.accountType,
  accountNumber,
  f.subscriberNumber,
  number('connection', '通信方式', 2, { values: ['1', '2', '21'] }),
  number('overdraftLimit', '貸越限度額', 12, f.SIGNED),
];

const payeeAccount = (types: string): FieldSpec[] => [
  f.bankCode,
  required(f.branchCode),
  f.choice('accountType', '預金種目', types),
  required(accountNumber),
];
const payeeMaster = [masterCode, required(f.description(30)), kanaName, ...payeeAccount('1249')];

/** A bank knows an account by branch, type and number, or else by its 加入者番号. */
const accountRules = (): Rules => ({
  data(record) {
    const missing = ['branchCode', 'accountType', 'accountNumber'].find((key) => record.text(key) === '');
    if (!missing || record.text('subscriberNumber') !== '') return;
    record.problem('error', missing, 'It is blank, and so is 加入者番号.', 'Fill in one of them.');
  },
});

const pinRules = (): Rules => ({
  data(record) {
    accountRules().data!(record);
    for (const key of ['enquiryPin', 'enquiryPin7300', 'transferPin']) {
      if ((key === 'transferPin' ? /^(.{4,})?$/ : /^(\d{4})?$/).test(record.text(key))) continue;
      record.problem(
        'error',
        key,
        'The bank takes no PIN of this form.',
        'Give at least 4 digits, with the leading zeros.',
      );
    }
  },
});

function patternRules(): Rules {
  let hasParent = false;
  return {
    data(record) {
      hasParent ||= record.text('accountKind') === '1';
      if (!hasParent)
        record.problem('error', 'accountKind', 'No 親口座 comes before this row.', 'Put it after its 親口座.');
    },
  };
}

const ruled = (format: Delimited, rules: () => Rules): Delimited => ({
  ...format,
  layout: { ...format.layout, rules },
});

const numbered = [...f.branch(30), f.numbering, f.accountType, f.typedNumber(9), f.subscriberNumber];
const side = [f.anyAccountCode, f.description(30), ...numbered];
const runDate = f.western('runDate', '処理実行日付');
export const accountName = f.kanji('accountName', '口座名', 30);
export const transactionNumber = text('transactionNumber', '取引番号', 4);
export const cancelled = f.choice('cancelled', '明細区分', '01');

const entry = (kinds: string): FieldSpec[] => [
  f.anyAccountCode,
  accountName,
  ...f.branch(30),
  f.accountType,
  f.typedNumber(9),
  transactionNumber,
  f.kanji('handledDate', '取扱日付', 8),
  f.kanji('valueDate', '起算日', 8),
  f.choice('transactionKind', '取引区分', kinds),
  cancelled,
  number('amount', '取引金額', 13, f.SIGNED),
  f.kanji('remarks', '摘要内容', 48),
  ...senderBranch,
];

export const DELIMITED: Delimited[] = [
  rowsAlone(f.smbc('01', '親口座・子口座・通知預金口座 出力'), ownAccount),
  ruled(
    rowsAlone(f.smbc('02', '親口座・子口座・通知預金口座 取込'), [
      ...ownAccount,
      pin('enquiryPin', '照会用暗証番号', 4),
      pin('enquiryPin7300', '照会用暗証番号(SC7300)', 4),
      pin('transferPin', '振込振替暗証番号', 9),
      pin('approvalPin', '承認暗証番号', 5),
    ]),
    pinRules,
  ),
  rowsAlone(f.smbc('03', '入金先口座 出力'), payeeMaster),
  rowsAlone(f.smbc('04', '入金先口座 取込'), payeeMaster, {
    mapped: [['description', 'bankCode', 'branchCode', 'accountType', 'accountNumber']],
  }),
  ruled(
    rowsAlone(f.smbc('05', '資金移動パターン 取込'), [
      f.choice('accountKind', '口座区分', '12'),
      f.accountCode(12),
      text('gatheringPayee', '受取人番号(集中)', 12),
      text('distributingPayee', '受取人番号(配分)', 12),
    ]),
    patternRules,
  ),
  rowsAlone(
    f.smbc('06', '資金移動結果 (CSV)'),
    [
      runDate,
      code('dueDate', '指定日', 4, { date: 'MMDD', ...f.BLANK }),
      f.direction,
      number('amount', '取引金額', 11),
      ...f.fee,
      f.timing,
      f.receiptNumber(8),
      ...f.of('child', '[子口座]', side),
      ...f.of('parent', '[親口座]', side),
      f.message,
    ],
    { widths: [28, 29] },
  ),
  rowsAlone(f.smbc('12', '残高照会結果 (CSV)'), [
    runDate,
    f.anyAccountCode,
    accountName,
    accountKind,
    ...numbered,
    balanceDay,
    balanceKind,
    number('balance', '預金残高', 13, f.SIGNED),
    drawableKind,
    number('drawable', '引出可能金額', 11, f.BLANK),
    number('uncleared', '他店券残高', 11, f.BLANK),
    number('available', '支払可能金額', 14, f.SIGNED),
  ]),
  rowsAlone(f.smbc('16', '振込入金照会結果 (CSV)'), [...entry('5'), f.chequeKind, f.message], { widths: [17, 19] }),
  rowsAlone(f.smbc('20', '入出金明細照会結果 (CSV)'), [...entry('1234'), ...collection], { widths: [17, 22] }),
  rowsAlone(
    f.smbc('30', '資金移動データ取込 (CSV)'),
    [
      code('accountCode', '子口座コード', 12),
      f.bankCode,
      f.branchCode,
      f.choice('accountType', '預金種目', '1249 '),
      accountNumber,
      f.subscriberNumber,
      number('amount', '振込金額', 11),
    ],
    {
      mapped: [
        ['accountCode', 'amount'],
        ['bankCode', 'branchCode', 'accountType', 'accountNumber', 'amount'],
        ['bankCode', 'subscriberNumber', 'amount'],
      ],
    },
  ),
  rowsAlone(
    f.smbc('32', '連続振込データ取込 (CSV)'),
    [...payeeAccount('124'), kanaName, number('amount', '振込振替金額', 11, { positive: true })],
    { mapped: [['bankCode', 'branchCode', 'accountType', 'accountNumber', 'amount']] },
  ),
];
