import { Pill } from '@mantine/core';
import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RequestRow } from '../../console/search.schema.js';
import { DataTable } from '../kit/data-table.js';
import { ChoiceFilter, useFilters } from '../kit/filters.js';
import { formatTime } from '../kit/format.js';
import { t } from '../kit/i18n.js';
import { Empty, Page } from '../kit/page.js';
import { NameFilter, PeriodFilter } from './choices.js';
import { DIRECTIONS, REQUEST_STATES, textsOf } from './labels.js';
import { pick, searching } from './lists.js';
import { REQUEST_COLUMNS } from './request-columns.js';

const TITLE = t('転送要求', 'Requests');
const STATES = { open: t('未完了', 'Not ended'), ...textsOf(REQUEST_STATES) };

export default function Requests(): ReactNode {
  const [filters, change] = useFilters();
  const query = pick(filters, 'fileId', 'subscriber', 'terminal', 'direction', 'state', 'from', 'to', 'endedFrom');
  const endedFrom = Date.parse(query.endedFrom ?? '');
  return (
    <Page
      title={TITLE}
      description={t(
        '配信・集信・印刷の要求を、新しい順に表示します。',
        'Deliveries, collections and prints, newest first.',
      )}
    >
      <DataTable<RequestRow>
        name="requests"
        label={TITLE}
        // A narrow search may have to look far back, which is not worth repeating.
        live={Object.keys(query).length === 0 || (query.state ?? 'done') !== 'done'}
        load={searching('search/requests', query)}
        columns={REQUEST_COLUMNS}
        rowKey={(row) => row.id}
        filters={
          <>
            <NameFilter name="fileId" among="files" label={t('ファイル', 'File')} />
            <NameFilter name="subscriber" among="subscribers" label={t('加入者', 'Subscriber')} />
            <NameFilter name="terminal" among="terminals" label={t('端末', 'Terminal')} />
            <ChoiceFilter name="direction" width={90} label={t('方向', 'Direction')} choices={DIRECTIONS} />
            <ChoiceFilter name="state" width={110} label={t('状態', 'State')} choices={STATES} />
            <PeriodFilter />
            {!Number.isNaN(endedFrom) && (
              <Pill
                withRemoveButton
                onRemove={() => change({ endedFrom: undefined })}
                removeButtonProps={{
                  'aria-label': t('この条件を外す', 'Remove this filter'),
                  'aria-hidden': false,
                  tabIndex: 0,
                }}
              >
                {t(
                  `${formatTime(endedFrom).slice(0, 16)} 以降に終了`,
                  `Ended since ${formatTime(endedFrom).slice(0, 16)}`,
                )}
              </Pill>
            )}
          </>
        }
        empty={
          <Empty
            icon={SearchX}
            title={t('該当する要求はありません', 'No request matches')}
            hint={t(
              '要求は、ジョブやスケジュールの send・recv・outreq と、明細の画面から発行されます。',
              "Requests come from send, recv and outreq, and from an entry's screen.",
            )}
          />
        }
      />
    </Page>
  );
}
