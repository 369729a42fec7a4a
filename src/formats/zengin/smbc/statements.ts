import { type BankLayout, code, type Condition, type FieldSpec, filler, number, recordType } from '../layout.js';
import * as f from './fields.js';

// 振込入金照会結果 (17 to 19) and 入出金明細照会結果 (21 to 23).

const top = (type: string): FieldSpec[] => [
  ...f.start(type),
  f.jis,
  f.wareki('date', '作成日'),
  f.wareki('fromDate', '勘定日(自)'),
  f.wareki('toDate', '勘定日(至)'),
  ...f.branch(15),
];

const accountName = (size: number): FieldSpec => f.kanji('accountName', '口座名', size);
/** ANSER may leave out the month, as in 0029, so this is no checked date. */
const handledDate = code('handledDate', 'ARS取扱日付', 4, f.BLANK);
const anserDates = [handledDate, code('anserDate', '日付', 4, f.BLANK)];
const anserKinds = (kinds: string): FieldSpec[] => [
  f.choice('anserKind', 'ARS取引区分', kinds),
  f.choice('anserSign', 'ARS金額区分', '12'),
];

export const senderBranch = [f.kanji('senderBank', '仕向銀行名', 15), f.kanji('senderBranch', '仕向支店名', 15)];
const sender = [
  code('senderCode', '振込依頼人コード', 10, f.BLANK),
  f.kanji('senderName', '振込依頼人名', 48),
  ...senderBranch,
];
const edi = f.kanji('edi', 'EDI情報', 20);

export const collection = [
  f.chequeKind,
  f.kanji('collectedItems', '取立枚数', 6),
  f.kanji('collectionNumber', '取立番号', 6),
  f.kanji('consumerNumber', '需要家番号', 20),
  f.message,
];

const CANCELLED: Condition = { field: 'cancelled', is: ['1'] };

interface Notice {
  length: number;
  headerEnd: FieldSpec[];
  /** `spare` is the filler's size. */
  rowEnd: (spare: number) => FieldSpec[];
  spare: number;
}

/** Format B adds two 12-digit amounts, which take the place of the 10-digit ones when those are too short. */
function notices(id: string, name: string, { length, headerEnd, rowEnd, spare }: Notice): BankLayout[] {
  const layout = (format: 'a' | 'b'): BankLayout => {
    const sum = format === 'a' ? ['amount'] : ['amount', 'largeAmount'];
    const large = [number('largeAmount', '金額(2)', 12), number('largeUncleared', 'うち他店券金額(2)', 12, f.BLANK)];
    return {
      ...f.smbc(`${id}-${format}`, `${name} フォーマット${format.toUpperCase()}`),
      length,
      amount: { sum },
      records: {
        header: [
          ...top('01'),
          f.accountType,
          code('accountNumber', '口座番号', 7, f.BLANK),
          accountName(40),
          ...headerEnd,
        ],
        data: [
          recordType('data'),
          code('reference', '照会番号', 6, f.BLANK),
          f.wareki('bookingDate', '勘定日'),
          f.wareki('valueDate', '起算日'),
          number('amount', '金額', 10),
          number('uncleared', 'うち他店券金額', 10, f.BLANK),
          ...sender,
          f.choice('cancelled', '取消区分', ' 01'),
          ...(format === 'a' ? rowEnd(spare) : [...large, ...rowEnd(spare - 24)]),
        ],
        // Unlike the standard, 振込合計 includes the cancelled rows.
        trailer: [
          recordType('trailer'),
          number('count', '振込合計件数', 6, { total: { count: 'data' } }),
          number('amount', '振込合計金額', 12, { total: { sum } }),
          number('cancelledCount', '取消合計件数', 6, { total: { count: 'data', where: CANCELLED } }),
          number('cancelledAmount', '取消合計金額', 12, { total: { sum, where: CANCELLED } }),
          filler(length - 37),
        ],
        end: [recordType('end'), filler(length - 1)],
      },
    };
  };
  return f.withSettings(id, '2', [
    { layout: layout('b'), shows: /^.{128}0{24}|^.{128}0{12} {12}|^.{19}0{20}.{89}\d{12}/ },
    { layout: layout('a'), shows: /^/ },
  ]);
}

function statement(id: string, name: string, length: number, headerEnd: FieldSpec[], rowEnd: FieldSpec[]): BankLayout {
  return {
    ...f.smbc(id, name),
    length,
    amount: { sum: ['amount'] },
    records: {
      header: [...top('03'), code('reserved', 'ダミー', 3, f.BLANK), f.accountType, ...headerEnd],
      data: [
        recordType('data'),
        code('reference', '照会番号', 8, f.BLANK),
        f.wareki('bookingDate', '勘定日'),
        f.wareki('valueDate', '預入・払出日'),
        f.direction,
        code('transactionKind', '取引区分', 2, { values: ['', '10', '11', '12', '13', '19'], ...f.BLANK }),
        number('amount', '取引金額', 12),
        number('uncleared', 'うち他店券金額', 12, f.BLANK),
        f.wareki('presentedDate', '交換呈示日'),
        f.wareki('returnedDate', '不渡返還日'),
        f.choice('billKind', '手形・小切手区分', ' 12'),
        code('billNumber', '手形・小切手番号', 7, f.BLANK),
        code('otherBranch', '僚店番号', 3, f.BLANK),
        ...sender,
        f.kanji('remarks', '摘要内容', 20),
        ...rowEnd,
      ],
      trailer: [
        ...f.inAndOut(13),
        f.choice('balanceSign', '貸越区分', ' 12'),
        number('balance', '取引後残高', 14, { default: '', ...f.BLANK }),
        f.rowCount(7),
        filler(length - 61),
      ],
      end: f.countingEnd(length - 16),
    },
  };
}

const anserHeader = (spare: number): FieldSpec[] => [
  code('accountNumber', '口座番号', 10, f.BLANK),
  accountName(40),
  f.choice('balanceSign', '貸越区分', ' 12'),
  f.choice('passbookKind', '通帳・証書区分', ' 12'),
  number('balance', '取引前残高', 14, f.BLANK),
  filler(spare),
  handledDate,
];
const anserRow = [...anserDates, filler(11), ...anserKinds('1234')];

export const STATEMENTS: BankLayout[] = [
  ...notices('17', '振込入金照会結果 (全銀形式 HU)', {
    length: 200,
    headerEnd: [filler(89), handledDate],
    rowEnd: (spare) => [...anserDates, filler(spare), ...anserKinds('5')],
    spare: 62,
  }),
  ...notices('18', '振込入金照会結果 (全銀形式 SPC/HU)', {
    length: 260,
    headerEnd: [filler(149), handledDate],
    rowEnd: (spare) => [...anserDates, filler(spare), ...anserKinds('5'), f.chequeKind, f.message],
    spare: 94,
  }),
  ...notices('19', '振込入金照会結果 (バンキング・マネージャー形式)', {
    length: 200,
    headerEnd: [filler(93)],
    rowEnd: (spare) => [edi, filler(spare)],
    spare: 52,
  }),
  statement('21', '入出金明細照会結果 (全銀形式 HU)', 200, anserHeader(67), anserRow),
  statement('22', '入出金明細照会結果 (全銀形式 SPC/HU)', 260, anserHeader(127), [...anserRow, ...collection]),
  statement(
    '23',
    '入出金明細照会結果 (バンキング・マネージャー形式)',
    200,
    // What the settings leave out is spaces, so the widest header reads all four kinds.
    [
      f.typedNumber(12),
      accountName(38),
      f.choice('balanceSign', '貸越区分', ' 12'),
      ...f.pattern(2, 30),
      { ...f.accountCode(12), ...f.BLANK },
      f.description(30),
      filler(12),
    ],
    [edi, filler(1)],
  ),
];
