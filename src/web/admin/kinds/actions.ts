import type { Fields } from '../../../site/record.schema.js';
import { field, type FieldTexts } from '../form/field.js';

const runsJob = ({ job }: Fields): unknown => job;
const calls = ({ webhook }: Fields): unknown => webhook;

export const jobTexts: FieldTexts = {
  job: field(
    ['ジョブ', 'ホストの jobs フォルダーにある実行ファイルです。'],
    ['Job', "An executable in the home's jobs folder."],
    { suggest: 'jobs' },
  ),
  args: field(
    ['引数', '1 欄に 1 つずつ入力します。シェルは通しません。'],
    ['Arguments', 'One in each box. No shell reads them.'],
    { when: runsJob },
  ),
  timeoutSeconds: field(
    ['制限時間（秒）', 'この時間を過ぎたジョブは止めて、失敗にします。'],
    ['Time limit (seconds)', 'A job that takes longer is stopped, and fails.'],
    { when: runsJob, fallback: 3600 },
  ),
  rerun: field(
    ['中断後に再実行', 'ホストの停止で中断したとき、もう一度実行しても安全なジョブだけ「はい」にします。'],
    ['Rerun after a crash', 'Yes only if it is safe to start the job again.'],
    { when: runsJob, fallback: false },
  ),
};

export const webhookTexts: FieldTexts = {
  webhook: field(['Webhook', 'この URL に JSON を POST します。'], ['Webhook', 'JSON is posted to this URL.'], {
    example: 'https://example.jp/hook',
  }),
  secret: field(
    ['署名の鍵', 'Webhook の署名に使います。設定しなければホストの webhook.secret です。'],
    ['Signing secret', "Signs the webhook. Without one: the home's webhook.secret."],
    { when: calls, secret: true },
  ),
  retryMinutes: field(
    ['再送する時間（分）', '送れなかったとき、この時間だけ再送を続けます。'],
    ['Retry for (minutes)', 'How long a failed call is retried.'],
    { when: ({ webhook, mail }) => webhook ?? mail, fallback: 1440 },
  ),
};
