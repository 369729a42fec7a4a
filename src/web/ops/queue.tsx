import { Alert, Button, Group } from '@mantine/core';
import { History, ListOrdered } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useParams } from 'wouter';
import type { Queues } from '../../console/queues.schema.js';
import type { Page as Items, RequestRow } from '../../console/search.schema.js';
import { api, withQuery } from '../kit/api.js';
import { DataTable, Rows } from '../kit/data-table.js';
import { formatTime } from '../kit/format.js';
import { t } from '../kit/i18n.js';
import { Empty, Page, Panel } from '../kit/page.js';
import { useApi } from '../kit/queries.js';
import { withName } from './cells.js';
import { useChoices } from './choices.js';
import { Status, terminalLabel } from './labels.js';
import { HoldButton } from './queues.js';
import { REQUEST_COLUMNS } from './request-columns.js';

const ACTIVE = t('実行中・対応待ち', 'Running, or waiting for you');

export default function Queue(): ReactNode {
  const params = useParams<{ owner: string; id: string }>();
  const id = params.id.toUpperCase();
  const ofTerminal = params.owner !== 'subscriber';
  const owner = ofTerminal ? { terminal: id } : { subscriber: id };
  const terminal = useApi<Queues>('queues', undefined, { live: true, enabled: ofTerminal }).data?.terminals.find(
    (one) => ofTerminal && one.id === id,
  );
  const name = useChoices()[ofTerminal ? 'terminals' : 'subscribers'].find((one) => one.id === id)?.name ?? null;
  const active =
    useApi<Items<RequestRow>>('search/requests', { ...owner, state: 'active' }, { live: true }).data?.items ?? [];
  return (
    <Page
      title={withName(id, name)}
      back={{ href: '/queues', label: t('待ち行列', 'Queues') }}
      description={
        terminal ? (
          <Group gap="xs">
            <Status label={terminalLabel(terminal)} />
            {t('所属', 'Subscriber')}: {terminal.subscriber} ・ {t('接続', 'Protocol')}: {terminal.protocol ?? '–'}
          </Group>
        ) : (
          !ofTerminal &&
          t(
            'この加入者の端末のうち、空いたものが順に処理します。',
            "Whichever of the subscriber's terminals is free takes the next.",
          )
        )
      }
      actions={
        <>
          <Button
            component={Link}
            href={withQuery('/requests', owner)}
            variant="default"
            leftSection={<History size={14} />}
          >
            {t('履歴', 'History')}
          </Button>
          {terminal?.protocol && <HoldButton terminal={terminal} />}
        </>
      }
    >
      {terminal?.unreachableAt && (
        <Alert color="red">
          {t(
            `${formatTime(terminal.unreachableAt)} の接続に失敗しました。`,
            `It could not be reached at ${formatTime(terminal.unreachableAt)}.`,
          )}
        </Alert>
      )}
      {active.length > 0 && (
        <Panel title={ACTIVE}>
          <Rows label={ACTIVE} rows={active} columns={REQUEST_COLUMNS} rowKey={(row) => row.id} />
        </Panel>
      )}
      <DataTable<RequestRow>
        name="queue"
        label={t('順番待ち', 'In line')}
        live
        load={async ({ cursor, limit }) => {
          const { items, next } = await api.get<Items<RequestRow, string>>('queues/requests', {
            ...owner,
            after: cursor,
            limit,
          });
          return { rows: items, next };
        }}
        columns={REQUEST_COLUMNS}
        rowKey={(row) => row.id}
        filters={<b>{t('順番待ち (処理される順)', 'In line, in running order')}</b>}
        empty={<Empty icon={ListOrdered} title={t('順番を待っている要求はありません', 'No request is in line')} />}
      />
    </Page>
  );
}
