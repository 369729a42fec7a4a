import { addDays } from '../../formats/calendar/day.js';
import { bankHoliday } from '../../formats/calendar/holidays.js';
import { encodeText } from '../../formats/text/text.js';

const CUSTOMERS = ['㈱サンプル商事', '髙原見本店', 'みほん物産', '架空電機工業', 'ﾃｽﾄ流通ｾﾝﾀｰ'];
const GOODS = ['ｺﾋﾟｰﾖｳｼ A4', '封筒 長形3号', 'トナー 黒', '伝票 ①～③', 'ファイル 青', 'ボールペン 0.5'];
const PAYEES = ['ｶ)ｻﾝﾌﾟﾙｼﾖｳｼﾞ', 'ﾐﾎﾝﾌﾞﾂｻﾝ(ｶ', 'ｶｸｳﾃﾞﾝｷ(ｶ', 'ﾕ)ﾃｽﾄﾘﾕｳﾂｳ', 'ﾐﾎﾝｲﾝｻﾂ(ｶ'];

export function orders(count: number): string {
  const rows = Array.from({ length: count }, (_, at) => {
    const quantity = ((at * 37 + count) % 48) + 1;
    return [
      10_001 + at,
      CUSTOMERS[at % CUSTOMERS.length],
      GOODS[(at + count) % GOODS.length],
      quantity,
      quantity * 480,
    ].join();
  });
  return `${['伝票番号,取引先,品名,数量,金額', ...rows].join('\n')}\n`;
}

/** MMDD */
function nextBankDay(): string {
  let day = addDays(new Date().toISOString().slice(0, 10), 3);
  while (bankHoliday(day)) day = addDays(day, 1);
  return day.slice(5).replace('-', '');
}

/** A 総合振込 file. A `surplus` makes its trailer wrong. */
export function bankTransfers(surplus = 0): Buffer {
  const digits = (value: number, width: number): string => String(value).padStart(width, '0');
  const amounts = PAYEES.map((_, at) => 128_700 * (at + 1) ** 2);
  const branch = `0001${'ﾐｽﾞﾎ'.padEnd(15)}001${'ﾄｳｷﾖｳ'.padEnd(15)}`;
  const records = [
    `1210${digits(12_345, 10)}${'ｶ)ﾐﾎﾝｼﾖｳｶｲ'.padEnd(40)}${nextBankDay()}${branch}10000001`,
    ...PAYEES.map(
      (name, at) =>
        `2${branch}    1${digits(at + 2, 7)}${name.padEnd(30)}${digits(amounts[at]!, 10)}0${' '.repeat(20)}7`,
    ),
    `8${digits(amounts.length, 6)}${digits(
      amounts.reduce((sum, amount) => sum + amount, surplus),
      12,
    )}`,
    '9',
  ];
  return encodeText(records.map((record) => `${record.padEnd(120)}\r\n`).join(''), 'shift_jis');
}
