import { Badge } from '@mantine/core';
import type { ReactNode } from 'react';
import type { EntryRow, RequestRow } from '../../console/search.schema.js';
import type { EntryState } from '../../entries/entry-states.js';
import type { RequestState } from '../../queue/request-states.js';
import type { TerminalView } from '../../queue/request.schema.js';
import { t } from '../kit/i18n.js';

export type Label = readonly [text: string, color: string];

export function Status({ label: [text, color] }: { label: Label }): ReactNode {
  return (
    <Badge color={color} miw="max-content">
      {text}
    </Badge>
  );
}

export const textsOf = (labels: Record<string, Label>): Record<string, string> =>
  Object.fromEntries(Object.entries(labels).map(([value, [text]]) => [value, text]));

export const KINDS = { data: t('データ', 'Data'), report: t('帳票', 'Report') };
export const DIRECTIONS = { deliver: t('配信', 'Deliver'), collect: t('集信', 'Collect') };

export const ENTRY_STATES: Record<EntryState, Label> = {
  incoming: [t('入力中', 'Incoming'), 'cyan'],
  held: [t('保留', 'Held'), 'orange'],
  pending: [t('未出力', 'Pending'), 'indigo'],
  outgoing: [t('出力中', 'Outgoing'), 'blue'],
  done: [t('出力済', 'Done'), 'teal'],
  erased: [t('抹消済', 'Erased'), 'gray'],
};

export const REQUEST_STATES: Record<RequestState, Label> = {
  queued: [t('順番待ち', 'Queued'), 'indigo'],
  waiting: [t('確認待ち', 'Waiting'), 'orange'],
  running: [t('実行中', 'Running'), 'blue'],
  done: [t('完了', 'Done'), 'teal'],
  failed: [t('失敗', 'Failed'), 'red'],
  cancelled: [t('取消済', 'Cancelled'), 'gray'],
  'in-doubt': [t('成否不明', 'In doubt'), 'red'],
};

const WAITS: Record<NonNullable<RequestRow['awaits']>, Label> = {
  medium: [t('媒体確認待', 'Awaiting a medium'), 'orange'],
  volume: [t('媒体交換待', 'Awaiting a volume'), 'orange'],
  paper: [t('用紙確認待', 'Awaiting paper'), 'orange'],
  recovery: [t('障害回復待', 'Awaiting recovery'), 'red'],
};

const TERMINAL_STATES: Record<TerminalView['status'], Label> = {
  unused: [t('未使用', 'Unused'), 'gray'],
  idle: [t('待機中', 'Idle'), 'teal'],
  preparing: [t('準備中', 'Preparing'), 'blue'],
  delivering: [t('配信中', 'Delivering'), 'blue'],
  collecting: [t('集信中', 'Collecting'), 'blue'],
  printing: [t('印刷中', 'Printing'), 'blue'],
  finishing: [t('終了処理中', 'Finishing'), 'blue'],
  cancelling: [t('取消処理中', 'Cancelling'), 'orange'],
  failing: [t('異常終了中', 'Failing'), 'red'],
  'awaiting-medium': WAITS.medium,
  'awaiting-volume': WAITS.volume,
  'awaiting-paper': WAITS.paper,
  'awaiting-recovery': WAITS.recovery,
};

export function terminalLabel({ status, held, unreachableAt }: Omit<TerminalView, 'queued'>): Label {
  if (held && status === 'unused') return [t('保留中', 'Held'), 'yellow'];
  return unreachableAt && status === 'idle' ? [t('接続不可', 'Unreachable'), 'red'] : TERMINAL_STATES[status];
}

export function requestLabel({ state, awaits, retryAt }: Pick<RequestRow, 'state' | 'awaits' | 'retryAt'>): Label {
  if (awaits) return WAITS[awaits];
  return retryAt ? [t('再試行待ち', 'Will retry'), 'yellow'] : REQUEST_STATES[state];
}

/** The manual's finer states, which follow from the entry and the request that holds it. */
export function entryLabel({
  state,
  kind,
  request,
  deliveryFailed,
  dismissed,
  deliveredRecords,
  printedPages,
  pages,
}: EntryRow): Label {
  const report = kind === 'report';
  if (request?.state === 'queued')
    return [report ? t('印刷要求中', 'Queued') : t('受信要求中', 'Queued'), ENTRY_STATES.outgoing[1]];
  if (request && request.state !== 'running') return REQUEST_STATES[request.state];
  if (state === 'done' && dismissed) return [t('出力せず削除', 'Deleted unsent'), 'gray'];
  if (state !== 'pending') return ENTRY_STATES[state];
  if (deliveryFailed) return [report ? t('印刷失敗', 'Print failed') : t('受信失敗', 'Delivery failed'), 'red'];
  if (deliveredRecords > 0 || (printedPages && printedPages !== pages))
    return [report ? t('印刷残有り', 'Partly printed') : t('受信残有り', 'Partly delivered'), 'yellow'];
  return ENTRY_STATES.pending;
}
