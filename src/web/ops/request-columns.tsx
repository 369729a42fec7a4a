import { Progress, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { RequestRow } from '../../console/search.schema.js';
import { formatBytes, formatTime } from '../kit/format.js';
import { HostText } from '../kit/host-text.js';
import { t } from '../kit/i18n.js';
import type { Column } from '../kit/paging.js';
import { Named, namedColumns, statusColumn, timeColumn, To } from './cells.js';
import { DIRECTIONS, requestLabel } from './labels.js';
import { RequestActions } from './request-actions.js';
import { guidanceOf } from './request-dialogs.js';

export const workOf = ({ print, direction }: RequestRow): string =>
  print ? t('印刷', 'Print') : DIRECTIONS[direction];

/** Conversion changes a file's size, so the bar is a guess. A collection's size is not known beforehand. */
export function RequestProgress({ request: { print, bytes, storedBytes } }: { request: RequestRow }): ReactNode {
  const share = print ? (print.sentPage ?? 0) / Math.max(1, print.lastPage) : storedBytes ? bytes / storedBytes : 1;
  return (
    <Stack gap={2}>
      <Progress size="sm" value={Math.min(100, share * 100)} animated aria-label={t('進み具合', 'Progress')} />
      <Text size="xs" c="dimmed">
        {print
          ? t(`${print.sentPage ?? 0} / ${print.lastPage} 頁`, `Page ${print.sentPage ?? 0} of ${print.lastPage}`)
          : formatBytes(bytes)}
      </Text>
    </Stack>
  );
}

function Situation({ request }: { request: RequestRow }): ReactNode {
  if (request.state === 'running') return <RequestProgress request={request} />;
  if (request.awaits) return <Text size="xs">{guidanceOf(request)}</Text>;
  return <HostText brief>{request.error ?? (request.state === 'done' ? formatBytes(request.bytes) : null)}</HostText>;
}

export const REQUEST = {
  number: {
    label: t('要求', 'Request'),
    text: (row) => row.id,
    cell: (row) => <Named id={workOf(row)} name={`#${row.id}`} href={`/requests/${row.id}`} />,
  },
  terminal: {
    label: t('端末', 'Terminal'),
    text: (row) => row.terminal,
    cell: ({ terminal, subscriber }) => (
      <To href={terminal ? `/queues/terminal/${terminal}` : `/queues/subscriber/${subscriber}`}>{terminal ?? 'ANY'}</To>
    ),
  },
  state: statusColumn<RequestRow>(requestLabel),
  situation: {
    label: t('状況', 'Details'),
    wrap: true,
    text: (row) => row.error,
    cell: (row) => <Situation request={row} />,
  },
  issued: timeColumn<RequestRow>(t('発行日時', 'Issued at'), (row) => row.issuedAt),
  actions: {
    label: t('操作', 'Actions'),
    align: 'right',
    cell: (row) => <RequestActions request={row} size="compact-sm" />,
  },
} satisfies Record<string, Column<RequestRow>>;

export const REQUEST_COLUMNS: Column<RequestRow>[] = [
  REQUEST.number,
  { label: t('処理', 'Work'), text: workOf, csvOnly: true },
  ...namedColumns<RequestRow>(t('ファイル', 'File'), (row) => ({ id: row.fileId, name: row.fileName })),
  ...namedColumns<RequestRow>(t('加入者', 'Subscriber'), (row) => ({ id: row.subscriber, name: row.subscriberName })),
  REQUEST.terminal,
  REQUEST.state,
  { label: t('優先度', 'Priority'), align: 'right', text: (row) => row.priority },
  REQUEST.situation,
  REQUEST.issued,
  { label: t('終了日時', 'Ended at'), text: (row) => formatTime(row.endedAt), csvOnly: true },
  { label: t('件数', 'Records'), text: (row) => row.records, csvOnly: true },
  { label: t('バイト数', 'Bytes'), text: (row) => row.bytes, csvOnly: true },
  REQUEST.actions,
];
