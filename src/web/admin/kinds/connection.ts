import type { Fields } from '../../../site/record.schema.js';
import { t } from '../../kit/i18n.js';
import { below, field, type FieldTexts } from '../form/field.js';

const by =
  (...protocols: string[]) =>
  ({ protocol }: Fields): boolean =>
    protocols.includes(protocol as string);
const FTPS = ['ftps', 'ftps-implicit'];
const FTP = ['ftp', ...FTPS];
const SERVERS = ['sftp', ...FTP];
const dialled = { when: by(...SERVERS, 'raw', 'lpr') };
const server = { when: by(...SERVERS) };
const folders = { when: by(...SERVERS, 'agent'), advanced: true };

export const connectionTexts: FieldTexts = {
  connection: field(
    [
      '接続先',
      'ホストから接続する方法です。設定しない場合、転送要求は待ち行列で待ち続け、端末側からの送受信だけができます。',
    ],
    [
      'Connection',
      'How the host reaches it. Without one, requests stay queued and only the terminal can start transfers.',
    ],
  ),
  ...below('connection', {
    protocol: field(
      ['プロトコル', 'FTP は暗号化されません。できるだけ SFTP か FTPS を選んでください。'],
      ['Protocol', 'FTP is not encrypted. Prefer SFTP or FTPS.'],
      {
        choices: {
          sftp: 'SFTP',
          ftp: 'FTP',
          ftps: 'FTPS (AUTH TLS)',
          'ftps-implicit': 'FTPS (implicit)',
          agent: t('エージェント', 'Agent'),
          raw: t('RAW（プリンター）', 'Raw (printer)'),
          lpr: t('LPR（プリンター）', 'LPR (printer)'),
        },
      },
    ),
    host: field(['ホスト名', '接続先のホスト名か IP アドレスです。'], ['Host', 'Its host name or address.'], dialled),
    port: field(
      ['ポート', '空なら SFTP は 22、FTP と FTPS は 21、implicit は 990、RAW は 9100、LPR は 515 です。'],
      ['Port', 'Empty: 22 for SFTP, 21 for FTP and FTPS, 990 for implicit, 9100 for raw, 515 for LPR.'],
      dialled,
    ),
    queue: field(['キュー名', 'LPR のプリントサーバー上のキューです。'], ['Queue', 'The queue on the LPR server.'], {
      when: by('lpr'),
      fallback: 'lp',
    }),
    user: field(
      ['ログイン名', '接続先のサーバーにログインする名前です。'],
      ['Login name', 'The user on that server.'],
      server,
    ),
    password: field(
      ['パスワード', '暗号化して保存し、二度と表示しません。入力すると、保存済みの秘密鍵も置き換わります。'],
      ['Password', 'Stored encrypted, and never shown. A new one also replaces a stored private key.'],
      { ...server, secret: true },
    ),
    privateKey: field(
      ['秘密鍵', 'OpenSSH 形式か PEM 形式の鍵を貼り付けます。入力すると、保存済みのパスワードも置き換わります。'],
      ['Private key', 'Paste it in OpenSSH or PEM form. A new one also replaces a stored password.'],
      { when: by('sftp'), secret: true, multiline: true, advanced: true },
    ),
    passphrase: field(
      ['パスフレーズ', '秘密鍵が暗号化されている場合に入力します。'],
      ['Passphrase', 'For an encrypted private key.'],
      { when: ({ privateKey }) => privateKey, secret: true },
    ),
    root: field(
      ['ルートフォルダー', 'ファイルはすべてこの下に置きます。空ならログイン直後のフォルダーです。'],
      ['Root folder', 'Every remote name stays below it. Empty: the login folder.'],
      server,
    ),
    hostKey: field(
      [
        'ホスト鍵',
        '空なら最初に接続したときの鍵を記録します。サーバーの鍵が変わったら、新しい指紋を入力してください。',
      ],
      ['Host key', "Empty: the first key seen is recorded. When the server's key changes, enter the new fingerprint."],
      { when: by('sftp'), example: 'SHA256:…' },
    ),
    ca: field(
      ['CA 証明書', '自己署名や社内認証局の証明書を PEM 形式で貼り付けます。'],
      ['CA certificates', 'For a self-signed or private certificate, in PEM form.'],
      { when: by(...FTPS), multiline: true },
    ),
    serverName: field(
      ['証明書の名前', '証明書の名前がホスト名と違う場合に入力します。'],
      ['Name in the certificate', 'If it differs from the host.'],
      { when: by(...FTPS), advanced: true },
    ),
    dataMode: field(
      ['データ接続', 'アクティブでは、サーバーからホストへ接続します。'],
      ['Data connection', 'In active mode the server connects to the host.'],
      {
        when: by(...FTP),
        fallback: 'passive',
        choices: { passive: t('パッシブ', 'Passive'), active: t('アクティブ', 'Active') },
      },
    ),
    activePorts: field(
      ['待ち受けポート', 'アクティブで使う最初と最後のポートです。'],
      ['Active ports', 'The first and last local port for active mode.'],
      { when: ({ dataMode }) => dataMode === 'active' },
    ),
    nameCode: field(
      ['ファイル名の文字コード', '日本語のファイル名が化けるときに変更します。'],
      ['Code of file names', 'Change it if Japanese names are garbled.'],
      {
        ...server,
        advanced: true,
        fallback: 'utf-8',
        choices: { 'utf-8': 'utf-8', shift_jis: 'shift_jis', 'euc-jp': 'euc-jp' },
      },
    ),
    legacyAlgorithms: field(
      ['古い暗号方式', 'SHA-1、CBC、TLS 1.0 などしか使えない古いサーバーのときだけ許可します。'],
      ['Old algorithms', 'Only for a server that has nothing but SHA-1, CBC or TLS 1.0.'],
      { when: by('sftp', ...FTPS), advanced: true, fallback: false },
    ),
    timeoutSeconds: field(
      ['タイムアウト（秒）', '進行がないままこの時間が過ぎると、失敗として扱います。'],
      ['Timeout (seconds)', 'The longest time without progress.'],
      { advanced: true, fallback: 60 },
    ),
    stableSeconds: field(
      ['書き込み完了待ち（秒）', 'サイズと時刻がこの間変わらないファイルだけを集信します。'],
      ['Settling time (seconds)', 'A file is collected once its size and time have held still this long.'],
      { ...folders, fallback: 2 },
    ),
    publish: field(
      ['ファイルの置き方', '直接書き込むと、書きかけのファイルが相手に見えます。'],
      ['Placing a file', 'Written directly, half a file may be seen.'],
      {
        ...folders,
        fallback: 'rename',
        choices: {
          rename: t('一時名で書いて改名', 'Write aside, then rename'),
          direct: t('直接書き込む', 'Write directly'),
        },
      },
    ),
    append: field(
      ['追記の方法', '退避すると、追記の途中のファイルは相手に見えません。'],
      ['Appending', 'Aside, nobody sees a part of an append.'],
      {
        ...folders,
        fallback: 'in-place',
        choices: { 'in-place': t('そのまま追記', 'In place'), aside: t('退避して追記', 'Aside') },
      },
    ),
    tempName: field(
      ['一時ファイル名', '書き終わるまでの名前です。{id} を含めてください。'],
      ['Temporary name', 'The name until a file is complete. It must hold {id}.'],
      { ...folders, fallback: '.zashiki-{id}.part' },
    ),
    tempFolder: field(
      ['一時フォルダー', '一時ファイルの置き場所です。空なら配信先と同じフォルダーです。'],
      ['Temporary folder', "Where that file is kept. Empty: the file's own folder."],
      folders,
    ),
    removableDrives: field(
      ['媒体確認するドライブ', 'このドライブへの転送は、オペレーターの媒体確認を待ちます。'],
      ['Removable drives', 'A transfer on these drives waits until an operator confirms the medium.'],
      { when: by('agent'), example: 'A' },
    ),
  }),
};
