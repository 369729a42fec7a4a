import { type BankLayout, code, type FieldSpec, filler, number, recordType, text, typeCode } from '../layout.js';
import { END_120 } from './requests.js';

// 照合データ confirms a request that has been sent, with one row for each of its subfiles.

const verification = (id: string, name: string, types: string[], tail: FieldSpec[]): BankLayout => ({
  id,
  name,
  length: 120,
  records: {
    header: [
      recordType('header'),
      typeCode(...types),
      code('sentDate', '伝送日', 8, { date: 'YYYYMMDD' }),
      code('cycle', '伝送サイクルコード', 2),
      text('verificationCode', '照合識別コード', 6, { secret: true, blank: 'error', charset: 'half-width' }),
      text('cancel', '取消実施区分', 1, { values: [''], tolerated: ['1'] }),
      filler(100),
    ],
    data: [
      recordType('data'),
      code('date', '指定日', 4, { date: 'MMDD' }),
      code('clientCode', '委託者コード', 10),
      number('count', '合計件数', 6),
      number('amount', '合計金額', 12),
      ...tail,
    ],
    trailer: [recordType('trailer'), filler(119)],
    end: END_120,
  },
  amount: { sum: ['amount'] },
});

export const VERIFICATION = verification('verification', '照合データ', ['21', '11', '12', '91'], [filler(87)]);

export const VERIFICATION_TAX = verification(
  'verification-tax',
  '照合データ(地方税)',
  ['99'],
  [number('taxCount', '合計件数②', 10), filler(77)],
);
