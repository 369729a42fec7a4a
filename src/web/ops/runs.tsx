import { Group, Progress, Text } from '@mantine/core';
import { CalendarClock } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RunState, RunView, ScheduleView } from '../../automation/schedules/run.schema.js';
import { DataTable } from '../kit/data-table.js';
import { ChoiceFilter, useFilters } from '../kit/filters.js';
import { t } from '../kit/i18n.js';
import { Empty, Page } from '../kit/page.js';
import type { Column } from '../kit/paging.js';
import { useApi } from '../kit/queries.js';
import { messageColumn, timeColumn, To, withName } from './cells.js';
import { type Label, Status, textsOf } from './labels.js';
import { listing, pick } from './lists.js';

const TITLE = t('スケジュール実行', 'Schedule runs');
const RUN_STATES: Record<RunState, Label> = {
  queued: [t('開始待ち', 'Queued'), 'indigo'],
  running: [t('実行中', 'Running'), 'blue'],
  transferring: [t('転送中', 'Transferring'), 'blue'],
  done: [t('完了', 'Done'), 'teal'],
  failed: [t('失敗', 'Failed'), 'red'],
  skipped: [t('スキップ', 'Skipped'), 'gray'],
};
export const LATE: Label = [t('期限超過', 'Late'), 'orange'];

export function RunStatus({ run }: { run: RunView }): ReactNode {
  return (
    <Group gap={4} wrap="nowrap">
      <Status label={RUN_STATES[run.state]} />
      {run.late && <Status label={LATE} />}
    </Group>
  );
}

export function RunProgress({ run: { counts } }: { run: RunView }): ReactNode {
  if (counts.total === 0) return null;
  return (
    <Group gap="xs" wrap="nowrap">
      <Progress.Root w={80} aria-hidden>
        <Progress.Section value={(100 * counts.done) / counts.total} color="teal" />
        <Progress.Section value={(100 * counts.failed) / counts.total} color="red" />
      </Progress.Root>
      <Text size="xs">
        {counts.done} / {counts.total}
      </Text>
    </Group>
  );
}

const COLUMNS: Column<RunView>[] = [
  { label: t('番号', 'Run'), text: (run) => run.id, cell: (run) => <To href={`/runs/${run.id}`}>#{run.id}</To> },
  { label: t('スケジュール', 'Schedule'), text: (run) => run.schedule },
  { label: t('状態', 'State'), text: (run) => RUN_STATES[run.state][0], cell: (run) => <RunStatus run={run} /> },
  { label: LATE[0], text: (run) => (run.late ? LATE[0] : ''), csvOnly: true },
  {
    label: t('転送の完了', 'Transfers done'),
    text: (run) => run.counts.done,
    cell: (run) => <RunProgress run={run} />,
  },
  { label: t('転送の総数', 'Transfers'), text: (run) => run.counts.total, csvOnly: true },
  timeColumn(t('予定', 'Due'), (run) => run.dueAt),
  timeColumn(t('開始', 'Started'), (run) => run.startedAt),
  timeColumn(t('終了', 'Ended'), (run) => run.endedAt),
  messageColumn((run) => run.error),
];

export default function Runs(): ReactNode {
  const query = pick(useFilters()[0], 'schedule', 'state');
  const schedules = useApi<ScheduleView[]>('schedules').data ?? [];
  return (
    <Page title={TITLE} description={t('スケジュールの実行記録です。', 'What each schedule has done.')}>
      <DataTable
        name="runs"
        label={TITLE}
        live
        load={listing<RunView>('runs', query)}
        columns={COLUMNS}
        rowKey={(run) => run.id}
        filters={
          <>
            <ChoiceFilter
              name="schedule"
              width={240}
              label={t('スケジュール', 'Schedule')}
              choices={Object.fromEntries(schedules.map(({ id, name }) => [id, withName(id, name)]))}
            />
            <ChoiceFilter name="state" label={t('状態', 'State')} choices={textsOf(RUN_STATES)} />
          </>
        }
        empty={
          <Empty
            icon={CalendarClock}
            title={t('実行記録はありません', 'No run matches')}
            hint={t('スケジュールが動くたびに、ここに記録されます。', 'Each run of a schedule is recorded here.')}
          />
        }
      />
    </Page>
  );
}
