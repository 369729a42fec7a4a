import { t } from '../../kit/i18n.js';
import { field } from '../form/field.js';
import { jobTexts, webhookTexts } from './actions.js';
import { matchText } from './common.js';
import type { Kind } from './kind.js';

export const triggers: Kind = {
  name: 'triggers',
  section: 'triggers',
  title: t('処理起動', 'Triggers'),
  description: t(
    'ファイルの入力や出力をきっかけに、ジョブ、Webhook、転送のどれか 1 つを実行します。',
    'An input or output starts one of: a job, a webhook, a delivery.',
  ),
  columns: ['file', 'on', 'outcome', 'match', 'job', 'webhook', 'forward'],
  blank: { on: 'input' },
  dropsSecrets: true,
  fields: {
    on: field(['きっかけ', '何が起きたときに起動するかです。'], ['Event', 'What starts it.'], {
      choices: {
        input: t('入力（格納・集信）', 'Input (store, collect)'),
        output: t('出力（配信・印刷）', 'Output (deliver, print)'),
        waiting: t('確認待ち', 'A wait for an operator'),
      },
    }),
    outcome: field(
      ['結果', '正常に終わったときか、失敗したときかです。'],
      ['Outcome', 'After a success, or after a failure.'],
      {
        when: ({ on }) => on !== 'waiting',
        fallback: 'success',
        choices: { success: t('正常', 'Success'), failure: t('異常', 'Failure') },
      },
    ),
    file: field(
      ['ファイルID', '* は、専用の処理起動がないすべてのファイルです。'],
      ['File ID', '* is every file that has no trigger of its own.'],
      { suggest: 'files' },
    ),
    destination: field(
      ['宛先', 'この加入者あての入力だけで起動します。'],
      ['Destination', 'Only for inputs that go to this subscriber.'],
      { when: ({ on }) => on === 'input', suggest: 'subscribers', fallback: '*' },
    ),
    origin: field(
      ['発生源', 'この加入者からの明細の出力だけで起動します。'],
      ['Origin', 'Only for outputs of entries from this subscriber.'],
      { when: ({ on }) => on === 'output', suggest: 'subscribers', fallback: '*' },
    ),
    match: matchText,
    id: field(
      ['識別名', '同じきっかけで複数のジョブ（Webhook、転送）を起動するときに、区別する名前です。'],
      ['Name', 'Tells apart several jobs, webhooks or forwards for the same event.'],
    ),
    ...jobTexts,
    job: { ...jobTexts.job!, when: ({ webhook, forward }) => !webhook && !forward },
    ...webhookTexts,
    webhook: { ...webhookTexts.webhook!, when: ({ job, forward }) => !job && !forward },
    forward: field(
      ['転送先端末', '入力された明細をこの端末に配信します。'],
      ['Forward to', 'Delivers the new entry to this terminal.'],
      { suggest: 'terminals', when: ({ on, job, webhook }) => on === 'input' && !job && !webhook },
    ),
    params: field(['転送のパラメーター', 'send と同じ書き方です。'], ['Parameters', 'Of that delivery, as for send.'], {
      when: ({ forward }) => forward,
      example: 'DSNM=in/????????.csv',
    }),
  },
};

export const indexPages: Kind = {
  name: 'index-pages',
  section: 'indexPages',
  title: t('インデックスページ', 'Index pages'),
  description: t(
    '配信のたびに、フォルダーのファイル一覧を HTML にして端末に置きます。',
    "After each delivery, a page that lists the folder's files is put on the terminal.",
  ),
  columns: ['terminal', 'folder', 'name', 'title'],
  fields: {
    terminal: field(['端末', 'ページを置く端末です。'], ['Terminal', 'Where the page is put.'], {
      suggest: 'terminals',
    }),
    folder: field(
      ['フォルダー', 'ルートフォルダーからのパスで、/ はルートです。空なら配信したすべてのフォルダーです。'],
      ['Folder', "Below the terminal's root, which is /. Empty: every folder that is delivered to."],
    ),
    name: field(['ファイル名', 'ページのファイル名です。'], ['File name', 'Of the page.'], { fallback: 'index.html' }),
    title: field(['表題', 'ページの見出しです。'], ['Title', 'The heading of the page.']),
    template: field(
      ['ひな型', 'Mustache 形式の HTML です。空なら簡単な表になります。'],
      ['Template', 'HTML in Mustache. Empty: a plain table.'],
      { multiline: true },
    ),
  },
};
