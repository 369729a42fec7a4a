import { t } from '../../kit/i18n.js';
import { below, field } from '../form/field.js';
import { nameText } from './common.js';
import type { Kind } from './kind.js';

const yaml = { yaml: true };

export const bankLayouts: Kind = {
  name: 'bank-layouts',
  section: 'bankLayouts',
  title: t('全銀レイアウト', 'Bank layouts'),
  description: t(
    '組み込みの形式にない、銀行独自の固定長レイアウトです。',
    "A bank's own fixed-length layouts, beyond the built-in formats.",
  ),
  columns: ['id', 'name', 'length'],
  fields: {
    id: field(
      ['レイアウトID', '半角の英小文字、数字、ハイフン。ファイル定義の「形式」に書く名前です。'],
      ['Layout ID', 'Lower-case letters, digits and hyphens. A file definition names it as its format.'],
      { fixed: true },
    ),
    name: nameText,
    length: field(
      ['レコード長', '改行を除いた 1 レコードのバイト数です。'],
      ['Record length', 'Bytes of a record, without its line end.'],
      { example: '120' },
    ),
    records: field(
      [
        'レコードの項目',
        'header、data、trailer、end ごとに、項目（key、label、size、type など）をサイトファイルと同じ YAML で並べます。',
      ],
      [
        'Records',
        'The fields (key, label, size, type and so on) of header, data, trailer and end, in YAML as in the site file.',
      ],
      yaml,
    ),
    amount: field(
      ['合計金額', '合計する項目を、sum: [amount] のように YAML で書きます。'],
      ['Amount', "What adds up to a subfile's amount, in YAML: sum: [amount]."],
      yaml,
    ),
    identity: field(
      ['二重送信の判定', '同じ支払いとみなす項目を、header と data ごとに YAML で並べます。'],
      ['Identity', 'The fields of header and data that make payments the same, in YAML.'],
      yaml,
    ),
    limits: field(['上限', 'これを超えるファイルは受け付けません。'], ['Limits', 'A larger file is refused.']),
    ...below('limits', {
      rows: field(['データ件数', 'データレコードの件数の上限です。'], ['Rows', 'The most data records.']),
      subfiles: field(
        ['サブファイル数', 'ヘッダーレコードの件数の上限です。'],
        ['Subfiles', 'The most header records.'],
      ),
    }),
  },
};
