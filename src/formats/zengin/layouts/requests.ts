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
  text,
  typeCode,
} from '../layout.js';

// 総合振込, 給与・賞与振込 and 口座振替: one shape, under different names.

const header = (types: string[], [client, date, side]: [string, string, string]): FieldSpec[] => [
  recordType('header'),
  typeCode(...types),
  codeType(),
  code('clientCode', `${client}コード`, 10),
  text('clientName', `${client}名`, 40, { blank: 'warning' }),
  code('date', date, 4, { date: 'MMDD', businessDay: true }),
  code('bankCode', `${side}銀行番号`, 4, { lookUp: 'bank' }),
  text('bankName', `${side}銀行名`, 15),
  code('branchCode', `${side}支店番号`, 3, { lookUp: 'branch' }),
  text('branchName', `${side}支店名`, 15),
  code('accountType', '預金種目', 1, { values: ['1', '2'], tolerated: types[0] === '91' ? ['9', ''] : ['9'] }),
  code('accountNumber', '口座番号', 7, { blank: 'warning' }),
  filler(17),
];

const branch = (side: string): FieldSpec[] => [
  code('bankCode', `${side}銀行番号`, 4, { lookUp: 'bank', blank: 'warning' }),
  text('bankName', `${side}銀行名`, 15),
  code('branchCode', `${side}支店番号`, 3, { lookUp: 'branch', blank: 'warning' }),
  text('branchName', `${side}支店名`, 15),
];

const newCode = code('newCode', '新規コード', 1, { values: ['0'], tolerated: ['1', '2', ''] });

const payee = (accountTypes: FieldOptions): FieldSpec[] => [
  recordType('data'),
  ...branch('被仕向'),
  code('clearingHouse', '手形交換所番号', 4, { blank: 'ok' }),
  code('accountType', '預金種目', 1, accountTypes),
  code('accountNumber', '口座番号', 7),
  text('name', '受取人名', 30, { blank: 'error' }),
  number('amount', '振込金額', 10, { positive: true }),
  newCode,
];

const totals = [
  recordType('trailer'),
  number('count', '合計件数', 6, { total: { count: 'data' } }),
  number('amount', '合計金額', 12, { total: { sum: ['amount'] } }),
];

export const END_120 = [recordType('end'), filler(119)];

const common = {
  length: 120,
  amount: { sum: ['amount'] },
  identity: {
    header: ['clientCode', 'date'],
    data: ['bankCode', 'branchCode', 'accountType', 'accountNumber', 'amount'],
  },
};

export const TRANSFER: BankLayout = {
  ...common,
  id: 'transfer',
  name: '総合振込',
  records: {
    header: header(['21'], ['振込依頼人', '取組日', '仕向']),
    data: [
      ...payee({ values: ['1', '2', '4'], tolerated: ['9'] }),
      text('customerCode1', '顧客コード1', 10, { charset: 'edi' }),
      text('customerCode2', '顧客コード2', 10, { charset: 'edi' }),
      code('transferType', '振込指定区分', 1, { values: ['7', '0', ''], tolerated: ['8'] }),
      text('ediFlag', '識別表示', 1, { values: ['', 'Y'], tolerated: ['X'] }),
      filler(7),
    ],
    trailer: [...totals, filler(101)],
    end: END_120,
  },
  variants: [
    {
      kind: 'data',
      when: { field: 'ediFlag', is: ['Y'] },
      replaces: ['customerCode1', 'customerCode2'],
      fields: [text('edi', 'EDI情報', 20, { charset: 'edi' })],
    },
  ],
  limits: { rows: 200_000, subfiles: 4999 },
};

export const PAYROLL: BankLayout = {
  ...common,
  id: 'payroll',
  name: '給与・賞与振込',
  records: {
    header: header(['11', '12', '71', '72'], ['振込依頼人', '振込指定日', '仕向']),
    data: [
      ...payee({ values: ['1', '2'], tolerated: ['4', '9'] }),
      text('employeeNumber', '社員番号', 10, { charset: 'edi' }),
      text('departmentCode', '所属コード', 10, { charset: 'edi' }),
      // The 信用金庫 keep 振込指定区分 and 識別表示 here, as in 総合振込.
      { ...filler(9), values: ['', '7', '0'], tolerated: ['8', '7Y', '8Y', ' Y'] },
    ],
    trailer: [...totals, filler(101)],
    end: END_120,
  },
  limits: { rows: 200_000, subfiles: 4999 },
};

function debitRecords(isResult: boolean): BankLayout['records'] {
  const outcome = (key: string, label: string, where: Condition): FieldSpec[] => [
    number(`${key}Count`, `${label}件数`, 6, isResult ? { total: { count: 'data', where } } : { values: ['0'] }),
    number(`${key}Amount`, `${label}金額`, 12, isResult ? { total: { sum: ['amount'], where } } : { values: ['0'] }),
  ];
  return {
    header: header(['91'], ['委託者', '引落日', '取引']),
    data: [
      recordType('data'),
      ...branch('引落'),
      text('reserved', 'ダミー', 4),
      code('accountType', '預金種目', 1, { values: ['1', '2'], tolerated: ['3', '4', '9'] }),
      code('accountNumber', '口座番号', 7),
      text('name', '預金者名', 30, { blank: 'warning' }),
      number('amount', '引落金額', 10, { positive: true }),
      newCode,
      text('customerNumber', '顧客番号', 20, { charset: 'edi' }),
      code('result', '振替結果コード', 1, isResult ? { values: [...'0123489'] } : { values: ['0'], tolerated: [''] }),
      filler(8),
    ],
    trailer: [
      ...totals,
      ...outcome('done', '振替済', { field: 'result', is: ['0'] }),
      ...outcome('failed', '振替不能', { field: 'result', not: ['0'] }),
      filler(65),
    ],
    end: END_120,
  };
}

export const DEBIT: BankLayout = {
  ...common,
  id: 'debit',
  name: '口座振替',
  records: debitRecords(false),
  limits: { usualRows: 999_999, subfiles: 999 },
};

export const DEBIT_RESULT: BankLayout = {
  ...common,
  id: 'debit-result',
  name: '口座振替結果',
  records: debitRecords(true),
  identity: { ...common.identity, data: [...common.identity.data, 'result'] },
};
