import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { EntryRow } from '../../console/search.schema.js';
import { DataTable } from '../kit/data-table.js';
import { ChoiceFilter, useFilters } from '../kit/filters.js';
import { t } from '../kit/i18n.js';
import { Empty, Page } from '../kit/page.js';
import { statusColumn } from './cells.js';
import { NameFilter, PeriodFilter } from './choices.js';
import { ENTRY } from './entry-columns.js';
import { ENTRY_STATES, entryLabel, KINDS, textsOf } from './labels.js';
import { pick, searching } from './lists.js';

const TITLE = t('ファイル明細', 'Entries');
const STATES = {
  open: t('未出力・出力中', 'Pending or outgoing'),
  failed: t('受信・印刷失敗', 'Delivery failed'),
  ...textsOf(ENTRY_STATES),
  all: t('すべて', 'All'),
};
const COLUMNS = [
  ...ENTRY.file,
  ...ENTRY.destination,
  ...ENTRY.origin,
  statusColumn(entryLabel),
  ...ENTRY.size,
  ...ENTRY.times,
  ...ENTRY.comment,
];

export default function Entries(): ReactNode {
  const query = pick(useFilters()[0], 'fileId', 'destination', 'origin', 'kind', 'state', 'from', 'to');
  return (
    <Page
      title={TITLE}
      description={t(
        'ホストに格納されたファイルと帳票を、新しい順に表示します。',
        'The files and reports in the host, newest first.',
      )}
    >
      <DataTable<EntryRow>
        name="entries"
        label={TITLE}
        // A narrow search may have to look far back, which is not worth repeating.
        live={Object.keys(query).length <= 1}
        load={searching('search/entries', query)}
        columns={COLUMNS}
        rowKey={(row) => row.id}
        filters={
          <>
            <NameFilter name="fileId" among="files" label={t('ファイル', 'File')} />
            <NameFilter name="destination" among="subscribers" label={t('宛先', 'Destination')} />
            <NameFilter name="origin" among="subscribers" label={t('発生源', 'Origin')} />
            <ChoiceFilter name="kind" width={84} label={t('種別', 'Kind')} choices={KINDS} />
            <ChoiceFilter
              name="state"
              width={124}
              label={t('状態', 'State')}
              choices={STATES}
              all={t('抹消済以外', 'Not erased')}
            />
            <PeriodFilter />
          </>
        }
        empty={
          <Empty
            icon={SearchX}
            title={t('該当する明細はありません', 'No entry matches')}
            hint={t(
              '条件を広げてみてください。明細は、ジョブの格納 (fset・lset)、集信、端末からの送信で作られます。',
              'Try wider filters. Entries are made by fset and lset, by collections and by uploads.',
            )}
          />
        }
      />
    </Page>
  );
}
