import { Group, Pagination, Stack, Text } from '@mantine/core';
import { keepPreviousData, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { LAST_PREVIEW_RECORD, PREVIEW_RECORDS } from '../../console/limits.js';
import type { PagePreview, RecordsPreview } from '../../console/preview.schema.js';
import type { EntryRow } from '../../console/search.schema.js';
import { pageSvg } from '../../formats/report/renderers/page-svg.js';
import { api, type Query } from '../kit/api.js';
import { Loaded } from '../kit/failure.js';
import { useFilters } from '../kit/filters.js';
import { t } from '../kit/i18n.js';

const CONTROLS = {
  first: t('最初の頁', 'First page'),
  previous: t('前の頁', 'Previous page'),
  next: t('次の頁', 'Next page'),
  last: t('最後の頁', 'Last page'),
};

/** An entry's data never changes, and each look at it is audited, so it is read once. */
export const useContent = <T,>(path: string, query: Query): UseQueryResult<T> =>
  useQuery({
    queryKey: [path, query],
    queryFn: () => api.get<T>(path, query),
    staleTime: 'static',
    placeholderData: keepPreviousData,
  });

export const usePageNumber = (total: number): number =>
  Math.max(1, Math.min(total, Math.floor(Number(useFilters()[0].page)) || 1));

export function Paged({ total, note, children }: { total: number; note: string; children: ReactNode }): ReactNode {
  const [, change] = useFilters();
  const page = usePageNumber(total);
  return (
    <Stack gap="xs">
      {children}
      <Group justify="space-between">
        <Text size="xs" c="dimmed">
          {note}
        </Text>
        <Pagination
          size="sm"
          hideWithOnePage
          total={total}
          value={page}
          onChange={(chosen) => change({ page: String(chosen) })}
          getControlProps={(control) => ({ 'aria-label': CONTROLS[control] })}
        />
      </Group>
    </Stack>
  );
}

/** Control characters would be invisible, so they are drawn as their pictures. */
const visible = (text: string): string =>
  text.replace(/\p{Cc}/gu, (char) =>
    char === '\t' || char >= ' ' ? char : String.fromCharCode(0x2400 + char.charCodeAt(0)),
  );

export function RecordsView({ entry }: { entry: EntryRow }): ReactNode {
  const total = Math.ceil(Math.min(entry.records, LAST_PREVIEW_RECORD) / PREVIEW_RECORDS);
  const from = (usePageNumber(total) - 1) * PREVIEW_RECORDS + 1;
  const query = useContent<RecordsPreview>(`entries/${entry.id}/records`, { from });
  const note = query.data?.records.some((record) => record.hex)
    ? t('文字として読めないレコードは 16 進数で表示しています。', 'Records that are not text are shown in hexadecimal.')
    : t(`${entry.code} として表示しています。`, `Read as ${entry.code}.`);
  return (
    <Paged total={total} note={note}>
      <Loaded query={query}>
        {({ records }) => (
          <div className="sheet" tabIndex={0} role="group" aria-label={t('レコード', 'Records')} lang="ja">
            <table>
              <tbody>
                {records.map(({ text, hex, cut }, index) => (
                  <tr key={index}>
                    <th scope="row">{from + index}</th>
                    <td data-hex={hex || undefined}>
                      {visible(text)}
                      {cut && <i>{t(' …(以下省略)', ' …(cut here)')}</i>}
                    </td>
                  </tr>
                ))}
              </tbody>
            </table>
          </div>
        )}
      </Loaded>
    </Paged>
  );
}

export function PagesView({ entry, total }: { entry: EntryRow; total: number }): ReactNode {
  const number = usePageNumber(total);
  const query = useContent<PagePreview>(`entries/${entry.id}/pages`, { page: number });
  return (
    <Paged total={total} note={t(`${number} / ${total} 頁`, `Page ${number} of ${total}`)}>
      <Loaded query={query}>
        {({ page, form }) => (
          <div className="sheet" tabIndex={0} role="group" aria-label={t(`${page.number} 頁`, `Page ${page.number}`)}>
            <img
              src={`data:image/svg+xml,${encodeURIComponent(pageSvg(page, form))}`}
              alt={page.lines.map(({ runs }) => runs.map((run) => run.text).join(' ')).join('\n')}
            />
          </div>
        )}
      </Loaded>
    </Paged>
  );
}
