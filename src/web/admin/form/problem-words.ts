import { t } from '../../kit/i18n.js';

const KINDS: Record<string, string> = {
  subscriber: '加入者',
  terminal: '端末',
  file: 'ファイル',
  calendar: 'カレンダー',
};

type Wording = string | ((whole: string, ...parts: string[]) => string);

/** The host speaks English. These are the slips that forms meet most; any other is shown in the host's words. */
const WORDINGS: [RegExp, Wording][] = [
  [/^(is needed|.*received undefined)$/, t('入力してください', 'is needed')],
  [/^Invalid option.*/, t('一覧から選んでください', 'must be chosen from the list')],
  [/^Invalid input: expected number.*/, t('数値を入力してください', 'must be a number')],
  [/^Invalid input: expected int.*/, t('整数を入力してください', 'must be a whole number')],
  [/^Too small: expected number to be >=(\S+)$/, t('$1 以上にしてください', 'must be $1 or more')],
  [/^Too big: expected number to be <=(\S+)$/, t('$1 以下にしてください', 'must be $1 or less')],
  [/^Too big: expected string to have <=(\d+).*/, t('$1 文字以内にしてください', 'must have at most $1 characters')],
  [/^Too small: expected string to have >=1 .*/, t('入力してください', 'is needed')],
  [/^Too small: expected array to have >=(\d+).*/, t('$1 件以上必要です', 'needs at least $1')],
  ...t<[RegExp, Wording][]>(
    [
      [
        /^"(.*)" is not a valid ID\. Use 1 to (\d+).*/,
        '「$1」は使えません。半角の英数字と _ . @ # $$ - で $2 文字以内にし、英数字で始めてください',
      ],
      [
        /^(subscriber|terminal|file|calendar) (\S+) is not defined\.(?: Did you mean (\S+)\?)?.*/i,
        (_, kind, key, near) =>
          `${KINDS[kind.toLowerCase()]} ${key} は登録されていません${near ? `。${near} ではありませんか` : ''}`,
      ],
      [/^(.*) exists already\..*/, '$1 はすでに登録されています。そちらを編集するか、別のキーにしてください'],
      [
        /^(\S+) is not a file with restricted: true$/,
        '$1 はアクセス権の必要なファイルではありません。先にファイル定義で設定してください',
      ],
      [/^(\S+) is not a parameter\.(?: Did you mean (\S+)\?)?$/, '$1 というパラメーターはありません'],
      [/^must have 8 or more characters$/, '8 文字以上にしてください'],
      [/^must be 1 to 64 letters, digits and (.*)$/, '半角の英数字と $1 で 64 文字以内にしてください'],
      [/^must not hold line breaks.*/, '改行や制御文字は使えません'],
      [/^must be a host name or an address.*/, 'ホスト名か IP アドレスだけを入力してください'],
      [/^must be an address, or a network.*/, 'IP アドレスか、192.0.2.0/24 の形のネットワークを入力してください'],
      [/^must be a public key.*/, '公開鍵（.pub ファイルの 1 行）を入力してください'],
      [/^must be one mail address.*/, 'メールアドレスを 1 つ入力してください'],
      [/^must be pairs of hex digits.*/, '1B 40 のように 16 進数 2 桁ずつで入力してください'],
      [
        /^must be an http:\/\/ or https:\/\/ URL.*/,
        'http:// か https:// で始まり、ユーザー名を含まない URL にしてください',
      ],
      [
        /^must be entered again.*/,
        '接続先やログイン名を変えたときは、パスワード（鍵認証なら秘密鍵）を入力し直してください',
      ],
      [/^needs password$/, 'パスワードを入力してください'],
      [/^needs password or privateKeyFile$/, 'パスワードか秘密鍵を入力してください'],
      [/^needs either terminal or type$/, '端末と端末タイプのどちらか一方を入力してください'],
      [/^needs either hex or text$/, '16 進と文字列のどちらか一方を入力してください'],
      [/^needs webhook or mail$/, 'Webhook かメールを設定してください'],
      [
        /^needs exactly one of job, webhook and forward.*/,
        'ジョブ、Webhook、転送先端末のどれか 1 つを入力してください',
      ],
      [/^is needed for the role terminal.*/, '端末オペレーターには必須で、ほかの役割では空にします'],
      [/^is stored only together with privateKey$/, '秘密鍵と一緒に入力してください'],
      [/^(is (only|not) for|does not belong) .*/, 'この設定では使えません。空にしてください'],
    ],
    [],
  ),
];

export function inUsersWords(message: string): string {
  const [pattern, wording] = WORDINGS.find(([known]) => known.test(message)) ?? [];
  return pattern ? message.replace(pattern, wording as string) : message;
}
