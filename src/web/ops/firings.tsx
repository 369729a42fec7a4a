import { Zap } from 'lucide-react';
import type { ReactNode } from 'react';
import type { FiringAction, FiringState, FiringView } from '../../automation/triggers/firing.schema.js';
import { DataTable } from '../kit/data-table.js';
import { ChoiceFilter, useFilters } from '../kit/filters.js';
import { t } from '../kit/i18n.js';
import { Empty, Page } from '../kit/page.js';
import type { Column } from '../kit/paging.js';
import { messageColumn, Named, statusColumn, timeColumn, To } from './cells.js';
import { NameFilter } from './choices.js';
import { type Label, textsOf } from './labels.js';
import { listing, pick } from './lists.js';

const TITLE = t('処理起動の履歴', 'Trigger firings');
export const FIRING_STATES: Record<FiringState, Label> = {
  queued: [t('開始待ち', 'Queued'), 'indigo'],
  running: [t('実行中', 'Running'), 'blue'],
  done: [t('完了', 'Done'), 'teal'],
  failed: [t('失敗', 'Failed'), 'red'],
  interrupted: [t('中断', 'Interrupted'), 'red'],
  skipped: [t('スキップ', 'Skipped'), 'gray'],
};
export const ACTIONS: Record<FiringAction, string> = {
  job: t('ジョブ', 'Job'),
  webhook: 'Webhook',
  forward: t('回送', 'Forward'),
  mail: t('メール', 'Mail'),
  index: t('インデックスページ', 'Index page'),
};
const SOURCES = { triggers: t('処理起動', 'Triggers'), alerts: t('アラート通知', 'Alerts'), indexPages: ACTIONS.index };
const EVENTS: Record<string, string> = {
  'input.success': t('入力成功', 'Input succeeded'),
  'input.failure': t('入力失敗', 'Input failed'),
  'output.success': t('出力成功', 'Output succeeded'),
  'output.failure': t('出力失敗', 'Output failed'),
  waiting: t('確認待ち', 'Waiting'),
};
export const eventOf = ({ event }: FiringView): string =>
  EVENTS[event] ?? event.replace('alert.', t('アラート: ', 'Alert: '));

const COLUMNS: Column<FiringView>[] = [
  { label: t('番号', 'Firing'), text: (row) => row.id, cell: (row) => <To href={`/firings/${row.id}`}>#{row.id}</To> },
  { label: t('契機', 'Event'), text: eventOf },
  { label: t('ファイル', 'File'), text: (row) => row.fileId },
  {
    label: t('処理', 'Action'),
    text: (row) => `${ACTIONS[row.action]} ${row.target}`,
    cell: (row) => <Named id={ACTIONS[row.action]} name={row.target} />,
  },
  statusColumn((row) => FIRING_STATES[row.state]),
  timeColumn(t('起動日時', 'Fired at'), (row) => row.firedAt),
  messageColumn((row) => row.error),
];

export default function Firings(): ReactNode {
  const query = pick(useFilters()[0], 'source', 'state', 'fileId');
  return (
    <Page
      title={TITLE}
      description={t(
        'ファイルの入出力やアラートをきっかけに動いたジョブと通知です。',
        'The jobs and notices that inputs, outputs and alerts have set off.',
      )}
    >
      <DataTable
        name="firings"
        label={TITLE}
        live
        load={listing<FiringView>('firings', query)}
        columns={COLUMNS}
        rowKey={(row) => row.id}
        filters={
          <>
            <NameFilter name="fileId" among="files" label={t('ファイル', 'File')} />
            <ChoiceFilter name="source" label={t('定義の種類', 'Set off by')} choices={SOURCES} />
            <ChoiceFilter name="state" label={t('状態', 'State')} choices={textsOf(FIRING_STATES)} />
          </>
        }
        empty={
          <Empty
            icon={Zap}
            title={t('起動の記録はありません', 'No firing matches')}
            hint={t(
              '処理起動の定義に合う入出力があると、ここに記録されます。',
              'Each input or output that matches a trigger is recorded here.',
            )}
          />
        }
      />
    </Page>
  );
}
