import type { ReactNode } from 'react';
import type { EntryDetail } from '../../entries/entry.schema.js';
import { t } from '../kit/i18n.js';
import type { Label } from './labels.js';
import { History, type Moment } from './timeline.js';

const EVENTS: Record<string, Label> = {
  stored: [t('格納完了', 'Stored'), 'indigo'],
  held: [t('二重の疑いで保留', 'Held as a duplicate'), 'orange'],
  released: [t('承認', 'Confirmed'), 'indigo'],
  rejected: [t('却下', 'Rejected'), 'gray'],
  taken: [t('出力を開始', 'Taken for output'), 'blue'],
  output: [t('出力完了', 'Output'), 'teal'],
  'output-and-erased': [t('出力して抹消', 'Output and erased'), 'teal'],
  'returned-pending': [t('未出力に戻る', 'Pending again'), 'orange'],
  'returned-done': [t('出力済に戻る', 'Done again'), 'orange'],
  'marked-done': [t('出力済に変更', 'Marked done'), 'yellow'],
  'marked-pending': [t('未出力に変更', 'Marked pending'), 'yellow'],
  changed: [t('属性を変更', 'Attributes changed'), 'yellow'],
  erased: [t('抹消', 'Erased'), 'gray'],
  purged: [t('消去', 'Purged'), 'gray'],
  discarded: [t('破棄', 'Discarded'), 'gray'],
};

/** A terminal user is given no history, so its own is drawn from the entry's times. */
export function EntryHistory({ entry, history, dismissed }: EntryDetail & { dismissed?: boolean }): ReactNode {
  const moments: Moment[] = history.map(({ at, event, actor, detail }) => ({
    at,
    label: EVENTS[event] ?? [event, 'gray'],
    who: actor,
    // The summary has the hash, for as long as there is an entry.
    detail: entry ? detail?.replace(/, SHA-256 \w+/, '') : detail,
  }));
  if (moments.length === 0 && entry && entry.state !== 'incoming') {
    moments.push({ at: entry.inputAt, label: EVENTS.stored!, who: entry.inputTerminal });
    if (entry.outputAt) moments.push({ at: entry.outputAt, label: EVENTS[dismissed ? 'marked-done' : 'output']! });
  }
  return <History moments={moments} />;
}
