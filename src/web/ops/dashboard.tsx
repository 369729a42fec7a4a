import { Grid, Group, Progress, ScrollArea, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { ScheduleView } from '../../automation/schedules/run.schema.js';
import type { Dashboard as Figures } from '../../console/dashboard.schema.js';
import type { Queues } from '../../console/queues.schema.js';
import { withQuery } from '../kit/api.js';
import { Rows } from '../kit/data-table.js';
import { Loaded } from '../kit/failure.js';
import { formatBytes, formatCount, formatTime } from '../kit/format.js';
import { t } from '../kit/i18n.js';
import { Page, Panel } from '../kit/page.js';
import type { Column } from '../kit/paging.js';
import { useApi } from '../kit/queries.js';
import { Attention } from './attention.js';
import { Named, To } from './cells.js';
import { type Label, Status } from './labels.js';
import { formatBounded } from './lists.js';
import { queueRows } from './queues.js';
import { RunProgress, RunStatus } from './runs.js';
import { ChartLegend, TransferChart } from './transfer-chart.js';

const DEEPEST = 4;
const NIGHT = t('昨夜からの加入者別実績', 'Since last night, by subscriber');

const short = (time: string | null): string => formatTime(time).slice(5, 16).replace('-', '/');
const Quiet = ({ children }: { children: ReactNode }): ReactNode => (
  <Text size="xs" c="dimmed">
    {children}
  </Text>
);

type Result = Figures['night']['subscribers'][number];

function verdictOf({ failed, cancelled, open }: Result): Label {
  if (failed > 0) return [t('失敗あり', 'Failures'), 'red'];
  if (open > 0) return [t('未完了あり', 'Not finished'), 'orange'];
  return cancelled > 0 ? [t('取消あり', 'Cancellations'), 'gray'] : [t('正常', 'All done'), 'teal'];
}

function Night({ night: { from, subscribers } }: Figures): ReactNode {
  const count = (label: string, field: 'delivered' | 'collected' | 'failed' | 'open'): Column<Result> => ({
    label,
    align: 'right',
    text: (row) => formatCount(row[field]),
  });
  const columns: Column<Result>[] = [
    {
      label: t('加入者', 'Subscriber'),
      cell: ({ code, name }) => <To href={withQuery('/requests', { subscriber: code })}>{name ?? code}</To>,
    },
    { label: t('結果', 'Result'), cell: (row) => <Status label={verdictOf(row)} /> },
    count(t('配信', 'Delivered'), 'delivered'),
    count(t('集信', 'Collected'), 'collected'),
    count(t('失敗', 'Failed'), 'failed'),
    count(t('未完了', 'Open'), 'open'),
    { label: t('転送量', 'Size'), align: 'right', text: (row) => formatBytes(row.bytes) },
    { label: t('最終', 'Latest'), text: (row) => short(row.lastAt) },
  ];
  return (
    <Panel title={NIGHT} actions={<Quiet>{t(`${short(from)} 以降`, `From ${short(from)}`)}</Quiet>}>
      {subscribers.length > 0 ? (
        <ScrollArea.Autosize mah={440} type="auto">
          <Rows label={NIGHT} rows={subscribers} columns={columns} rowKey={(row) => row.code} />
        </ScrollArea.Autosize>
      ) : (
        <Quiet>{t('この間の配信・集信はありません。', 'There has been no delivery or collection.')}</Quiet>
      )}
    </Panel>
  );
}

function Depths({ counts }: Figures): ReactNode {
  const { data } = useApi<Queues>('queues', undefined, { live: true });
  const busy = (data ? queueRows(data) : []).filter((row) => row.queued > 0);
  // A terminal's depth includes its subscriber's queue.
  const rows = busy
    .filter((row) => row.terminal ?? !busy.some(({ terminal }) => terminal?.subscriber === row.id))
    .sort((a, b) => b.queued - a.queued);
  const [running, queued] = [formatBounded(counts.running), formatBounded(counts.queued)];
  return (
    <Panel
      title={t('待ち行列', 'Queue depth')}
      actions={<Quiet>{t(`実行中 ${running} ・ 順番待ち ${queued}`, `${running} running, ${queued} queued`)}</Quiet>}
    >
      <Stack gap="xs" mih={170}>
        {rows.slice(0, DEEPEST).map(({ id, name, href, queued, label }) => (
          <div key={href}>
            <Group gap="xs" fz="sm" wrap="nowrap" mb={3}>
              <Text size="sm" truncate flex={1}>
                <To href={href}>{name ?? id}</To>
              </Text>
              <Status label={label} />
              <b>{formatBounded(queued)}</b>
            </Group>
            <Progress size="sm" value={(100 * queued) / rows[0]!.queued} aria-hidden />
          </div>
        ))}
        {data && rows.length === 0 && (
          <Quiet>{t('順番を待っている要求はありません。', 'No request is in line.')}</Quiet>
        )}
      </Stack>
    </Panel>
  );
}

function Schedules(): ReactNode {
  const schedules = useApi<ScheduleView[]>('schedules', undefined, { live: true }).data?.filter(
    ({ enabled, lastRun }) => enabled || lastRun,
  );
  return (
    <Panel title={t('スケジュールの直近の実行', 'Latest run of each schedule')}>
      <Stack gap="xs">
        {schedules?.map(({ id, name, nextAt, lastRun }) => (
          <Group key={id} justify="space-between" gap="xs" fz="sm" wrap="nowrap">
            <Named
              name={name ?? id}
              id={nextAt ? t(`次回 ${short(nextAt)}`, `Next ${short(nextAt)}`) : id}
              href={lastRun ? `/runs/${lastRun.id}` : undefined}
            />
            {lastRun && (
              <Stack gap={2} align="flex-end">
                <RunStatus run={lastRun} />
                <RunProgress run={lastRun} />
              </Stack>
            )}
          </Group>
        ))}
        {schedules?.length === 0 && <Quiet>{t('スケジュールは登録されていません。', 'No schedule is defined.')}</Quiet>}
      </Stack>
    </Panel>
  );
}

export default function Dashboard(): ReactNode {
  const query = useApi<Figures>('dashboard', undefined, { live: true });
  const updated = query.data && formatTime(query.dataUpdatedAt).slice(11);
  return (
    <Page
      title={t('ダッシュボード', 'Dashboard')}
      actions={updated && <Quiet>{t(`${updated} 時点 (自動更新)`, `Live, as of ${updated}`)}</Quiet>}
    >
      <Loaded query={query}>
        {(figures) => (
          <>
            <Attention {...figures} />
            <Grid>
              <Grid.Col span={{ base: 12, md: 8 }}>
                <Panel
                  title={t('1 時間ごとの転送', 'Transfers by the hour')}
                  actions={<ChartLegend hours={figures.hours} />}
                >
                  <TransferChart hours={figures.hours} />
                </Panel>
              </Grid.Col>
              <Grid.Col span={{ base: 12, md: 4 }}>
                <Depths {...figures} />
              </Grid.Col>
              <Grid.Col span={{ base: 12, md: 8 }}>
                <Night {...figures} />
              </Grid.Col>
              <Grid.Col span={{ base: 12, md: 4 }}>
                <Schedules />
              </Grid.Col>
            </Grid>
          </>
        )}
      </Loaded>
    </Page>
  );
}
