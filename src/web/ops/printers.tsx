import { Group, Paper, SimpleGrid, Text } from '@mantine/core';
import { Printer } from 'lucide-react';
import type { ReactNode } from 'react';
import type { OwnPrinter } from '../../console/desk.schema.js';
import type { RequestRow } from '../../console/search.schema.js';
import { DataTable } from '../kit/data-table.js';
import { ChoiceFilter, useFilters } from '../kit/filters.js';
import { t } from '../kit/i18n.js';
import { Empty, Page } from '../kit/page.js';
import type { Column } from '../kit/paging.js';
import { useApi } from '../kit/queries.js';
import { Named, namedColumns } from './cells.js';
import { REQUEST_STATES, Status, terminalLabel } from './labels.js';
import { pick, searching } from './lists.js';
import { REQUEST, workOf } from './request-columns.js';

const TITLE = t('印刷・確認待ち', 'Prints and waits');
const COLUMNS: Column<RequestRow>[] = [
  { ...REQUEST.number, cell: (row) => <Named id={workOf(row)} name={`#${row.id}`} /> },
  ...namedColumns<RequestRow>(t('ファイル', 'File'), (row) => ({
    id: row.fileId,
    name: row.fileId ? row.fileName : t('(表示できません)', '(not yours to see)'),
  })),
  { label: t('出力先', 'Device'), text: (row) => row.terminal },
  REQUEST.state,
  REQUEST.situation,
  REQUEST.issued,
  REQUEST.actions,
];

export default function Printers(): ReactNode {
  const query = pick(useFilters()[0], 'state');
  const printers = useApi<OwnPrinter[]>('me/printers', undefined, { live: true }).data ?? [];
  return (
    <Page
      title={TITLE}
      description={t(
        'この端末と、この端末が受け持つプリンターの状況です。',
        'What is under way at this terminal and at its printers.',
      )}
    >
      {printers.length > 0 && (
        <SimpleGrid cols={{ base: 1, md: 2, lg: 3 }} spacing="sm">
          {printers.map((printer) => (
            <Paper key={printer.id} withBorder p="sm">
              <Group gap="sm" wrap="nowrap">
                <Printer size={22} />
                <Named id={printer.id} name={printer.name} />
                <Text size="xs" c="dimmed" ml="auto" flex="none">
                  {printer.printer?.paperType && `${t('用紙', 'Paper')} ${printer.printer.paperType}`}
                </Text>
                <Status label={terminalLabel(printer)} />
              </Group>
            </Paper>
          ))}
        </SimpleGrid>
      )}
      <DataTable<RequestRow>
        name="prints"
        label={TITLE}
        live
        load={searching('me/requests', query)}
        columns={COLUMNS}
        rowKey={(row) => row.id}
        filters={
          <ChoiceFilter name="state" label={t('状態', 'State')} choices={{ waiting: REQUEST_STATES.waiting[0] }} />
        }
        empty={
          <Empty
            icon={Printer}
            title={t('処理を待っているものはありません', 'Nothing is under way')}
            hint={t('帳票は「受信ファイル」から印刷できます。', 'Reports are printed from the inbox.')}
          />
        }
      />
    </Page>
  );
}
