import { Button } from '@mantine/core';
import { Monitor, Pause, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Queues as QueueList } from '../../console/queues.schema.js';
import type { TerminalView } from '../../queue/request.schema.js';
import { api } from '../kit/api.js';
import { DataTable } from '../kit/data-table.js';
import { ChoiceFilter, TextFilter, useFilters } from '../kit/filters.js';
import { t } from '../kit/i18n.js';
import { Empty, Page } from '../kit/page.js';
import type { Column, LoadPage } from '../kit/paging.js';
import { useAction } from '../kit/queries.js';
import { namedColumns, statusColumn, To } from './cells.js';
import { type Label, terminalLabel } from './labels.js';
import { formatBounded } from './lists.js';

const TITLE = t('待ち行列', 'Queues');
const OWNERS = {
  terminal: t('端末', 'Terminal'),
  printer: t('プリンター', 'Printer'),
  subscriber: t('加入者', 'Subscriber'),
};
const ANY_TERMINAL: Label = [t('空き端末待ち', 'For any terminal'), 'indigo'];

export interface QueueRow {
  owner: keyof typeof OWNERS;
  id: string;
  name: string | null;
  href: string;
  queued: number;
  label: Label;
  terminal?: TerminalView;
}

export const queueRows = ({ terminals, subscribers }: QueueList): QueueRow[] => [
  ...terminals.map((terminal): QueueRow => {
    const { id, name, queued, printer } = terminal;
    return {
      owner: printer ? 'printer' : 'terminal',
      id,
      name,
      queued,
      href: `/queues/terminal/${id}`,
      label: terminalLabel(terminal),
      terminal,
    };
  }),
  ...subscribers.map(({ code: id, name, queued }): QueueRow => ({
    owner: 'subscriber',
    id,
    name,
    queued,
    href: `/queues/subscriber/${id}`,
    label: ANY_TERMINAL,
  })),
];

export function HoldButton({ terminal: { id, held }, size }: { terminal: TerminalView; size?: string }): ReactNode {
  const toggle = useAction(() => api.post<TerminalView>(`terminals/${id}/${held ? 'release' : 'hold'}`), {
    done: (now) =>
      now.held
        ? t(`${id} を保留しました。実行中の転送は続きます`, `${id} is held. A running transfer goes on`)
        : t(`${id} の保留を解除しました`, `${id} is released`),
  });
  const Icon = held ? Play : Pause;
  return (
    <Button
      size={size}
      variant={held ? 'filled' : 'default'}
      leftSection={<Icon size={14} />}
      loading={toggle.isPending}
      onClick={() => toggle.mutate()}
    >
      {held ? t('保留解除', 'Release') : t('保留', 'Hold')}
    </Button>
  );
}

const COLUMNS: Column<QueueRow>[] = [
  ...namedColumns<QueueRow>(TITLE, (row) => row),
  { label: t('種類', 'Of a'), text: (row) => OWNERS[row.owner] },
  { label: t('所属', 'Subscriber'), text: (row) => row.terminal?.subscriber },
  {
    label: t('接続', 'Protocol'),
    text: ({ terminal }) => terminal && (terminal.protocol ?? t('端末から', 'Terminal-initiated')),
  },
  statusColumn((row) => row.label),
  {
    label: t('処理中の要求', 'Current request'),
    text: (row) => row.terminal?.request,
    cell: ({ terminal }) => terminal?.request && <To href={`/requests/${terminal.request}`}>#{terminal.request}</To>,
  },
  { label: t('待ち件数', 'Queued'), align: 'right', text: (row) => formatBounded(row.queued) },
  {
    label: t('操作', 'Actions'),
    align: 'right',
    cell: ({ terminal }) => terminal?.protocol && <HoldButton terminal={terminal} size="compact-sm" />,
  },
];

export default function Queues(): ReactNode {
  const [{ q = '', owner }] = useFilters();
  const fold = (text: string): string => text.normalize('NFKC').toUpperCase();
  const load: LoadPage<QueueRow> = async ({ cursor, limit }) => {
    const rows = queueRows(await api.get('queues')).filter(
      (row) =>
        (owner ?? row.owner) === row.owner &&
        fold(`${row.id} ${row.name ?? ''} ${row.terminal?.subscriber ?? ''}`).includes(fold(q)),
    );
    const end = (Number(cursor) || 0) + limit;
    return { rows: rows.slice(end - limit, end), next: end < rows.length ? end : null, total: rows.length };
  };
  return (
    <Page
      title={TITLE}
      description={t(
        '端末とプリンターの状態です。加入者の待ち行列は、要求があるときだけ表示します。',
        "Terminals and printers. A subscriber's queue is listed while it holds a request.",
      )}
    >
      <DataTable
        name="queues"
        label={TITLE}
        live
        load={load}
        columns={COLUMNS}
        rowKey={(row) => row.href}
        filters={
          <>
            <TextFilter name="q" width={220} label={t('名前・ID', 'Name or ID')} />
            <ChoiceFilter name="owner" label={t('種類', 'Of a')} choices={OWNERS} />
          </>
        }
        empty={
          <Empty
            icon={Monitor}
            title={t('該当する待ち行列はありません', 'No queue matches')}
            hint={t(
              '端末やプリンターを登録すると、ここに表示されます。',
              'Each terminal and printer that an admin defines has one.',
            )}
          />
        }
      />
    </Page>
  );
}
