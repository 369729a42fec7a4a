import { t } from '../../kit/i18n.js';
import { field, type FieldTexts } from '../form/field.js';
import { codeChoices, idText, nameText, newlineChoices, rightsTexts } from './common.js';
import { connectionTexts } from './connection.js';
import type { Kind } from './kind.js';
import { printerTexts } from './printing.js';

const files = { when: ({ printer }: { printer?: unknown }): boolean => !printer };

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
    ['加入者の待ち行列を受け持つ', '「いいえ」なら、端末を指定しない（ANY）要求を引き受けません。'],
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
