import { t } from '../../kit/i18n.js';
import { below, field } from '../form/field.js';
import { codeChoices, idText, keepingTexts, nameText } from './common.js';
import type { Kind } from './kind.js';
import { bannerTexts, pluginOptionsText } from './printing.js';

const rare = { advanced: true };

export const reports: Kind = {
  name: 'reports',
  section: 'reports',
  title: t('帳票定義', 'Report definitions'),
  description: t(
    '帳票IDごとの用紙、部数、書式、保存期間の既定値です。',
    'The paper, copies, layout and keeping of each report ID.',
  ),
  columns: ['id', 'name', 'paperType', 'lines', 'copies', 'priority', 'keepDays', 'restricted'],
  fields: {
    id: idText('帳票ID', 'Report ID'),
    name: nameText,
    paperType: field(
      ['用紙種別', '英数字 1〜2 文字（LTYPE）。S で始まる用紙は毎回用紙確認をします。'],
      ['Paper type', 'One or two letters or digits (LTYPE). S… always needs a paper check.'],
      { fallback: 'C' },
    ),
    copies: field(
      ['部数', '帳票を印刷する回数です（COPYNO）。'],
      ['Copies', 'Times that the report is printed (COPYNO).'],
      { fallback: 1 },
    ),
    lines: field(['1 ページの行数', '用紙 1 枚の行数です（LINE）。'], ['Lines', 'Of a page (LINE).'], { fallback: 66 }),
    columns: field(
      ['1 行の桁数', '半角で数えた用紙の幅です（COLUMNS）。'],
      ['Columns', 'The width of the form in half-width characters (COLUMNS).'],
      { fallback: 136 },
    ),
    spacing: field(['改行幅', '1 行の高さです（SLD）。'], ['Line spacing', 'The height of a line (SLD).'], {
      fallback: '1/6',
      choices: { '1/6': t('1/6 インチ', '1/6 inch'), '1/8': t('1/8 インチ', '1/8 inch') },
    }),
    format: field(
      ['データの形式', 'ssf、asa、text、または自作のリーダー名です。空なら自動で判定します。'],
      ['Format', "ssf, asa, text or a site's own reader. Empty: detected."],
    ),
    code: field(['文字コード', 'lset が読む文字コードです。'], ['Code', 'What lset reads.'], { choices: codeChoices }),
    firstLine: field(['印字開始行', '本文の最初の行です（HOF）。'], ['First line', 'Of the body (HOF).'], rare),
    lastLine: field(['印字最終行', '本文の最後の行です（FF1）。'], ['Last line', 'Of the body (FF1).'], rare),
    kanjiPitch: field(
      ['漢字ピッチ', '全角 1 文字の幅をインチで指定します（CP）。'],
      ['Kanji pitch', 'The width of a kanji, in inches (CP).'],
      rare,
    ),
    editMode: field(
      ['編集モード', '文字の大きさと制御コードの扱いです（EMODE）。'],
      ['Edit mode', 'How character sizes and control codes are treated (EMODE).'],
      {
        ...rare,
        choices: {
          N: t('N: 大きさは 1 種類', 'N: one size'),
          F: t('F: 倍角を使う', 'F: doubled sizes'),
          A: t('A: できるだけ近い大きさ', 'A: the nearest size'),
          S: t('S: 制御コードを空白にする', 'S: control codes as spaces'),
        },
      },
    ),
    pageCopies: field(
      ['ページごとの部数', '各ページを続けて印刷する回数です（PCOPY）。'],
      ['Copies of a page', 'Times that each page is printed (PCOPY).'],
      { ...rare, fallback: 1 },
    ),
    ...bannerTexts,
    formSet: field(
      ['フォーム', '各ページに重ねるフォームの端末制御情報です（FORMSET）。'],
      ['Form', 'The control sequence that lays a form over each page (FORMSET).'],
      { ...rare, suggest: 'controlSequences' },
    ),
    formLibrary: field(
      ['ライブラリ', '端末制御情報を探すライブラリです（FORMLIB）。'],
      ['Library', 'Where control sequences are looked for (FORMLIB).'],
      rare,
    ),
    pagePlugins: field(
      ['ページプラグイン', 'ページを加工する自作のプラグインです。この順に通します。'],
      ['Page plugins', "The site's own plugins that change pages, in order."],
      rare,
    ),
    pluginOptions: pluginOptionsText,
    sequences: field(
      ['端末制御情報', '帳票の前後に送る制御情報です（TCT1〜TCT3）。3 つまで指定できます。'],
      ['Control sequences', 'Up to three, sent before or after the report (TCT1 to TCT3).'],
    ),
    ...below('sequences', {
      id: field(['制御情報ID', '登録済みの端末制御情報です。'], ['ID', 'Of a control sequence.'], {
        suggest: 'controlSequences',
      }),
      timing: field(['タイミング', 'いつ送るかです。'], ['Timing', 'When it is sent.'], {
        choices: {
          0: t('初期設定の前', 'Before the set-up'),
          1: t('初期設定の後', 'After the set-up'),
          9: t('帳票の最後', 'At the end'),
        },
      }),
    }),
    codes: field(
      ['独自の制御記号', '帳票データの制御記号が標準と違う場合に、置き換えを指定します。'],
      ['Own codes', "The site's marks in report data, in place of the built-in ones."],
    ),
    ...below('codes', {
      headers: field(
        ['SSF ヘッダー', '7 桁目の 1 文字を、動作ごとに指定します。'],
        ['SSF headers', 'The letter in column 7, for each action.'],
      ),
      column: field(['桁位置', '3 桁の数字が後に続く記号です。'], ['Column', 'The mark that three digits follow.']),
      fonts: field(['書体', '書体を切り替える記号です。'], ['Fonts', 'The mark that selects each font.']),
      rules: field(
        ['罫線', '下線と上線を始める、または終える記号です。'],
        ['Rules', 'The marks that start and end rules.'],
      ),
    }),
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
