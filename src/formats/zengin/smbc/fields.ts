import {
  type BankLayout,
  code,
  type Condition,
  type FieldOptions,
  type FieldSpec,
  filler,
  number,
  recordType,
  type Rules,
  text,
  typeCode,
} from '../layout.js';

// What the formats of SMBCマルチバンク資金移動 share.

export const BLANK: FieldOptions = { blank: 'ok' };
/** Digits at the left, spaces after them. */
export const LEFT: FieldOptions = { blank: 'ok', spaces: 'after' };
export const SIGNED: FieldOptions = { blank: 'ok', signed: true };

export const kanji = (key: string, label: string, size: number, options?: FieldOptions): FieldSpec =>
  text(key, label, size, { charset: 'any', ...options });

/** One digit out of `digits`, where a space allows a blank. */
export const choice = (key: string, label: string, digits: string): FieldSpec =>
  code(key, label, 1, { values: [...digits].map((digit) => digit.trim()), ...(digits.includes(' ') && BLANK) });

export const western = (key: string, label: string): FieldSpec => code(key, label, 8, { date: 'YYYYMMDD', ...BLANK });
export const wareki = (key: string, label: string): FieldSpec => code(key, label, 6, { date: 'YYMMDD', ...BLANK });

/** The fields of one of the two accounts in a row: `bankCode` becomes `parentBankCode`. */
export const of = (key: string, label: string, fields: FieldSpec[]): FieldSpec[] =>
  fields.map((field) => ({
    ...field,
    key: key + field.key.charAt(0).toUpperCase() + field.key.slice(1),
    label: label + field.label,
  }));

export const bankCode = code('bankCode', '銀行コード', 4, { lookUp: 'bank' });
/** Blank where the bank knows an account by its 加入者番号. */
export const branchCode = code('branchCode', '支店コード', 3, { lookUp: 'branch', ...BLANK });

export const branch = (nameSize: number): FieldSpec[] => [
  bankCode,
  kanji('bankName', '銀行名', nameSize),
  branchCode,
  kanji('branchName', '支店名', nameSize),
];

export const accountCode = (size: number): FieldSpec => code('accountCode', '口座コード', size);
/** In a delimited file it has the width that the user chose, which is kept. */
export const anyAccountCode = code('accountCode', '口座コード', 12, LEFT);
export const description = (size: number): FieldSpec => kanji('description', '口座の説明', size);
export const numbering = choice('numbering', '番号方式', '12 ');
export const accountType = choice('accountType', '預金種目', '12459 ');
export const typedNumber = (size: number): FieldSpec => code('typedAccountNumber', '預金種目口座番号', size, LEFT);
export const subscriberNumber = text('subscriberNumber', '加入者番号', 12, { charset: 'half-width' });
export const direction = choice('direction', '入払区分', '12');
export const message = kanji('message', '振込メッセージ', 20);
export const chequeKind = kanji('chequeKind', '小切手区分', 8);
export const receiptNumber = (size: number): FieldSpec => kanji('receiptNumber', '受付番号', size);
export const fee = [choice('feeKind', '振込手数料区分', '012345 '), number('fee', '振込手数料', 5, BLANK)];
export const timing = choice('timing', '翌営業日扱い', '123 ');

export const pattern = (codeSize: number, nameSize: number): FieldSpec[] => [
  code('patternCode', 'パターンコード', codeSize, BLANK),
  kanji('patternName', 'パターン名', nameSize),
];

export const jis = choice('codeType', 'コード区分', '0');
export const start = (type: string): FieldSpec[] => [recordType('header'), typeCode(type)];

export const IN: Condition = { field: 'direction', is: ['1'] };
const OUT: Condition = { field: 'direction', is: ['2'] };

export const inAndOut = (amountSize: number): FieldSpec[] => [
  recordType('trailer'),
  number('inCount', '入金件数', 6, { total: { count: 'data', where: IN } }),
  number('inAmount', '入金額合計', amountSize, { total: { sum: ['amount'], where: IN } }),
  number('outCount', '出金件数', 6, { total: { count: 'data', where: OUT } }),
  number('outAmount', '出金額合計', amountSize, { total: { sum: ['amount'], where: OUT } }),
];

export const rowCount = (size: number): FieldSpec =>
  number('count', 'データレコード件数', size, { total: { count: 'data' } });
export const recordCount = (size: number): FieldSpec =>
  number('records', 'レコード総件数', size, { total: { count: 'records' } });

export const countingEnd = (fillerSize: number): FieldSpec[] => [
  recordType('end'),
  recordCount(10),
  number('accounts', '口座数', 5, { total: { count: 'headers' } }),
  filler(fillerSize),
];

/** The end record counts an account once, however many headers name it. */
export function distinctAccounts(): Rules {
  const accounts = new Set<string>();
  return {
    header(record) {
      const parts = ['branchCode', 'accountType', 'typedAccountNumber'].map((key) => record.text(key));
      accounts.add(
        [record.text('bankCode'), ...(parts.includes('') ? [record.text('subscriberNumber')] : parts)].join(),
      );
    },
    end(record) {
      const stated = record.number('accounts');
      if (stated === accounts.size || Number.isNaN(stated)) return;
      const cause = `It says ${stated} accounts, and the headers name ${accounts.size}.`;
      record.problem('error', 'accounts', cause, 'Export the file again.');
    },
  };
}

/** `smbc-07` is format 7 of the bank's manual. */
export const smbc = (id: string, name: string): Pick<BankLayout, 'id' | 'name' | 'namedOnly'> => ({
  id: `smbc-${id}`,
  name: `SMBC ${name}`,
  namedOnly: true,
});

/** The first record of a kind, one character for each byte. */
function firstRecord(head: Buffer, length: number, type: string): string {
  const bytes = head.toString('latin1').replace(/^\xef\xbb\xbf/, '');
  const records = /[\r\n]/.test(bytes) ? bytes.split(/[\r\n]+/) : bytes.match(new RegExp(`.{${length}}`, 'g'));
  return records?.find((record) => record.startsWith(type)) ?? '';
}

/** A format whose shape is a setting of the bank's program: one layout for each, and one that finds which it is. */
export function withSettings(
  id: string,
  recordTypeSeen: string,
  settings: { layout: BankLayout; shows: RegExp }[],
): BankLayout[] {
  const usual = settings.at(-1)!.layout;
  const fit = (head: Buffer): BankLayout => {
    const record = firstRecord(head, usual.length!, recordTypeSeen);
    return settings.find(({ shows }) => shows.test(record))?.layout ?? usual;
  };
  return [{ ...usual, id: `smbc-${id}`, fit }, ...settings.map(({ layout }) => layout)];
}

export const ACCOUNT_CODE_SIZES = [4, 5, 6, 7, 8, 9, 10, 11, 12];
