import { t } from '../../kit/i18n.js';
import { below, field, type FieldTexts } from '../form/field.js';
import { codeChoices, idText, nameText, newlineChoices, rightsTexts } from './common.js';
import { connectionTexts } from './connection.js';
import type { Kind } from './kind.js';

const files = { when: ({ printer }: { printer?: unknown }): boolean => !printer };
const always = t('毎回', 'Always');
const never = t('しない', 'Never');

const printerTexts: FieldTexts = {
  printer: field(
    ['プリンター設定', 'プリンターは帳票の印刷要求だけを受け付けます。'],
    ['Printer settings', 'A printer takes only print requests.'],
    { fixed: true, when: () => false },
  ),
  ...below('printer', {
    language: field(
      ['プリンター言語', 'escp、pr201、npdl、text、pdf、または自作のレンダラー名です。'],
      ['Language', "escp, pr201, npdl, text, pdf, or a site's own renderer."],
    ),
    paperCheck: field(
      ['用紙確認', '印刷の前に、オペレーターの用紙確認を待つかどうかです。'],
      ['Paper check', 'Whether printing waits until an operator has confirmed the paper.'],
      {
        fallback: 'on-change',
        choices: { always, never, 'on-change': t('用紙が変わるとき', 'When the paper changes') },
      },
    ),
    startMessage: field(
      ['開始メッセージ', '帳票の前の見出しページです。指定しなければ帳票の設定に従います。'],
      ['Opening page', 'The banner before a report. Not set: as the report says.'],
      { choices: { always, never } },
    ),
    endMessage: field(
      ['終了メッセージ', '帳票の後の見出しページです。指定しなければ帳票の設定に従います。'],
      ['Closing page', 'The banner after a report. Not set: as the report says.'],
      {
        choices: { always, never, 'when-empty': t('キューが空になるとき', 'When the queue is empty') },
      },
    ),
    setUp: field(
      ['初期設定を送る', '「いいえ」なら、リセット、改行幅、ページ長、文字ピッチを送りません。'],
      ['Send the set-up', 'No: send no reset, line spacing, page length or pitch.'],
      { advanced: true, fallback: true },
    ),
    formFeed: field(
      ['改ページの位置', '改ページをページのどちら側で送るかです。'],
      ['Form feed', 'Where the form feed of a page goes.'],
      {
        advanced: true,
        fallback: 'after',
        choices: { after: t('ページの後', 'After the page'), before: t('ページの前', 'Before the page') },
      },
    ),
    resumePages: field(
      ['再開時に戻るページ数', '中断した印刷は、このページ数だけ戻って再開します。'],
      ['Pages to go back', 'A broken print resumes this many pages earlier.'],
      { advanced: true, fallback: 3 },
    ),
    bufferKilobytes: field(
      ['受信バッファー（KB）', 'プリンターが受信したまま印刷していないかもしれない量です。再開時はこの分も戻ります。'],
      ['Buffer (KB)', 'What the printer can have taken but not printed. A resume goes back this far too.'],
      { advanced: true, fallback: 256 },
    ),
    remoteName: field(
      ['印刷ファイル名', 'FTP や SFTP で渡すときの名前です。???????? は毎回違う名前になります。'],
      ['Name of a job', 'Over FTP and SFTP. ???????? becomes unique.'],
      { advanced: true, fallback: '????????.PRN' },
    ),
  }),
};

const fields: FieldTexts = {
  id: idText('端末ID', 'Terminal ID', 8),
  name: nameText,
  subscriber: field(
    ['基本所属', 'この端末が所属する加入者です。'],
    ['Home subscriber', 'The subscriber that it belongs to.'],
    { suggest: 'subscribers' },
  ),
  sharedWith: field(
    ['拡張所属', 'この端末を共用するほかの加入者です。'],
    ['Shared with', 'Other subscribers that use it.'],
    { suggest: 'subscribers' },
  ),
  type: field(
    [
      '端末タイプ',
      'カタログや仮想ドライブの選択に使います。U で始まるタイプは utf-8 と LF、ほかは shift_jis と CR+LF が既定です。',
    ],
    [
      'Type',
      'Selects catalog rows and virtual drives. Types U… default to utf-8 and LF, others to shift_jis and CR+LF.',
    ],
    { fallback: 'PFS' },
  ),
  code: field(
    ['文字コード', '端末側のテキストの文字コードです。指定しなければ端末タイプで決まります。'],
    ['Code', "Of the terminal's text files. Not set: by its type."],
    { ...files, choices: codeChoices },
  ),
  newline: field(
    ['改行', '端末側のテキストの改行です。指定しなければ端末タイプで決まります。'],
    ['Line end', "Of the terminal's text files. Not set: by its type."],
    { ...files, choices: newlineChoices },
  ),
  printers: field(
    [
      '制御対象プリンター',
      'この端末から操作できるプリンターです。先頭が既定になります。空なら所属する加入者のプリンターです。',
    ],
    ['Printers', "The printers that it controls, its default first. Empty: its subscribers'."],
    { ...files, advanced: true, suggest: 'printers' },
  ),
  servesSubscriberQueues: field(
    ['加入者キューを受け持つ', '「いいえ」なら、端末を指定しない（ANY）要求を引き受けません。'],
    ['Serves subscriber queues', 'No: it takes no requests for ANY.'],
    { advanced: true, fallback: true },
  ),
  retrySeconds: field(
    ['再試行の間隔（秒）', '失敗した転送をやり直すまでの最長の待ち時間です。'],
    ['Retry pause (seconds)', 'The longest pause between retries.'],
    { advanced: true, fallback: 120 },
  ),
  driveStyle: field(
    ['ドライブの表し方', 'DV=C を接続先のパスでどう表すかです。'],
    ['Drive style', 'How DV=C is written in a remote path.'],
    {
      ...files,
      advanced: true,
      fallback: 'none',
      choices: { none: t('付けない', 'Left out'), folder: '/C/', colon: 'C:' },
    },
  ),
  noticeNames: field(
    ['通知ファイル名', 'ACPT の英字をキーに、通知ファイルの名前を決めます。{name}、{stem}、{fileId} が使えます。'],
    ['Notice files', 'The name of the notice file for each ACPT letter. It may hold {name}, {stem} and {fileId}.'],
    { ...files, advanced: true, example: '{stem}.END' },
  ),
  ...printerTexts,
  ...connectionTexts,
  ...rightsTexts,
};

export const terminals: Kind = {
  name: 'terminals',
  section: 'terminals',
  printers: false,
  title: t('端末', 'Terminals'),
  description: t(
    'ファイルをやり取りする拠点のサーバーや PC と、その接続方法です。',
    'The servers and PCs that exchange files, and how each is reached.',
  ),
  columns: ['id', 'name', 'subscriber', 'type', 'connection.protocol', 'connection.host'],
  blank: { connection: { protocol: 'sftp' } },
  fields,
};

export const printers: Kind = {
  name: 'printers',
  section: 'terminals',
  printers: true,
  title: t('プリンター', 'Printers'),
  description: t('帳票を印刷するプリンター端末です。', 'The terminals that print reports.'),
  columns: [
    'id',
    'name',
    'subscriber',
    'printer.language',
    'printer.paperCheck',
    'connection.protocol',
    'connection.host',
  ],
  blank: { printer: {}, connection: { protocol: 'raw' } },
  fields,
};
