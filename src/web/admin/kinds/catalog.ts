import type { Fields } from '../../../site/record.schema.js';
import { t } from '../../kit/i18n.js';
import { below, field } from '../form/field.js';
import { parametersOf } from '../parameter-words.js';
import { directionChoices, matchText } from './common.js';
import type { Kind } from './kind.js';

const delivers = ({ direction }: Fields): boolean => direction === 'deliver';
const collects = ({ direction }: Fields): boolean => direction === 'collect';

const direction = field(
  ['方向', '配信はホストから端末へ、集信は端末からホストへの転送です。'],
  ['Direction', 'A delivery goes from the host to a terminal, a collection the other way.'],
  { choices: directionChoices },
);

export const catalog: Kind = {
  name: 'catalog',
  section: 'catalog',
  title: t('カタログ', 'Catalog'),
  description: t(
    '転送のパラメーターの既定値です。1 回の転送には、最もよく合う 1 行だけを使います。',
    'The default parameters of transfers. Each transfer uses the one row that fits it best.',
  ),
  columns: ['file', 'direction', 'origin', 'destination', 'match', 'params', 'locked'],
  blank: { direction: 'deliver' },
  fields: {
    direction,
    file: field(['ファイルID', 'この行を使うファイルです。'], ['File ID', 'The file that the row is for.'], {
      suggest: 'files',
    }),
    origin: field(
      ['発生源', 'この加入者からの明細に使います。* はすべての発生源です。'],
      ['Origin', 'For entries from this subscriber. * is every origin.'],
      { when: delivers, suggest: 'subscribers', fallback: '*' },
    ),
    destination: field(
      ['宛先', 'この加入者あての集信に使います。'],
      ['Destination', 'For collections that go to this subscriber.'],
      { when: collects, suggest: 'subscribers', fallback: 'AZSYSTEM' },
    ),
    match: matchText,
    params: field(
      [
        'パラメーター',
        'send や recv と同じ書き方です。DSNM は端末側のファイル名、OPMD は書き込み方、OPT=(INIT) は集信後の削除です。',
      ],
      [
        'Parameters',
        'As for send and recv. DSNM is the remote name, OPMD how it is written; OPT=(INIT) deletes what was collected.',
      ],
      { multiline: true, example: 'DSNM=in/D????????.csv OPMD=N' },
    ),
    locked: field(
      ['変更禁止', '端末オペレーターが変更できないパラメーターです。バッチのコマンドには効きません。'],
      ['Locked', "The parameters that a terminal's user may not change. Batch commands are not bound."],
      {
        choicesFor: (row) => Object.keys(parametersOf(row.direction)),
      },
    ),
    whenEmpty: field(
      ['空ファイルのとき', '空のファイルを集信したときの扱いです。'],
      ['When empty', 'What collecting an empty file means.'],
      {
        when: collects,
        fallback: 'success',
        choices: {
          success: t('正常', 'Success'),
          failure: t('異常', 'Failure'),
          'no-trigger': t('正常（処理起動なし）', 'Success, without triggers'),
        },
      },
    ),
  },
};

export const virtualDrives: Kind = {
  name: 'virtual-drives',
  section: 'virtualDrives',
  title: t('仮想ドライブ', 'Virtual drives'),
  description: t(
    'DV=* + - / が、端末や端末タイプごとにどのフォルダーを指すかです。',
    'The folder that DV=* + - / stands for, by terminal or type.',
  ),
  columns: ['drive', 'terminal', 'type', 'device', 'folder'],
  fields: {
    drive: field(
      ['仮想ドライブ', 'カタログやコマンドの DV に書く記号です。'],
      ['Virtual drive', 'The sign that DV names.'],
      {
        choices: Object.fromEntries([...'*+-/'].map((sign) => [sign, `DV=${sign}`])),
      },
    ),
    terminal: field(
      ['端末', 'この端末だけに使います。端末タイプの定義より優先します。'],
      ['Terminal', 'For this terminal. It wins over one for its type.'],
      { suggest: 'terminals', when: ({ type }) => !type },
    ),
    type: field(
      ['端末タイプ', 'このタイプの端末すべてに使います。端末とどちらか一方を入力します。'],
      ['Type', 'For every terminal of this type. Give either this or a terminal.'],
      { example: 'PFS', when: ({ terminal }) => !terminal },
    ),
    device: field(['実ドライブ', '英数字 1 文字です。'], ['Real drive', 'One letter or digit.'], { example: 'C' }),
    folder: field(['フォルダー', '端末のルートフォルダーからのパスです。'], ['Folder', "Below the terminal's root."]),
  },
};

export const menus: Kind = {
  name: 'menus',
  section: 'menus',
  title: t('転送メニュー', 'Menus'),
  description: t(
    '端末オペレーターに見せる転送の一覧です。端末用、基本所属の加入者用、全員用の順に 1 つを使います。',
    "The transfers offered to a terminal's operator: the terminal's menu, else its home subscriber's, else the one for all.",
  ),
  columns: ['title', 'subscriber', 'terminal', 'items.label'],
  blank: { items: [{}] },
  fields: {
    title: field(['表題', 'メニューの上に表示します。'], ['Title', 'Shown above the menu.']),
    subscriber: field(
      ['加入者', 'この加入者を基本所属とする端末に表示します。加入者も端末も空なら全員用です。'],
      ['Subscriber', 'For the terminals whose home it is. With neither this nor a terminal: for all.'],
      { suggest: 'subscribers', when: ({ terminal }) => !terminal },
    ),
    terminal: field(['端末', 'この端末だけに表示します。'], ['Terminal', 'For this terminal only.'], {
      suggest: 'terminals',
      when: ({ subscriber }) => !subscriber,
    }),
    items: field(
      ['メニュー項目', 'この順に表示します。ファイル名などはカタログで決まります。'],
      ['Items', 'Shown in this order. The catalog gives their file names and parameters.'],
    ),
    ...below('items', {
      label: field(['項目名', 'オペレーターが選ぶ名前です。'], ['Label', 'What the operator chooses.']),
      direction,
      file: field(['ファイルID', 'ファイル定義のあるファイルです。'], ['File ID', 'A file that has a definition.'], {
        suggest: 'files',
      }),
      origin: field(
        ['発生源', 'この加入者からの明細だけを受信します。空ならすべてです。'],
        ['Origin', 'Only entries from this subscriber. Empty: all.'],
        { when: delivers, suggest: 'subscribers' },
      ),
      destination: field(['宛先', '送信先の加入者です。'], ['Destination', 'The subscriber that it goes to.'], {
        when: collects,
        suggest: 'subscribers',
        fallback: 'AZSYSTEM',
      }),
      note: field(['説明', '項目名の下に表示します。'], ['Note', 'Shown below the label.']),
    }),
  },
};
