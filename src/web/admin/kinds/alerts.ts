import { t } from '../../kit/i18n.js';
import { below, field } from '../form/field.js';
import { webhookTexts } from './actions.js';
import { idText } from './common.js';
import type { Kind } from './kind.js';

const ALERTS = {
  failure: t('失敗', 'Failure'),
  'in-doubt': t('成否不明', 'In doubt'),
  deadline: t('期限超過', 'Late'),
  waiting: t('確認待ち', 'Waiting'),
  'low-disk': t('ディスク残量', 'Low disk'),
  skipped: t('実行スキップ', 'Run skipped'),
  calendar: t('祝日データ', 'Holiday data'),
};

export const alerts: Kind = {
  name: 'alerts',
  section: 'alerts',
  title: t('アラートの通知先', 'Alert routes'),
  description: t(
    '失敗や遅れを知らせるメールや Webhook です。通知先がなくても、アラートは記録されます。',
    'The mail and webhooks that tell of failures and delays. Alerts are recorded even without any.',
  ),
  columns: ['id', 'on', 'mail.to', 'webhook'],
  dropsSecrets: true,
  fields: {
    id: idText('通知先ID', 'Route ID'),
    on: field(
      ['通知する種類', 'チェックした種類のアラートだけを送ります。'],
      ['Kinds', 'Only the ticked kinds are sent.'],
      { choices: ALERTS, fallback: Object.keys(ALERTS) },
    ),
    ...webhookTexts,
    password: field(
      ['SMTP のパスワード', '下の「ログイン名」のパスワードです。暗号化して保存します。'],
      ['SMTP password', 'Of the login name below. Stored encrypted.'],
      { when: ({ mail }) => mail, secret: true },
    ),
    mail: field(['メール', 'SMTP サーバーからメールで知らせます。'], ['Mail', 'Sent through an SMTP server.']),
    ...below('mail', {
      to: field(['宛先アドレス', '1 欄に 1 つずつ入力します。'], ['To', 'One address in each box.'], {
        example: 'ops@example.jp',
      }),
      from: field(['差出人', '差出人のメールアドレスです。'], ['From', "The sender's address."]),
      host: field(['SMTP サーバー', 'ホスト名か IP アドレスです。'], ['SMTP server', 'Its host name or address.']),
      security: field(['暗号化', '証明書は必ず検証します。'], ['Security', 'Certificates are always verified.'], {
        fallback: 'starttls',
        choices: { starttls: 'STARTTLS', tls: 'TLS', none: t('なし', 'None') },
      }),
      port: field(
        ['ポート', '空なら STARTTLS は 587、TLS は 465、暗号化なしは 25 です。'],
        ['Port', 'Empty: 587 for STARTTLS, 465 for TLS, 25 for none.'],
      ),
      user: field(
        ['ログイン名', 'SMTP 認証が必要な場合に入力します。'],
        ['Login name', 'If the server asks for a login.'],
      ),
      ca: field(
        ['CA 証明書', '社内認証局の証明書を PEM 形式で貼り付けます。'],
        ['CA certificates', 'For a private certificate, in PEM form.'],
        { multiline: true, advanced: true },
      ),
    }),
  },
};
