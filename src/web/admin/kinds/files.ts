import { PROFILES } from '../../../formats/zengin/profiles.js';
import { t } from '../../kit/i18n.js';
import { below, field, type FieldTexts } from '../form/field.js';
import { codeChoices, idText, keepingTexts, nameText, newlineChoices } from './common.js';
import type { Kind } from './kind.js';

const pluginTexts: FieldTexts = {
  plugin: field(
    ['プラグイン', 'PLUGIN と同じ書き方です。複数なら (A,B) の順に通します。'],
    ['Plugins', 'As PLUGIN. Several are written (A,B), and run in that order.'],
  ),
  options: field(['オプション', 'PLUGOPT と同じ書き方です。'], ['Options', 'As PLUGOPT.']),
  parameters: field(
    ['パラメーター', 'PLUGPRM のファイルの中身（レイアウトなど）を貼り付けます。'],
    ['Parameters', 'The text of the PLUGPRM file, such as a layout.'],
    { multiline: true },
  ),
  parameters2: field(
    ['パラメーター 2', 'PLUGPRM2 のファイルの中身です。'],
    ['Parameters 2', 'The text of the PLUGPRM2 file.'],
    { multiline: true, advanced: true },
  ),
};

export const files: Kind = {
  name: 'files',
  section: 'files',
  title: t('ファイル定義', 'File definitions'),
  description: t(
    'ファイルIDごとの文字コード、保存期間、変換の既定値です。',
    'The code, keeping and conversions of each file ID.',
  ),
  columns: ['id', 'name', 'code', 'priority', 'keepDays', 'expiryDays', 'restricted'],
  fields: {
    id: idText('ファイルID', 'File ID'),
    name: nameText,
    code: field(
      ['文字コード', 'fset が読み、fget が書く文字コードです。指定しなければ fset は自動で判定します。'],
      ['Code', 'What fset reads and fget writes. Not set: fset detects it.'],
      { choices: codeChoices },
    ),
    newline: field(['改行', 'fget が書く改行です。'], ['Line end', 'What fget writes.'], {
      choices: newlineChoices,
      fallback: 'lf',
    }),
    ...keepingTexts,
    reuse: field(
      ['保存区分', '「いいえ」なら、明細を抹消した時点でデータも消えます。'],
      ['Keep erased data', 'No: the data goes as soon as an entry is erased.'],
      { fallback: true },
    ),
    unit: field(
      ['受信単位', '出力できる単位を 1 つに限ります。'],
      ['Output unit', 'The only unit that may be output.'],
      {
        choices: { file: t('ファイル単位', 'File'), origin: t('発生源単位', 'Origin'), entry: t('明細単位', 'Entry') },
      },
    ),
    ordered: field(
      ['順序を守る', '「はい」なら、後の明細が先の明細を追い越しません。'],
      ['Ordered', 'Yes: a later entry never overtakes an earlier one.'],
      { fallback: false },
    ),
    zengin: field(
      ['全銀ファイル', '格納のたびに、全銀形式として内容を検査します。'],
      ['Bank file (全銀)', 'Its content is checked on every way in.'],
    ),
    ...below('zengin', {
      format: field(
        [
          '形式',
          'transfer（総合振込）、payroll（給与振込）、debit（口座振替）などの ID、種別コード、または全銀レイアウトの ID です。',
        ],
        ['Format', 'An ID such as transfer, payroll or debit, a 種別コード, or the ID of a bank layout.'],
        { example: 'transfer' },
      ),
      bank: field(['銀行', 'この銀行の規則でも検査します。'], ['Bank', "Checks by this bank's rules too."], {
        choices: Object.fromEntries(PROFILES.map(({ id, name }) => [id, name])),
      }),
      duplicateDays: field(
        ['二重送信の確認日数', 'この日数以内に同じ支払いがあれば保留します。0 なら確認しません。'],
        ['Days to look back', 'Payments that also came within so many days are held. 0: never.'],
        { fallback: 180 },
      ),
    }),
    onStore: field(
      ['格納時の変換', 'fset と集信のときに通すプラグインです。'],
      ['Conversion on storing', 'The plugins for fset and collections.'],
    ),
    ...below('onStore', pluginTexts),
    onExtract: field(
      ['抽出時の変換', 'fget のときに通すプラグインです。'],
      ['Conversion on extracting', 'The plugins for fget.'],
    ),
    ...below('onExtract', pluginTexts),
  },
};
