import { t } from '../../kit/i18n.js';
import { below, field, type FieldTexts } from '../form/field.js';

const banner = {
  Y: t('印刷する', 'Print it'),
  N: t('印刷しない', 'Leave it out'),
  E: t('帳票が空のときだけ', 'Only for an empty report'),
};

export const bannerTexts: FieldTexts = {
  startMessage: field(
    ['開始メッセージ', '帳票の前の見出しページ（STARTMSG）。プリンターの設定が帳票の設定より優先します。'],
    ['Opening page', "The banner before a report (STARTMSG). A printer's setting beats a report's."],
    { choices: banner },
  ),
  endMessage: field(
    ['終了メッセージ', '帳票の後の見出しページ（ENDMSG）。どちらにも指定がなければ、帳票が空のときだけ印刷します。'],
    ['Closing page', 'The banner after a report (ENDMSG). Set nowhere: only for an empty report.'],
    { choices: banner },
  ),
};

export const pluginOptionsText = field(
  ['プラグインのオプション', '自作のプラグインに渡す名前と値です。値が空なら名前だけを渡します。'],
  ['Plugin options', "Names and values for the site's own plugins. An empty value passes the name alone."],
  { advanced: true },
);

const rare = { advanced: true };

export const printerTexts: FieldTexts = {
  printer: field(
    ['プリンター設定', 'プリンターは帳票の印刷要求だけを受け付けます。'],
    ['Printer settings', 'A printer takes only print requests.'],
    { fixed: true, when: () => false },
  ),
  ...below('printer', {
    language: field(
      ['プリンター言語', 'escp、pr201、npdl、text、html、pdf、または自作のレンダラー名です。'],
      ['Language', "escp, pr201, npdl, text, html, pdf, or a site's own renderer."],
      { example: 'escp' },
    ),
    paperCheck: field(
      ['用紙確認', '印刷の前に、オペレーターの用紙確認を待つかどうかです。'],
      ['Paper check', 'Whether printing waits until an operator has confirmed the paper.'],
      {
        fallback: 'on-change',
        choices: {
          always: t('毎回', 'Always'),
          never: t('しない', 'Never'),
          'on-change': t('用紙が変わるとき', 'When the paper changes'),
        },
      },
    ),
    ...bannerTexts,
    paper: field(
      ['用紙サイズ', 'NPDL と PDF で使います。指定しなければプリンターの設定か帳票の大きさです。'],
      ['Paper size', "For NPDL and PDF. Not set: the printer's own, or the size of the form."],
      rare,
    ),
    landscape: field(['横向き', 'NPDL と PDF で、用紙を横向きに使います。'], ['Landscape', 'For NPDL and PDF.'], rare),
    setup: field(
      ['初期設定を送る', '「いいえ」なら、リセット、改行幅、ページ長、文字ピッチを送りません。'],
      ['Send the set-up', 'No: send no reset, line spacing, page length or pitch.'],
      { ...rare, fallback: true },
    ),
    formFeed: field(
      ['改ページの位置', '改ページをページのどちら側で送るかです。'],
      ['Form feed', 'Where the form feed of a page goes.'],
      {
        ...rare,
        fallback: 'after',
        choices: { after: t('ページの後', 'After the page'), before: t('ページの前', 'Before the page') },
      },
    ),
    resumePages: field(
      ['再開時に戻るページ数', '中断した印刷は、このページ数だけ戻って再開します。'],
      ['Pages to go back', 'A broken print resumes this many pages earlier.'],
      { ...rare, fallback: 3 },
    ),
    bufferKilobytes: field(
      ['受信バッファー（KB）', 'プリンターが受信したまま印刷していないかもしれない量です。再開時はこの分も戻ります。'],
      ['Buffer (KB)', 'What the printer can have taken but not printed. A resume goes back this far too.'],
      { ...rare, fallback: 256 },
    ),
    remoteName: field(
      ['印刷ファイル名', 'FTP や SFTP で渡すときの名前です。???????? は毎回違う名前になります。'],
      ['Name of a job', 'Over FTP and SFTP. ???????? becomes unique.'],
      { ...rare, fallback: '????????.PRN' },
    ),
    tallFeed: field(
      ['縦倍角の紙送り', '縦倍角の行で、プリンターが自動で送る行数（0 か 1）です。'],
      ['Feed of double height', 'The lines, 0 or 1, that the paper moves by itself for double height.'],
      rare,
    ),
    positionDots: field(
      ['位置指定の単位', '絶対位置の 1 インチあたりのドット数で、20 の倍数です。'],
      ['Position units', 'The units of an absolute position per inch: a multiple of 20.'],
      rare,
    ),
    jis: field(
      ['漢字の JIS 年版', 'プリンターの漢字の並びです。一部の漢字が入れ替わるときに変更します。'],
      ['Edition of JIS', "The order of the printer's kanji. Change it if some are swapped."],
      rare,
    ),
    substitute: field(
      ['代替文字', 'プリンターにない文字の代わりに印刷します。空ならエラーにします。'],
      ['Substitute', 'Printed for a character that the printer lacks. Empty: that is an error.'],
      { ...rare, example: '〓' },
    ),
    characters: field(
      ['外字', '文字をキーに、プリンターでの JIS コードを指定します。'],
      ['Gaiji', 'For each character, the JIS code at which the printer has it.'],
      { ...rare, example: '7721' },
    ),
    commands: field(
      ['制御コードの置き換え', 'コマンド名をキーに、代わりに送るバイト列を 16 進で指定します。'],
      ['Other commands', "For a command's name, the bytes to send instead, in hex."],
      { ...rare, example: '1B 40' },
    ),
    pluginOptions: pluginOptionsText,
  }),
};
