import type { Fields } from '../../../site/record.schema.js';
import { t } from '../../kit/i18n.js';
import { ROLE_NAMES } from '../../kit/roles.js';
import { field } from '../form/field.js';
import { idText, nameText, rightsTexts } from './common.js';
import type { Kind } from './kind.js';

const atTerminal = ({ role }: Fields): boolean => role === 'terminal';
const rare = { when: atTerminal, advanced: true, fallback: false };

export const subscribers: Kind = {
  name: 'subscribers',
  section: 'subscribers',
  title: t('加入者', 'Subscribers'),
  description: t(
    'ファイルや帳票の宛先、発生源になる拠点や部署です。',
    'The branches and departments that files and reports go to and come from.',
  ),
  columns: ['code', 'name', 'kind', 'rights.file'],
  fields: {
    code: idText('加入者コード', 'Code'),
    name: nameText,
    kind: field(
      ['種別', 'この加入者あての明細を、端末とホストのジョブのどちらが取り出せるかです。'],
      ['Kind', "Whether terminals, the host's jobs or both take its entries."],
      {
        fallback: 'shared',
        choices: {
          terminal: t('端末加入者', 'Terminal'),
          host: t('ホスト加入者', 'Host'),
          shared: t('共用加入者', 'Shared'),
        },
      },
    ),
    ...rightsTexts,
  },
};

export const users: Kind = {
  name: 'users',
  section: 'users',
  title: t('ユーザー', 'Users'),
  description: t(
    'この画面と、内蔵の SFTP・FTP サーバーにログインする人やプログラムです。',
    'Who logs in to this UI and to the built-in SFTP and FTP servers.',
  ),
  columns: ['name', 'role', 'terminal', 'allowFrom', 'disabled'],
  fields: {
    name: field(
      ['ユーザー名', '半角の英数字と _ . @ -。大文字と小文字は区別せず、あとから変更できません。'],
      ['User name', 'Letters, digits and _ . @ -, without letter case. It cannot be changed later.'],
      { fixed: true },
    ),
    role: field(
      [
        '役割',
        '端末オペレーターは自分の端末の送受信、運用担当者はすべての転送と待ち行列の操作、管理者は保守もできます。',
      ],
      [
        'Role',
        "A terminal operator moves one terminal's files, an operator steers all transfers, and an admin also keeps the site.",
      ],
      { choices: ROLE_NAMES },
    ),
    terminal: field(
      ['端末', 'この端末と、その加入者のファイルだけを扱えます。'],
      ['Terminal', "The user reaches only the files of this terminal's subscribers."],
      { when: atTerminal, suggest: 'terminals' },
    ),
    password: field(
      [
        'パスワード',
        '8 文字以上。パスワードのないユーザーはこの画面にログインできません。変更するとログアウトされます。',
      ],
      ['Password', '8 characters or more. Without one the user cannot log in here. A change logs the user out.'],
      { secret: true },
    ),
    disabled: field(
      ['利用停止', '「はい」なら、ログインもトークンもすぐに使えなくなります。'],
      ['Disabled', 'Yes shuts the user and its tokens out at once.'],
      { fallback: false },
    ),
    allowFrom: field(
      ['接続元の制限', '許可する IP アドレスやネットワークです。空なら制限しません。'],
      ['Allowed addresses', 'Addresses and networks. Empty: any.'],
      { example: '192.0.2.0/24' },
    ),
    publicKeys: field(
      ['公開鍵', 'SFTP のログインに使います。.pub ファイルの 1 行を貼り付けます。'],
      ['Public keys', 'For SFTP. Paste the line of a .pub file.'],
      { when: atTerminal },
    ),
    requireRename: field(
      ['改名で送信完了', 'SFTP や FTP の送信を、一時名から改名したときに初めて受け付けます。'],
      ['Require a rename', 'An upload by SFTP or FTP counts only when it is renamed from a temporary name.'],
      rare,
    ),
    requireDelete: field(
      ['削除で受信完了', 'SFTP や FTP の受信を、ファイルを削除したときに初めて出力済にします。'],
      ['Require a delete', 'A download by SFTP or FTP makes its entry done only when the file is then deleted.'],
      rare,
    ),
    agent: field(
      ['エージェント', 'このユーザーのトークンで、端末の待ち行列を処理できます。アクセス権の制限は受けません。'],
      ['Agent', "The user's tokens may serve the terminal's queue, which no right limits."],
      rare,
    ),
    ...rightsTexts,
    rights: { ...rightsTexts.rights!, when: atTerminal },
  },
};
