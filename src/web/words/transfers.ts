import type { Wording } from './wording.js';

/** Why a request has failed, waits or is in doubt, and what became of its data. */
export const TRANSFERS: Wording[] = [
  [/The host stopped during the transfer/, '転送中にホストが停止しました。'],
  [/The node that ran the transfer lost its lease/, '転送していたノードが応答しなくなりました。'],
  [/Once that node has stopped or joined again/, '確かめ直すのは、そのノードが停止または復帰してからにしてください。'],
  [/and may have run since/, 'バックアップのあとで実行済みかもしれません。やり直す前に確かめてください。'],
  [
    /and may have been output since/,
    'バックアップの時点で未出力だった明細です。その後に出力済なら「届いていた」を選びます。「再送する」は未出力に戻すだけで、配信はしません。',
  ],
  [/Cancelled by (.+?) before its outcome was known/, '成否が分かる前に $1 が取り消しました。'],
  [/Cancelled by an operator during the transfer/, '転送中に取り消されました。'],
  [/Cancelled by /, '取り消されました。'],
  [/Resolved as (\w+) by /, '操作者が判定しました ($1)。'],
  [/It was in doubt: /, '成否不明だったときの内容: '],
  [/Find out whether (.+?) arrived at (\S+), then/, '$1 が $2 に届いたかどうかを確かめて、判定してください。'],
  [
    /The terminal's own (.+?) may be at (.+?); if so/,
    '端末にあった $1 が $2 に改名されたままの場合は、先に元の名前に戻してください。',
  ],
  [
    /The data was delivered, but/,
    'データは届いています (再送すると二重になります)。届いたあとの通知は済んでいません。',
  ],
  [/The file was delivered, but the Acceptor/, 'ファイルは届いていますが、端末側の後続処理を起動できませんでした。'],
  [/records were delivered, and the rest is pending/, '途中の媒体までは届いています。残りは未出力です。'],
  [/changed before the outcome was known/, '成否が分かる前に、端末の設定か媒体が変わりました。'],
  [
    /broke while writing under the final name/,
    '書き込み中に止まったため、端末に不完全なファイルがあるかもしれません。',
  ],
  [/was renamed or taken/, '一時ファイルが正式な名前になったかどうか、確かめられません。'],
  [/The temporary file (.+?) has changed since/, '一時ファイル $1 の内容が変わっています。'],
  [
    /The temporary file (.+?) vanished/,
    '一時ファイル $1 が消えました。端末側の処理が持ち去っていないか確認してください。',
  ],
  [
    /, but holds (\d+) of its (\d+) bytes/,
    '$2 バイトのうち、端末にあるのは $1 バイトです。空き容量を確認してください。',
  ],
  [
    /something else appended to it|something else has written to the file|during the append/,
    '追加書き込みの間に、ほかの処理が端末側のファイルを変更しました。',
  ],
  [/appeared at the terminal during the transfer/, '転送中に同じ名前のファイルができたため、上書きしていません。'],
  [/a bank file is never appended/, '端末に同じ名前のファイルがあります。全銀ファイルは追加書き込みできません。'],
  [/already exists, and OPMD=N/, '端末に同じ名前のファイルがあります。新規作成だけの設定 (OPMD=N) です。'],
  [/does not exist, and OPMD=/, '置き換えや追加の対象になるファイルが、端末にありません。'],
  [
    /does not exist at (\S+)\. Check DSNM/,
    '集信するファイルが $1 にありません。名前と、作成済みかを確認してください。',
  ],
  [
    /is still being written|changed while it was being read/,
    '端末側のファイルが書き込み中です。でき上がってから集信してください。',
  ],
  [/had already been collected as entry (\w+)/, '明細 $1 として集信済みのため、新しい明細は作っていません。'],
  [/was collected as entry (\w+), but not deleted/, '明細 $1 として集信しましたが、端末側のファイルは残っています。'],
  [/but still starts with the \d+ bytes of entry (\w+)/, '集信済みの明細 $1 の内容が、ファイルの先頭に残っています。'],
  [/size of the upload was not checked|its size was not checked/, '届いたファイルの大きさは確かめていません。'],

  [/is no longer a terminal of (\S+)\./, '$1 の端末ではなくなりました。端末を変えるか、取り消してください。'],
  [
    /the earlier entry (\w+) has not been delivered/,
    '順序を守るファイルで、先の明細 $1 が未配信です。先にそちらを配信するか、抹消してください。',
  ],
  [
    /Request (\d+) to the same remote file is in doubt/,
    '同じファイルへの要求 #$1 が成否不明です。先に判定してください。',
  ],
  [/Put the medium into drive (\S+) of (\S+)\./, '$2 のドライブ $1 に媒体をセットしてください。'],
  [/Put the next medium in at|Put the next one in at/, '次の媒体をセットしてください。'],
  [/must not replace it\. Change the medium/, '同じ名前のファイルがすでにあります。媒体を交換してください。'],
  [/again, and was not read twice/, '読み込み済みの媒体です。二重には読んでいません。'],
  [/Put paper (.+?) into (\S+)\./, '$2 に用紙「$1」をセットしてください。'],
  [/but a printer can lose what it has taken/, '印刷された用紙を確かめて、出ていない最初の頁から再開してください。'],
  [/The test page was sent/, 'テスト印刷を送りました。'],
  [/The test print failed/, 'テスト印刷に失敗しました。'],
];
