import { Alert, Button, Grid, Group, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useParams } from 'wouter';
import type { RunDetail, RunTransfer, StepState } from '../../automation/schedules/run.schema.js';
import { api } from '../kit/api.js';
import { confirm } from '../kit/confirm.js';
import { Rows } from '../kit/data-table.js';
import { Loaded } from '../kit/failure.js';
import { formatCount, formatTime } from '../kit/format.js';
import { HostText } from '../kit/host-text.js';
import { t } from '../kit/i18n.js';
import { Page, Panel } from '../kit/page.js';
import type { Column } from '../kit/paging.js';
import { useAction, useApi } from '../kit/queries.js';
import { CancelRun } from './cancel-run.js';
import { Facts, messageColumn, namedColumns, Output, statusColumn, timeColumn, To } from './cells.js';
import { type Label, REQUEST_STATES, Status } from './labels.js';
import { LATE, RunProgress, RunStatus } from './runs.js';

const STEP_STATES: Record<StepState, Label> = {
  pending: [t('未実行', 'Pending'), 'gray'],
  running: [t('実行中', 'Running'), 'blue'],
  done: [t('完了', 'Done'), 'teal'],
  warning: [t('警告', 'Warning'), 'yellow'],
  failed: [t('失敗', 'Failed'), 'red'],
  interrupted: [t('中断', 'Interrupted'), 'red'],
  skipped: [t('スキップ', 'Skipped'), 'gray'],
};

const TRANSFERS = t('加入者ごとの結果', 'Results by subscriber');
const COLUMNS: Column<RunTransfer>[] = [
  { label: t('要求', 'Request'), cell: (row) => <To href={`/requests/${row.request}`}>#{row.request}</To> },
  ...namedColumns<RunTransfer>(t('加入者', 'Subscriber'), (row) => ({ id: row.subscriber, name: row.subscriberName })),
  { label: t('ファイル', 'File'), text: (row) => row.fileId },
  { label: t('端末', 'Terminal'), text: (row) => row.terminal },
  statusColumn((row) => REQUEST_STATES[row.state]),
  { label: t('期限', 'Deadline'), cell: (row) => row.late && <Status label={LATE} /> },
  { label: t('件数', 'Records'), align: 'right', text: (row) => formatCount(row.records) },
  timeColumn(t('終了', 'Ended'), (row) => row.endedAt),
  messageColumn((row) => row.error),
];

function Rerun({ run }: { run: RunDetail }): ReactNode {
  const rerun = useAction((skip: boolean) => api.post(`runs/${run.id}/rerun`, { skip }), {
    done: t('再開しました', 'It goes on'),
  });
  const step = run.steps.find(({ state }) => ['failed', 'interrupted', 'pending'].includes(state));
  if (run.state !== 'failed' || !step) return null;
  const button = (skip: boolean, action: string, message: string): ReactNode => (
    <Button
      variant={skip ? 'default' : 'filled'}
      disabled={rerun.isPending}
      onClick={() =>
        void confirm({ title: action, message, action, destructive: skip }).then((yes) => yes && rerun.mutate(skip))
      }
    >
      {action}
    </Button>
  );
  return (
    <>
      {button(
        true,
        t('飛ばして続行', 'Skip the step'),
        t(
          `ステップ ${step.number} を実行せず、次から続けます。`,
          `The run goes on after step ${step.number}, which is left out.`,
        ),
      )}
      {button(
        false,
        t('再実行', 'Rerun'),
        t(
          `ステップ ${step.number} からもう一度実行します。ジョブは最初から動きます。`,
          `The run goes on from step ${step.number}. A job starts from its beginning.`,
        ),
      )}
    </>
  );
}

function Steps({ steps }: RunDetail): ReactNode {
  return (
    <Stack gap="sm">
      {steps.map(({ number, text, state, error, output }) => (
        <Stack key={number} gap={4}>
          <Group gap="xs" wrap="nowrap">
            <Status label={STEP_STATES[state]} />
            <Text size="sm" ff="monospace">
              {number}. {text}
            </Text>
          </Group>
          <HostText>{error}</HostText>
          {output && <Output text={output} />}
        </Stack>
      ))}
    </Stack>
  );
}

export default function Run(): ReactNode {
  const id = Number(useParams().id);
  const query = useApi<RunDetail>(`runs/${id}`, undefined, { live: true });
  return (
    <Page
      title={`${query.data?.schedule ?? ''} #${id}`}
      back={{ href: '/runs', label: t('スケジュール実行', 'Schedule runs') }}
      actions={
        query.data && (
          <>
            <CancelRun run={query.data} />
            <Rerun run={query.data} />
          </>
        )
      }
    >
      <Loaded query={query}>
        {(run) => (
          <>
            {run.error && (
              <Alert color={run.state === 'failed' ? 'red' : 'gray'}>
                <HostText plain>{run.error}</HostText>
              </Alert>
            )}
            <Grid>
              <Grid.Col span={{ base: 12, md: 4 }}>
                <Panel title={t('概要', 'Summary')}>
                  <Facts
                    rows={[
                      [t('状態', 'State'), <RunStatus run={run} />],
                      [t('転送', 'Transfers'), run.counts.total > 0 && <RunProgress run={run} />],
                      [t('予定', 'Due'), formatTime(run.dueAt)],
                      [t('手動実行', 'Started by'), run.startedBy],
                      [t('開始', 'Started'), formatTime(run.startedAt)],
                      [t('終了', 'Ended'), formatTime(run.endedAt)],
                      [t('期限', 'Deadline'), formatTime(run.deadlineAt)],
                    ]}
                  />
                </Panel>
              </Grid.Col>
              <Grid.Col span={{ base: 12, md: 8 }}>
                <Panel title={t('ステップ', 'Steps')}>
                  <Steps {...run} />
                </Panel>
              </Grid.Col>
            </Grid>
            {run.transfers.length > 0 && (
              <Panel title={TRANSFERS}>
                <Rows
                  label={TRANSFERS}
                  rows={run.transfers.toSorted((a, b) => Number(a.state === 'done') - Number(b.state === 'done'))}
                  columns={COLUMNS}
                  rowKey={(row) => row.request}
                />
              </Panel>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}
