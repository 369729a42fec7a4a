import { Button } from '@mantine/core';
import { BellOff } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AlertKind, AlertView } from '../../automation/alerts/alert.schema.js';
import { api } from '../kit/api.js';
import { DataTable } from '../kit/data-table.js';
import { ChoiceFilter, useFilters } from '../kit/filters.js';
import { formatTime } from '../kit/format.js';
import { HostText } from '../kit/host-text.js';
import { t } from '../kit/i18n.js';
import { Empty, Page } from '../kit/page.js';
import type { Column } from '../kit/paging.js';
import { useAction } from '../kit/queries.js';
import { Named, statusColumn, timeColumn, To } from './cells.js';
import { type Label, textsOf } from './labels.js';
import { listing, pick } from './lists.js';

const TITLE = t('アラート', 'Alerts');
const ALERT_KINDS: Record<AlertKind, Label> = {
  failure: [t('失敗', 'Failure'), 'red'],
  'in-doubt': [t('成否不明', 'In doubt'), 'red'],
  deadline: [t('期限超過', 'Late'), 'orange'],
  waiting: [t('確認待ち', 'Waiting'), 'orange'],
  'low-disk': [t('ディスク残量', 'Low disk'), 'red'],
  skipped: [t('実行スキップ', 'Run skipped'), 'yellow'],
  calendar: [t('祝日データ', 'Holiday data'), 'yellow'],
};

function Subject({ request, run, firing, entry }: AlertView): ReactNode {
  if (request) return <To href={`/requests/${request}`}>{t(`要求 #${request}`, `Request #${request}`)}</To>;
  if (run) return <To href={`/runs/${run}`}>{t(`実行 #${run}`, `Run #${run}`)}</To>;
  if (firing) return <To href={`/firings/${firing}`}>{t(`起動 #${firing}`, `Firing #${firing}`)}</To>;
  return entry && <To href={`/entries/${entry}`}>{t('明細', 'Entry')}</To>;
}

function Acknowledgement({ id, acknowledgedAt, acknowledgedBy }: AlertView): ReactNode {
  const acknowledge = useAction(() => api.post(`alerts/${id}/acknowledge`));
  if (acknowledgedAt)
    return (
      <Named
        id={formatTime(acknowledgedAt).slice(0, 16)}
        name={acknowledgedBy === 'host' ? t('解消', 'Over') : acknowledgedBy}
      />
    );
  return (
    <Button size="compact-sm" variant="light" loading={acknowledge.isPending} onClick={() => acknowledge.mutate()}>
      {t('確認済にする', 'Acknowledge')}
    </Button>
  );
}

const COLUMNS: Column<AlertView>[] = [
  timeColumn(t('発生日時', 'Raised at'), (alert) => alert.raisedAt),
  { ...statusColumn((alert) => ALERT_KINDS[alert.kind]), label: t('種類', 'Kind') },
  {
    label: t('内容', 'Message'),
    wrap: true,
    text: (alert) => alert.message,
    cell: (alert) => <HostText plain>{alert.message}</HostText>,
  },
  { label: t('対象', 'About'), cell: (alert) => <Subject {...alert} /> },
  {
    label: t('確認', 'Acknowledged'),
    text: (alert) => alert.acknowledgedBy,
    cell: (alert) => <Acknowledgement {...alert} />,
  },
];

export default function Alerts(): ReactNode {
  const query = pick(useFilters()[0], 'open', 'kind');
  return (
    <Page
      title={TITLE}
      description={t('対応が済んだものは「確認済」にしてください。', 'Acknowledge each when you have dealt with it.')}
    >
      <DataTable
        name="alerts"
        label={TITLE}
        live
        load={listing<AlertView>('alerts', query)}
        columns={COLUMNS}
        rowKey={(alert) => alert.id}
        filters={
          <>
            <ChoiceFilter
              name="open"
              label={t('確認', 'Acknowledged')}
              choices={{ true: t('未確認のみ', 'Not yet') }}
            />
            <ChoiceFilter name="kind" label={t('種類', 'Kind')} choices={textsOf(ALERT_KINDS)} />
          </>
        }
        empty={
          <Empty
            icon={BellOff}
            title={t('アラートはありません', 'No alert matches')}
            hint={t(
              '転送の失敗、成否不明、期限超過、確認待ち、ディスク不足がここに記録されます。',
              'Failures, doubts, missed deadlines, waits and low disk space are recorded here.',
            )}
          />
        }
      />
    </Page>
  );
}
