import {
  type BankLayout,
  code,
  codeType,
  type Condition,
  type FieldOptions,
  type FieldSpec,
  filler,
  number,
  recordType,
  type Rules,
  text,
  type Total,
  typeCode,
} from '../layout.js';
import { grouped } from '../problems.js';

// What a bank sends to its customer. Banks leave much of it blank, and write what they like in its text.

const BLANK: FieldOptions = { blank: 'ok' };
const free = (key: string, label: string, size: number): FieldSpec => text(key, label, size, { charset: 'any' });
const date = (key: string, label: string): FieldSpec => code(key, label, 6, { ...BLANK, date: 'YYMMDD' });
const sign = (key: string, label: string): FieldSpec => code(key, label, 1, { values: ['1', '2', ''], default: '' });
const balance = (key: string, label: string): FieldSpec => number(key, label, 14, { ...BLANK, default: '' });
const zeros = code('reserved', 'ダミー', 3, BLANK);
const accountType = code('accountType', '預金種目', 1);

const period = [date('created', '作成日'), date('from', '勘定日(自)'), date('to', '勘定日(至)')];
const bank = [
  code('bankCode', '銀行コード', 4, { lookUp: 'bank' }),
  free('bankName', '銀行名', 15),
  code('branchCode', '支店コード', 3, { lookUp: 'branch' }),
  free('branchName', '支店名', 15),
];
const sender = [
  code('senderCode', '振込依頼人コード', 10, BLANK),
  free('senderName', '振込依頼人名', 48),
  free('senderBank', '仕向銀行名', 15),
  free('senderBranch', '仕向店名', 15),
];
const edi = free('edi', 'EDI情報', 20);
const recordCount = number('records', 'レコード総件数', 10, { ...BLANK, total: { count: 'records' } });
const accounts = number('accounts', '口座数', 5, { ...BLANK, total: { count: 'headers' } });
const rowCount = number('count', 'データレコード件数', 7, { total: { count: 'data' } });
const END = [recordType('end'), recordCount, accounts, filler(184)];
const ACCOUNT = ['bankCode', 'branchCode', 'accountNumber'];

const CANCELLED: Condition = { field: 'cancelled', is: ['1'] };
const CREDITED: Condition = { field: 'cancelled', not: ['1'] };
const AMOUNTS = ['amount', 'largeAmount'];
const LARGE = [
  number('largeAmount', '金額(2)', 12),
  number('largeChecks', 'うち他店券金額(2)', 12, BLANK),
  edi,
  filler(28),
];

/** Some banks' software counts the cancelled rows in 振込合計 too. */
const credits = (total: { count: 'data' } | { sum: string[] }): Total[] => [{ ...total, where: CREDITED }, total];

function creditNotice(form: 'a' | 'b', tail: FieldSpec[]): BankLayout {
  return {
    id: `credit-notice-${form}`,
    name: `振込入金通知${form.toUpperCase()}`,
    length: 200,
    records: {
      header: [
        recordType('header'),
        typeCode('01'),
        codeType(),
        ...period,
        ...bank,
        accountType,
        code('accountNumber', '口座番号', 7),
        free('accountName', '口座名', 40),
        filler(93),
      ],
      data: [
        recordType('data'),
        code('reference', '照会番号', 6, BLANK),
        date('date', '勘定日'),
        date('valueDate', '起算日'),
        number('amount', form === 'a' ? '金額' : '金額(1)', 10),
        number('checks', form === 'a' ? 'うち他店券金額' : 'うち他店券金額(1)', 10, BLANK),
        ...sender,
        code('cancelled', '取消区分', 1, { values: ['0', '1', ''] }),
        ...tail,
      ],
      trailer: [
        recordType('trailer'),
        number('count', '振込合計件数', 6, { total: credits({ count: 'data' }) }),
        number('amount', '振込合計金額', 12, { total: credits({ sum: AMOUNTS }) }),
        number('cancelledCount', '取消合計件数', 6, { ...BLANK, total: { count: 'data', where: CANCELLED } }),
        number('cancelledAmount', '取消合計金額', 12, { ...BLANK, total: { sum: AMOUNTS, where: CANCELLED } }),
        filler(163),
      ],
      end: END,
    },
    amount: { sum: AMOUNTS, where: CREDITED },
    identity: { header: ACCOUNT, data: ['reference', 'date', ...AMOUNTS, 'senderName', 'cancelled'] },
  };
}

export const CREDIT_NOTICE_B: BankLayout = {
  ...creditNotice('b', LARGE),
  rules: () => ({
    data(row) {
      if (row.number('amount') > 0 && row.number('largeAmount') > 0)
        row.problem('error', 'largeAmount', 'Both 金額(1) and 金額(2) are filled in.', 'One of them must be 0.');
    },
  }),
};

export const CREDIT_NOTICE_A: BankLayout = {
  ...creditNotice('a', [edi, filler(32, 'gap'), free('comment', 'カナコメント', 6), filler(14)]),
  // An amount of more than ten digits takes the rest of form B.
  variants: [
    {
      kind: 'data',
      when: { field: 'amount', is: ['0'] },
      replaces: ['edi', 'gap', 'comment', 'filler'],
      fields: LARGE.map((field) => (field.type === 'number' ? { ...field, ...BLANK } : field)),
    },
  ],
};

const direction = (key: string, label: string, value: string): FieldSpec[] => {
  const where = { field: 'direction', is: [value] };
  return [
    number(`${key}Count`, `${label}件数`, 6, { total: { count: 'data', where } }),
    number(`${key}Amount`, `${label}額合計`, 13, { total: { sum: ['amount'], where } }),
  ];
};

function balanceRules(): Rules {
  let opening: number | undefined;
  return {
    header(header) {
      const given = header.text('openingBalance') !== '';
      opening = given ? header.number('openingBalance') * (header.text('openingSign') === '2' ? -1 : 1) : undefined;
    },
    trailer(trailer) {
      if (opening === undefined || trailer.text('closingBalance') === '') return;
      const closing = trailer.number('closingBalance') * (trailer.text('closingSign') === '2' ? -1 : 1);
      const expected = opening + trailer.number('depositAmount') - trailer.number('withdrawalAmount');
      if (closing === expected || Number.isNaN(closing + expected)) return;
      const cause = `It says ${grouped(closing)}, but 取引前残高 and the totals give ${grouped(expected)}.`;
      trailer.problem('warning', 'closingBalance', cause, 'Ask the bank whether the statement is complete.');
    },
  };
}

export const STATEMENT: BankLayout = {
  id: 'statement',
  name: '入出金取引明細',
  length: 200,
  records: {
    header: [
      recordType('header'),
      typeCode('03'),
      codeType(),
      ...period,
      ...bank,
      zeros,
      accountType,
      code('accountNumber', '口座番号', 10, { short: true }),
      free('accountName', '口座名', 40),
      sign('openingSign', '貸越区分'),
      free('passbook', '通帳・証書区分', 1),
      balance('openingBalance', '取引前残高'),
      filler(71),
    ],
    data: [
      recordType('data'),
      code('reference', '照会番号', 8, BLANK),
      date('date', '勘定日'),
      date('valueDate', '預入・払出日'),
      code('direction', '入払区分', 1, { values: ['1', '2'] }),
      code('transactionType', '取引区分', 2, BLANK),
      number('amount', '取引金額', 12),
      number('checks', 'うち他店券金額', 12, BLANK),
      date('presented', '交換呈示日'),
      date('returned', '不渡返還日'),
      free('billType', '手形・小切手区分', 1),
      free('billNumber', '手形・小切手番号', 7),
      free('sisterBranch', '僚店番号', 3),
      ...sender,
      free('remarks', '摘要内容', 20),
      edi,
      filler(1),
    ],
    trailer: [
      recordType('trailer'),
      ...direction('deposit', '入金', '1'),
      ...direction('withdrawal', '出金', '2'),
      sign('closingSign', '貸越区分'),
      balance('closingBalance', '取引後残高'),
      rowCount,
      filler(139),
    ],
    end: END,
  },
  amount: { sum: ['amount'] },
  identity: { header: ACCOUNT, data: ['reference', 'date', 'direction', 'amount', 'senderName'] },
  rules: balanceRules,
};

export const BALANCE: BankLayout = {
  id: 'balance',
  name: '残高通知',
  length: 200,
  records: {
    header: [
      recordType('header'),
      typeCode('04'),
      code('noticeType', '通知区分', 1, { default: '1' }),
      codeType(),
      date('created', '作成日'),
      code('clientCode', '会社コード', 10, BLANK),
      free('clientName', '会社名', 40),
      ...bank,
      filler(102),
    ],
    data: [
      recordType('data'),
      date('date', '基準日'),
      code('time', '基準時刻', 4, { ...BLANK, date: 'HHMM' }),
      code('branchCode', '支店コード', 3),
      zeros,
      accountType,
      code('accountNumber', '口座番号', 10),
      number('units', '口数', 4, BLANK),
      free('accountName', '口座名', 40),
      sign('balanceSign', '現在残高貸越区分'),
      balance('balance', '現在残高'),
      balance('checks', '他店券残高'),
      { ...balance('overdraftLimit', '貸越限度額'), signed: true },
      sign('availableSign', '支払可能残高貸越区分'),
      balance('available', '支払可能残高'),
      sign('previousSign', '前日残高貸越区分'),
      balance('previous', '前日残高'),
      date('lastTransaction', '最新取引日'),
      filler(49),
    ],
    trailer: [recordType('trailer'), rowCount, filler(192)],
    end: END,
  },
};
