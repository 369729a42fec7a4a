import { CODES } from '../../../formats/text/codes.js';
import { t } from '../../kit/i18n.js';
import { type Field, field, type FieldTexts } from '../form/field.js';

export const codeChoices = Object.fromEntries(CODES.map((code) => [code, code]));
export const newlineChoices = { crlf: 'CR+LF', lf: 'LF', cr: 'CR' };
export const directionChoices = {
  deliver: t('配信（端末が受信）', 'Deliver (to the terminal)'),
  collect: t('集信（端末が送信）', 'Collect (from the terminal)'),
};

export const idText = (japanese: string, english: string, length = 16): Field =>
  field(
    [japanese, `半角の英数字と _ . @ # $ - で ${length} 文字まで。あとから変更できません。`],
    [english, `Up to ${length} letters, digits and _ . @ # $ -. It cannot be changed later.`],
    { fixed: true },
  );

export const nameText = field(['名称', '一覧や画面に表示する名前です。'], ['Name', 'Shown in lists and on screens.']);

export const matchText = field(
  ['適用する端末', 'WS:端末ID、加入者/端末タイプ、加入者、/端末タイプ の順に優先します。空ならすべての端末です。'],
  [
    'Applies to',
    'WS:terminal, subscriber/type, subscriber or /type, in that order of precedence. Empty: every terminal.',
  ],
  { example: 'WS:OSAKA1' },
);

export const rightsTexts: FieldTexts = {
  rights: field(
    ['アクセス権', '「アクセス権が必要」と定義したファイルや帳票のうち、使ってよいものです。'],
    ['Rights', 'The restricted files and reports that may be used.'],
  ),
  'rights.file': field(
    ['ファイルID', 'アクセス権が必要なファイルか帳票です。'],
    ['File ID', 'A restricted file or report.'],
    { suggest: 'files' },
  ),
  'rights.direction': field(['方向', '指定しなければ両方向を許可します。'], ['Direction', 'Not set: both.'], {
    choices: directionChoices,
  }),
};

export const keepingTexts: FieldTexts = {
  priority: field(
    ['優先度', '1（最優先）から 5 まで。PRTY の既定値です。'],
    ['Priority', 'From 1 (first) to 5. The default of PRTY.'],
    { fallback: 5 },
  ),
  keepDays: field(
    ['出力済保存日数', '出力済の明細を、fdel はこの日数だけ残します。'],
    ['Days kept when done', 'fdel keeps a done entry this long.'],
    { fallback: 0 },
  ),
  expiryDays: field(
    ['消去期限（日）', 'この日数を過ぎると、未出力でも fdel が消去します。空なら無期限です。'],
    ['Expiry (days)', 'After this long fdel purges even a pending entry. Empty: never.'],
  ),
  restricted: field(
    ['アクセス権が必要', '「はい」なら、アクセス権のある端末オペレーターだけが使えます。'],
    ['Restricted', 'Yes: a terminal user needs a right to it.'],
    { fallback: false },
  ),
};
