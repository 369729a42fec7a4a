import { t } from '../../kit/i18n.js';
import { field } from '../form/field.js';
import { idText, keepingTexts, nameText } from './common.js';
import type { Kind } from './kind.js';

export const reports: Kind = {
  name: 'reports',
  section: 'reports',
  title: t('帳票定義', 'Report definitions'),
  description: t(
    '帳票IDごとの用紙、部数、書式、保存期間の既定値です。',
    'The paper, copies, layout and keeping of each report ID.',
  ),
  columns: ['id', 'name', 'paper', 'copies', 'priority', 'keepDays', 'restricted'],
  fields: {
    id: idText('帳票ID', 'Report ID'),
    name: nameText,
    paper: field(
      ['用紙種別', '英数字 1〜2 文字（LTYPE）。S で始まる用紙は毎回用紙確認をします。'],
      ['Paper type', 'One or two letters or digits (LTYPE). S… always needs a paper check.'],
      { fallback: 'C' },
    ),
    copies: field(
      ['部数', '帳票を印刷する回数です（COPYNO）。'],
      ['Copies', 'Times that the report is printed (COPYNO).'],
      { fallback: 1 },
    ),
    ...keepingTexts,
    reuse: field(
      ['保存区分', '「はい」なら、次の帳票が来ても印刷済みの帳票を抹消しません。'],
      ['Keep printed reports', 'Yes: the next report does not erase a printed one.'],
    ),
  },
};

export const controlSequences: Kind = {
  name: 'control-sequences',
  section: 'controlSequences',
  title: t('端末制御情報', 'Control sequences'),
  description: t('帳票の前後にプリンターへ送るバイト列です。', 'Bytes that go to a printer before or after a report.'),
  columns: ['id', 'library', 'type', 'language', 'hex', 'comment'],
  fields: {
    id: field(
      ['制御情報ID', '帳票の TCT1〜TCT3 や FORMSET に書く名前です。'],
      ['ID', 'As TCT1 to TCT3 and FORMSET name it.'],
    ),
    library: field(
      ['ライブラリ', 'この FORMLIB の帳票だけに使います。'],
      ['Library', 'Only for reports with this FORMLIB.'],
    ),
    type: field(['端末タイプ', 'このタイプのプリンターだけに使います。'], ['Type', 'Only for printers of this type.']),
    language: field(
      ['プリンター言語', 'この言語のプリンターだけに使います。'],
      ['Language', 'Only for printers of this language.'],
      { example: 'escp' },
    ),
    hex: field(
      ['16 進', '送るバイト列です。文字列とどちらか一方を入力します。'],
      ['Hex', 'The bytes. Give either this or the text.'],
      { multiline: true, example: '1B 40', when: ({ text }) => !text },
    ),
    text: field(['文字列', 'ASCII と半角カナだけが使えます。'], ['Text', 'ASCII and half-width kana only.'], {
      multiline: true,
      when: ({ hex }) => !hex,
    }),
    comment: field(['コメント', '用途のメモです。'], ['Comment', 'What it is for.']),
  },
};
