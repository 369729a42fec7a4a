import { type BankLayout, code, filler, number, text } from '../layout.js';
import { CREDIT_NOTICE_A } from '../layouts/notices.js';
import { END_120 } from '../layouts/requests.js';
import { type Delimited, rowsAlone } from './delimited.js';

const { header, data, trailer } = CREDIT_NOTICE_A.records;

/** 振込入金明細 as CSV: the fields of format A up to EDI情報, and an end record without totals. */
export const CREDIT_NOTICE_CSV: BankLayout = {
  ...CREDIT_NOTICE_A,
  id: 'credit-notice-csv',
  name: '振込入金明細 (CSV)',
  namedOnly: true,
  records: {
    header,
    data: [
      ...data
        .slice(0, data.findIndex(({ key }) => key === 'edi') + 1)
        .map((field) =>
          ['reference', 'senderCode'].includes(field.key)
            ? text(field.key, field.label, field.size, { charset: 'any' })
            : field,
        ),
      filler(52),
    ],
    trailer,
    end: [END_120[0]!, filler(199)],
  },
};

export const SHINKIN_TRANSFER: Delimited = rowsAlone(
  { id: 'shinkin-transfer', name: '為替振込 (信用金庫 CSV)' },
  [
    code('bankCode', '振込先金融機関コード', 4, { lookUp: 'bank' }),
    text('bankName', '振込先金融機関名', 15),
    code('branchCode', '振込先支店コード', 3, { lookUp: 'branch' }),
    text('branchName', '振込先支店名', 15),
    code('accountType', '振込先種目', 1, { values: [...'1249'] }),
    code('accountNumber', '振込先口座番号', 7),
    text('name', '振込先預金者名', 30, { blank: 'error' }),
    number('amount', '振込金額', 10, { positive: true }),
    text('edi', 'EDI情報', 20, { charset: 'edi' }),
    code('lineNumber', '明細番号', 10, { blank: 'ok', spaces: 'after', default: '' }),
  ],
  // A spreadsheet leaves out the last columns if they are empty in every row.
  { widths: [8, 9, 10] },
);

export const SHINKIN_DEBIT: Delimited = rowsAlone(
  { id: 'shinkin-debit', name: '口座振替 (信用金庫 CSV)' },
  [
    code('branchCode', '引落店舗コード', 3),
    text('branchName', '引落店舗名', 15),
    code('accountType', '振込先種目', 1, { values: [...'123'] }),
    code('accountNumber', '引落先口座番号', 7),
    text('name', '預金者名', 30),
    number('amount', '引落金額', 10, { positive: true }),
    text('customerNumber', '需要家番号', 20, { charset: 'edi' }),
    code('result', '振替結果コード', 1, { values: ['0', '', ...'12389'] }),
  ],
  { widths: [7, 8] },
);
