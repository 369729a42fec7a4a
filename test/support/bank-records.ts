import iconv from 'iconv-lite';
import { mapFromJis8 } from '../../src/formats/text/jis8.js';

// Records spelt out by hand from the banks' tables, so that no test takes the engine's word for a layout.

export const n = (value: number | string, size: number) => String(value).padStart(size, '0');
export const c = (text: string, size: number) => text.padEnd(size);

/** A Monday. 0615 is that day, and 0620 a Saturday. */
export const TODAY = '2026-06-15';

export const header = ({ type = '21', date = '0615', client = 1234567890, bank = '0005', code = '0' } = {}) =>
  `1${type}${code}${n(client, 10)}${c('ｶ)ｻﾝﾌﾟﾙｼﾖｳｼﾞ', 40)}${date}${bank}${c('', 15)}001${c('', 15)}17654321${c('', 17)}`;

/** `tail` starts at byte 92. */
export const row = (amount: number, { name = 'ｶ)ﾐﾎﾝｳﾝﾕ', account = 1234567, tail = `${c('', 20)}7` } = {}) =>
  `20001${c('ﾐｽﾞﾎ', 15)}001${c('ﾄｳｷﾖｳ', 15)}00001${n(account, 7)}${c(name, 30)}${n(amount, 10)}0${c(tail, 29)}`;

export const debitRow = (amount: number, result = '0') => row(amount, { tail: c('A-1', 20) + result });

export const trailer = (count: number, amount: number, rest = '') => c(`8${n(count, 6)}${n(amount, 12)}${rest}`, 120);

export const END = c('9', 120);

export const subfile = (amounts: number[], fields: Parameters<typeof header>[0] = {}) => [
  header(fields),
  ...amounts.map((amount) => row(amount)),
  trailer(
    amounts.length,
    amounts.reduce((sum, amount) => sum + amount, 0),
  ),
];

export const transfer = (amounts: number[], fields?: Parameters<typeof header>[0]) => [
  ...subfile(amounts, fields),
  END,
];

export const jis = (records: string[], newline = '\r\n') =>
  iconv.encode(records.map((record) => record + newline).join(''), 'cp932');

/** Without line ends, and with コード区分 1. */
export function ebcdic(records: string[]) {
  const map = mapFromJis8('ibm930');
  const marked = records.map((record) => (record[0] === '1' ? put(record, 4, '1') : record));
  return Buffer.from(jis(marked, '').map((byte) => map[byte]!));
}

/** Overwrites from this byte, counted from 1. */
export const put = (record: string, byte: number, text: string) =>
  record.slice(0, byte - 1) + text + record.slice(byte - 1 + text.length);

const account = `0005${c('ﾐﾂﾋﾞｼﾕｰｴﾌｼﾞｴｲ', 15)}001${c('ﾎﾝﾃﾝ', 15)}`;

export function statement(reference: number) {
  const entry = (direction: number, amount: number) =>
    c(`2${n(reference + direction, 8)}080612080612${direction}11${n(amount, 12)}${n(0, 12)}${c('', 33)}ｶ)ﾐﾎﾝ`, 200);
  return [
    c(`1030080615080612080612${account}0001${n(7654321, 10)}${c('ｶ)ｻﾝﾌﾟﾙ', 40)}11${n(1000, 14)}`, 200),
    entry(1, 300),
    entry(2, 1500),
    c(`8${n(1, 6)}${n(300, 13)}${n(1, 6)}${n(1500, 13)}2${n(200, 14)}${n(2, 7)}`, 200),
    c(`9${n(5, 10)}${n(1, 5)}`, 200),
  ];
}

export const noticeHeader = c(`1010080615080612080612${account}17654321ｶ)ｻﾝﾌﾟﾙ`, 200);

/** `tail` starts at byte 129. */
export const noticeRow = (amount: number, cancelled: number, tail: string) =>
  c(`2000001080612080612${n(amount, 10)}${n(0, 10)}${c('', 10)}${c('ｶ)ﾐﾎﾝ', 78)}${cancelled}${tail}`, 200);

export const SITE_LAYOUT = {
  id: 'dues',
  name: '会費',
  length: 20,
  records: {
    header: [
      { key: 'recordType', label: 'データ区分', size: 1, type: 'code', values: ['1'] },
      { key: 'typeCode', label: '種別コード', size: 2, type: 'code', values: ['77'] },
      { key: 'club', label: '団体番号', size: 17, type: 'code' },
    ],
    data: [
      { key: 'recordType', label: 'データ区分', size: 1, type: 'code', values: ['2'] },
      { key: 'member', label: '会員名', size: 12, type: 'text' },
      { key: 'fee', label: '会費', size: 7, type: 'number' },
    ],
    trailer: [
      { key: 'recordType', label: 'データ区分', size: 1, type: 'code', values: ['8'] },
      { key: 'fee', label: '合計', size: 9, type: 'number', total: { sum: ['fee'] } },
      { key: 'filler', label: 'ダミー', size: 10, type: 'filler' },
    ],
  },
  amount: { sum: ['fee'] },
  identity: { header: ['club'], data: ['member', 'fee'] },
};

export const dues = (total: number) => [`177${n(5, 17)}`, `2${c('ﾐﾎﾝ', 12)}0003000`, c(`8${n(total, 9)}`, 20)];
