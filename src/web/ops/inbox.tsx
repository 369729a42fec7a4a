import { Button, Group, Paper, SimpleGrid, Text } from '@mantine/core';
import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Desk } from '../../console/desk.schema.js';
import type { EntryRow } from '../../console/search.schema.js';
import { DataTable } from '../kit/data-table.js';
import { ChoiceFilter, useFilters } from '../kit/filters.js';
import { t } from '../kit/i18n.js';
import { Empty, Page } from '../kit/page.js';
import type { Column } from '../kit/paging.js';
import { useApi } from '../kit/queries.js';
import { Named, statusColumn } from './cells.js';
import { NameFilter, PeriodFilter } from './choices.js';
import { useDownload } from './download.js';
import { TakeButton } from './entry-actions.js';
import { ENTRY } from './entry-columns.js';
import { entryLabel, KINDS } from './labels.js';
import { formatBounded, pick, searching } from './lists.js';

const TITLE = t('受信ファイル', 'Inbox');
const COLUMNS: Column<EntryRow>[] = [
  ...ENTRY.file,
  ...ENTRY.origin,
  statusColumn(entryLabel),
  ...ENTRY.size,
  ...ENTRY.times,
  ...ENTRY.comment,
  { label: t('操作', 'Actions'), align: 'right', cell: (entry) => <TakeButton entry={entry} size="compact-sm" /> },
];

function Bundle({ fileId, fileName, destination, origin, entries }: Desk['pending'][number]): ReactNode {
  const download = useDownload();
  return (
    <Paper withBorder p="sm" role="group" aria-label={fileName ?? fileId}>
      <Group justify="space-between" wrap="nowrap" gap="xs">
        <Named
          id={[fileId, origin && `${origin} →`, destination].filter(Boolean).join(' ')}
          name={fileName ?? fileId}
        />
        <Text size="sm" fw={700} ml="auto" flex="none">
          {t(`${formatBounded(entries)} 件`, formatBounded(entries))}
        </Text>
        <Button
          size="xs"
          flex="none"
          leftSection={<Download size={14} />}
          loading={download.isPending}
          onClick={() => download.mutate({ fileId, destination, origin: origin ?? undefined })}
        >
          {t('まとめて受信', 'Download all')}
        </Button>
      </Group>
    </Paper>
  );
}

export default function Inbox(): ReactNode {
  const query = pick(useFilters()[0], 'fileId', 'kind', 'state', 'from', 'to');
  const bundles =
    useApi<Desk>('me/desk', undefined, { live: true }).data?.pending.filter((group) => group.joinable) ?? [];
  return (
    <Page
      title={TITLE}
      description={t(
        'この端末宛てのファイルと帳票です。「まとめて受信」は、未受信の分を古い順に 1 つのファイルにします。',
        'The files and reports for this terminal. "Download all" joins the pending ones into one file, oldest first.',
      )}
    >
      {bundles.length > 0 && (
        <SimpleGrid cols={{ base: 1, md: 2, lg: 3 }} spacing="sm">
          {bundles.map((bundle) => (
            <Bundle key={[bundle.fileId, bundle.destination, bundle.origin].join()} {...bundle} />
          ))}
        </SimpleGrid>
      )}
      <DataTable<EntryRow>
        name="inbox"
        label={TITLE}
        live
        load={searching('search/entries', { ...query, side: 'incoming' })}
        columns={COLUMNS}
        rowKey={(row) => row.id}
        filters={
          <>
            <NameFilter name="fileId" among="files" label={t('ファイル', 'File')} />
            <ChoiceFilter name="kind" width={100} label={t('種別', 'Kind')} choices={KINDS} />
            <ChoiceFilter
              name="state"
              width={110}
              label={t('状態', 'State')}
              choices={{ open: t('未出力', 'Not taken'), done: t('出力済', 'Done') }}
            />
            <PeriodFilter />
          </>
        }
        empty={
          <Empty
            title={t('届いているファイルはありません', 'Nothing has arrived')}
            hint={t('届くと、ここに自動で表示されます。', 'Files appear here as they arrive.')}
          />
        }
      />
    </Page>
  );
}
