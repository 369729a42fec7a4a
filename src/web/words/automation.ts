import type { Wording } from './wording.js';

/** Alerts, and why a run or a firing did not succeed. */
export const AUTOMATION: Wording[] = [
  [/from terminal (\S+) was refused: /, '端末 $1 からのファイルを拒否しました: '],
  [/Run (\d+) of (\S+) stopped: /, '$2 の実行 #$1 が止まりました: '],
  [/Run (\d+) of (\S+) has missed its deadline/, '$2 の実行 #$1 が、期限までに終わりませんでした。'],
  [/did not run at (.+?): /, '$1 の実行を見送りました: '],
  [/The time was missed/, '予定の時刻に実行できませんでした。'],
  [/Run (\d+) had not finished its steps/, '前の実行 #$1 が終わっていませんでした。'],
  [/so it may be half done/, '実行中にホストが停止しました。途中まで済んでいないか、再実行の前に確かめてください。'],
  [/Step (\d+) may be half done/, 'ステップ $1 は途中まで済んでいるかもしれません。'],
  [/It ended with exit code (\d+)/, 'ジョブが終了コード $1 で終わりました。'],
  [/It was still running after (\d+) seconds/, 'ジョブが $1 秒で終わらなかったため、強制終了しました。'],
  [/It was killed by (\w+)/, 'ジョブが $1 で強制終了されました。'],
  [/It could not be started/, 'ジョブを起動できません。'],
  [/There is no job (\S+)\./, 'ジョブ $1 がホストの jobs/ にありません。'],
  [/Job (\S+) is not executable/, 'ジョブ $1 に実行権限がありません。'],
  [/which looks like a loop/, '処理起動が循環している恐れがあるため、止めました。'],
  [/cannot be reached \(/, '通知先に接続できません。'],
  [/answered HTTP (\d+)/, '通知先が HTTP $1 を返しました。'],
  [/Mail through (\S+) port (\d+) failed/, '$1 (ポート $2) からメールを送れません。'],
  [
    /has (\S+) MiB free: new input is refused/,
    'ディスクの空きが $1 MiB のため、入力を断っています。空きを作ってください。',
  ],
  [
    /Public holidays are known only until (\S+);/,
    '祝日データは $1 までです。それ以降の祝日は営業日として扱われます。Zashiki を更新してください。',
  ],
  [/has enabled: false/, '無効になっているため、この時刻には実行されません。'],
  [/No day fits both cron and days/, '実行時刻と実行日の両方に合う日がありません。'],
];
