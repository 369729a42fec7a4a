import { code, type FieldSpec, number, text } from '../layout.js';
import { type Delimited, rowsAlone } from '../lists/delimited.js';
import { accountKind } from './balances.js';
import { accountName, cancelled, transactionNumber } from './delimited.js';
import * as f from './fields.js';
import { collection, senderBranch } from './statements.js';

// 汎用出力形式 (24 to 28): the items from which a user builds a row.

const ANY_COLUMNS = { mapped: [[]] };

const withYear = (key: string, label: string): FieldSpec[] => [
  f.western(key, `${label}(YYYYMMDD)`),
  text(`${key}Slashed`, `${label}(YYYY/MM/DD)`, 10),
];

const day = (key: string, label: string): FieldSpec[] => [
  ...withYear(key, label),
  code(`${key}Short`, `${label}(MMDD)`, 4, { date: 'MMDD', ...f.BLANK }),
  text(`${key}ShortSlashed`, `${label}(MM/DD)`, 5),
];

const runDate = withYear('runDate', '処理実行日付');

const branchAndNumber = [
  { ...f.bankCode, ...f.BLANK },
  f.kanji('bankName', '銀行名(漢字)', 30),
  f.kanji('bankKana', '銀行名(カナ)', 15),
  f.branchCode,
  f.kanji('branchName', '支店名(漢字)', 30),
  f.kanji('branchKana', '支店名(カナ)', 15),
  { ...f.numbering, label: '番号方式区分' },
  f.accountType,
  code('accountNumber', '口座番号', 7, f.BLANK),
  f.subscriberNumber,
];
const typedNumber = { ...f.typedNumber(9), label: '種目コード・口座番号' };
const account = [f.anyAccountCode, accountName, ...branchAndNumber, typedNumber];
const payeeNumber = text('payeeNumber', '受取人番号', 12);

const balance = (key: string, label: string): FieldSpec[] => [
  f.choice(`${key}Kind`, `${label}区分`, '1234 '),
  f.kanji(`${key}KindName`, `${label}区分名`, 8),
  number(key, label, 13, f.SIGNED),
];
const baseBalance = number('baseBalance', '移動前基準残高', 14, f.SIGNED);

const entry = (kinds: string): FieldSpec[] => [
  ...runDate,
  accountKind,
  ...account,
  transactionNumber,
  ...day('handledDate', '取扱日付'),
  ...day('valueDate', '起算日'),
  ...day('tallyDate', '集計基準日'),
  f.choice('transactionKind', '取引区分', kinds),
  f.kanji('transactionName', '取引名', 8),
  cancelled,
  number('amount', '取引金額', 15, f.SIGNED),
  f.kanji('remarks', '摘要', 50),
  ...senderBranch,
];

export const GENERAL: Delimited[] = [
  rowsAlone(
    f.smbc('24', '資金移動結果 (汎用出力形式)'),
    [
      ...runDate,
      ...day('dueDate', '振込指定日'),
      ...f.of('parent', '[親口座]', account),
      ...f.of('child', '[子口座]', account),
      payeeNumber,
      f.choice('direction', '入払区分', '12 '),
      number('amount', '取引金額', 11, f.BLANK),
      ...f.fee,
      f.timing,
      f.receiptNumber(8),
      baseBalance,
      number('balance', '表面残高', 13, f.SIGNED),
      f.message,
    ],
    ANY_COLUMNS,
  ),
  rowsAlone(
    f.smbc('25', '残高照会結果 (汎用出力形式)'),
    [
      ...runDate,
      accountKind,
      ...account,
      ...day('today', '当日日付'),
      ...day('yesterday', '前日日付'),
      code('lastMonth', '前月(YYYYMM)', 6, f.BLANK),
      code('lastMonthShort', '前月(MM)', 2, f.BLANK),
      text('lastMonthSlashed', '前月(YYYY/MM)', 7),
      ...balance('balance', '当日残高'),
      ...balance('previousBalance', '前日残高'),
      ...balance('monthEndBalance', '前月末残高'),
      number('drawable', '引出可能金額', 11, f.BLANK),
      number('chequesInBalance', '残高中小切手金額', 11, f.BLANK),
      number('unclearedInBalance', '残高中他店券金額', 11, f.BLANK),
      number('uncleared', '他店券残高', 11, f.BLANK),
      number('presented', '呈示済他店券残高', 11, f.BLANK),
      number('clearingToday', '本日資金化予定額', 11, f.BLANK),
      baseBalance,
    ],
    ANY_COLUMNS,
  ),
  rowsAlone(f.smbc('26', '振込入金照会結果 (汎用出力形式)'), [...entry('5'), f.chequeKind, f.message], ANY_COLUMNS),
  rowsAlone(f.smbc('27', '入出金明細照会結果 (汎用出力形式)'), [...entry('1234'), ...collection], ANY_COLUMNS),
  rowsAlone(
    f.smbc('28', '振込振替結果 (汎用出力形式)'),
    [
      ...runDate,
      ...day('dueDate', '振込指定日'),
      ...f.of('payer', '[出金口座]', [
        f.choice('level', '親・子区分', '12'),
        f.anyAccountCode,
        f.description(30),
        ...branchAndNumber,
        typedNumber,
      ]),
      ...f.of('payee', '[入金先口座]', [
        f.choice('accountKind', '口座区分', '124 '),
        f.anyAccountCode,
        f.description(30),
        f.kanji('kanaName', '口座名(カナ)', 30),
        ...branchAndNumber,
        { ...payeeNumber, key: 'number' },
      ]),
      number('requestedAmount', '振込振替金額(送信情報)', 11, f.BLANK),
      f.kanji('repliedName', '入金先名', 50),
      f.kanji('repliedBank', '入金先金融機関名', 15),
      f.kanji('repliedBranch', '入金先支店名', 23),
      f.kanji('repliedAccountType', '入金先口座種別', 10),
      f.kanji('repliedAccountNumber', '入金先口座番号', 12),
      number('amount', '振込振替金額(受信情報)', 11, f.BLANK),
      ...f.fee,
      f.timing,
      f.kanji('receiptNumber', '受付番号(4桁-3桁)', 8),
      f.kanji('longReceiptNumber', '受付番号(4桁-4桁)', 9),
      f.message,
      f.kanji('outcome', '実行結果', 20),
    ],
    ANY_COLUMNS,
  ),
];
