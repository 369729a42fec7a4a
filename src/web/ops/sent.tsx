import { Button } from '@mantine/core';
import { Send } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { EntryRow } from '../../console/search.schema.js';
import { DataTable } from '../kit/data-table.js';
import { useFilters } from '../kit/filters.js';
import { t } from '../kit/i18n.js';
import { Empty, Page } from '../kit/page.js';
import { statusColumn, timeColumn } from './cells.js';
import { NameFilter, PeriodFilter } from './choices.js';
import { ENTRY } from './entry-columns.js';
import type { Label } from './labels.js';
import { pick, searching } from './lists.js';

const TITLE = t('送信履歴', 'Sent');

function fateOf({ state, outputAt, dismissed }: EntryRow): Label {
  if (state === 'incoming') return [t('送信中', 'Sending'), 'cyan'];
  if (state === 'held') return [t('保留 (二重の疑い)', 'Held as a duplicate'), 'orange'];
  if (state === 'pending') return [t('未引取', 'Not taken yet'), 'indigo'];
  if (state === 'outgoing') return [t('引取中', 'Being taken'), 'blue'];
  if (dismissed) return [t('引取らずに削除', 'Deleted untaken'), 'gray'];
  return outputAt ? [t('引取済', 'Taken'), 'teal'] : [t('引取前に抹消', 'Erased untaken'), 'gray'];
}

const COLUMNS = [
  ...ENTRY.file,
  ...ENTRY.destination,
  statusColumn(fateOf),
  ...ENTRY.size,
  timeColumn<EntryRow>(t('送信日時', 'Sent at'), (row) => row.inputAt),
  timeColumn<EntryRow>(t('引取日時', 'Taken at'), (row) => (row.dismissed ? null : row.outputAt)),
  ...ENTRY.comment,
];

export default function Sent(): ReactNode {
  const query = pick(useFilters()[0], 'fileId', 'from', 'to');
  return (
    <Page
      title={TITLE}
      description={t(
        '送ったファイルと、宛先がそれを引き取ったかどうかを表示します。',
        'What you have sent, and whether it was taken.',
      )}
    >
      <DataTable<EntryRow>
        name="sent"
        label={TITLE}
        live
        load={searching('search/entries', { ...query, side: 'sent', state: 'all' })}
        columns={COLUMNS}
        rowKey={(row) => row.id}
        filters={
          <>
            <NameFilter name="fileId" among="files" label={t('ファイル', 'File')} />
            <PeriodFilter />
          </>
        }
        empty={
          <Empty
            icon={Send}
            title={t('送ったファイルはありません', 'Nothing has been sent')}
            action={
              <Button component={Link} href="/upload" variant="light">
                {t('ファイルを送る', 'Send a file')}
              </Button>
            }
          />
        }
      />
    </Page>
  );
}
