import type { Fault } from '../../platform/errors.js';
import type { Wording } from './wording.js';

/** What a Japanese reader can do about each kind of fault. */
export const REMEDIES: Record<Fault, string> = {
  usage: '指定した値が使えません。下の詳細にある項目を直して、やり直してください。',
  'not-found': '対象が削除されたか、ID が違います。一覧から選び直してください。',
  conflict: '対象の状態がこの操作に合いません。最新の状態を確認してください。',
  data: '下の詳細にある箇所を確認してください。直し方が分からないときは、詳細をそのまま管理者に伝えてください。',
  'no-space': '管理者に連絡し、空きができてからやり直してください。',
  unauthorized: 'ログインの期限が切れたか、ユーザーの設定が変わりました。',
  forbidden: '必要な操作であれば、下の詳細を管理者に伝えてください。',
  unreachable: 'しばらく待ってください。操作の途中だった場合は、やり直す前に、実行済みでないか確かめてください。',
  failed: '実行済みでないか確かめてから、やり直してください。続く場合は、時刻と下の詳細を管理者に伝えてください。',
};

/** The refusals that the screens meet most. */
export const REFUSALS: Wording[] = [
  [/The file is empty, and its catalog row/, '空のファイルは受け付けない設定です。ファイルの中身を確認してください。'],
  [
    /The file is larger than (\S+) MiB/,
    'ファイルが上限の $1 MiB を超えています。分割するか、管理者に相談してください。',
  ],
  [
    /is not a character in ([\w-]+)/,
    '文字コード $1 として読めない箇所があります。ファイルの文字コードと外字を確認してください。',
  ],
  [
    /has no "(\S+)" \(/,
    '「$1」は変換先の文字コードにありません。別の文字に直すか、管理者に外字の登録を依頼してください。',
  ],
  [/the line is longer than/, '1 行が長すぎます。ファイルの種類と文字コードが正しいか確認してください。'],
  [/The upload is incomplete or malformed/, '送信が途中で切れたため、受け付けていません。送り直してください。'],
  [/The stored data of entry (\S+) is/, '明細 $1 のデータを読めません。管理者に連絡してください。'],
  [/No entry matches/, '該当する明細がありません。ほかの人がすでに受信していないか、一覧で確認してください。'],
  [/^There is no entry (\w+)/, '明細 $1 は見つかりません。一覧から選び直してください。'],
  [/^There is no request (\d+)/, '転送要求 $1 は見つかりません。一覧から選び直してください。'],
  [/and has no data to show/, 'この明細には、表示できるデータがありません。'],
  [/went when it was erased/, '抹消したときにデータも削除されています。ファイルを送り直してください。'],
  [/^Entry (\S+) is \S+; /, '明細 $1 の状態では、この操作はできません。最新の状態を確認してください。'],
  [/needs one that is/, 'この転送要求の状態では、この操作はできません。最新の状態を確認してください。'],
  [
    /It is too late to cancel request (\d+)/,
    '転送要求 $1 は完了の直前のため、取り消せません。結果を確認してください。',
  ],
  [
    /is partly done at (\S+) and must end there/,
    '$1 で途中まで転送済みのため、端末は変えられません。続行するか、取り消してください。',
  ],
  [
    /was changed by someone else|Somebody has changed/,
    'ほかの人が先に変更しました。最新の内容を確認してから、やり直してください。',
  ],
  [/^Terminal (\S+) is held/, '端末 $1 は保留中です。保留を解除してください。'],
  [/^Terminal (\S+) is not defined/, '端末 $1 は登録されていません。端末ID を確認してください。'],
  [/^Subscriber (\S+) is not defined/, '加入者 $1 は登録されていません。加入者コードを確認してください。'],
  [/^User (\S+) is not defined/, 'ユーザー $1 は登録されていません。ユーザー名を確認してください。'],
  [
    /^(\S+) is a host subscriber: its entries/,
    '$1 はホスト加入者のため、端末へは配信できません。宛先を確認してください。',
  ],
  [/^The report has (\d+) page/, 'この帳票は $1 ページです。その範囲のページを指定してください。'],
  [/The catalog locks (\S+) for/, '$1 はカタログで固定されているため、変更できません。'],
  [
    /Ask the admin for its definition or the right to it/,
    'このファイルは定義がないか、アクセス権がありません。管理者に依頼してください。',
  ],
  [/Wait for its steps/, 'このスケジュールは実行中です。終わるまで待ってください。'],
  [/This is the last admin who can log in/, 'ログインできる最後の管理者です。先にほかの管理者を登録してください。'],
  [/There is a token (\S+) already/, 'トークン $1 はすでにあります。失効させるか、別の名前にしてください。'],
  [
    /This link is used, too old or incomplete/,
    'このリンクは使用済みか、期限切れか、途中で切れています。zashiki setup で作り直してください。',
  ],
  [/The call did not come from the host/, 'ほかのタブでログインし直した可能性があります。もう一度操作してください。'],
  [/is not a terminal of (\S+), a terminal subscriber/, '$1 の端末ではありません。その加入者の端末を選んでください。'],
  [/is not a printer\. Name a printer/, 'プリンターではありません。プリンターを選んでください。'],
  [/Name one with \S+, or add one to the site file/, 'この加入者には、出力先の端末やプリンターが登録されていません。'],
  [/No entry is waiting to be delivered/, '配信できる明細がありません。すでに出力されていないか確認してください。'],
  [/Nothing new to deliver, but/, 'この明細は、別の転送が出力中です。'],
  [/The input has no record, so no entry was made/, 'ファイルが空のため、格納していません。'],
  [
    /was used for other parameters or other data/,
    '先ほどの操作は、すでに受け付けられています。画面を閉じて、結果を確認してください。',
  ],
  [
    /comes from a backup, so the host has no evidence/,
    'バックアップから戻した要求のため、ホストでは確かめられません。端末側を確かめて、ほかの判定を選んでください。',
  ],
];
