import { Box, Button, Group, Paper, Table, Text } from '@mantine/core';
import { keepPreviousData, useMutation, useQuery } from '@tanstack/react-query';
import { ChevronLeft, ChevronRight, Download } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Failure, Loading } from './failure.js';
import { useFilters } from './filters.js';
import { formatCount } from './format.js';
import { t } from './i18n.js';
import type { Column, LoadPage } from './paging.js';
import { LIVE_MS, notifyFailure } from './queries.js';

const PAGE_ROWS = 50;

interface RowsProps<Row> {
  /** For screen readers. */
  label: string;
  columns: Column<Row>[];
  rowKey: (row: Row) => string | number;
}

/** A table of rows that are at hand. */
export function Rows<Row>({ label, columns, rowKey, rows }: RowsProps<Row> & { rows: Row[] }): ReactNode {
  const shown = columns.filter((column) => !column.csvOnly);
  return (
    <div className="rows" tabIndex={0} role="group" aria-label={label}>
      <Table highlightOnHover aria-label={label}>
        <Table.Thead>
          <Table.Tr>
            {shown.map(({ label: heading, align, width }) => (
              <Table.Th key={heading} ta={align} w={width}>
                {heading}
              </Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map((row) => (
            <Table.Tr key={rowKey(row)}>
              {shown.map(({ label: heading, align, wrap, cell, text }) => (
                <Table.Td key={heading} ta={align} data-wrap={wrap}>
                  {(cell ?? text)?.(row)}
                </Table.Td>
              ))}
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </div>
  );
}

interface DataTableProps<Row> extends RowsProps<Row> {
  /** Names the list's cache and its CSV file. */
  name: string;
  /** Called again whenever the URL's query changes. */
  load: LoadPage<Row>;
  empty: ReactNode;
  filters?: ReactNode;
  actions?: ReactNode;
  live?: boolean;
}

/** A list that the host pages. The page is `cursor` in the URL, so a screen has one such list. */
export function DataTable<Row>({
  name,
  load,
  empty,
  filters,
  actions,
  live,
  ...table
}: DataTableProps<Row>): ReactNode {
  const [search, change] = useFilters();
  const { cursor } = search;
  const [before, setBefore] = useState<Partial<Record<string, string>>>({});
  const { data, error, isPlaceholderData } = useQuery({
    queryKey: ['list', name, location.pathname, search],
    queryFn: () => load({ cursor, limit: PAGE_ROWS }),
    placeholderData: keepPreviousData,
    refetchInterval: live === true && LIVE_MS,
  });
  const csv = useMutation({
    mutationFn: async () => (await import('./export-csv.js')).exportCsv(name, table.columns, load),
    onError: notifyFailure,
  });
  const next = data?.next?.toString();
  const turn = (): void => {
    setBefore({ ...before, [next!]: cursor });
    change({ cursor: next });
  };
  const button = { size: 'xs', variant: 'default' };
  return (
    <Paper withBorder aria-busy={isPlaceholderData}>
      <Group p="sm" gap="xs" align="flex-end">
        {filters}
        <Group gap="xs" ml="auto">
          {actions}
          <Button {...button} leftSection={<Download size={14} />} loading={csv.isPending} onClick={() => csv.mutate()}>
            CSV
          </Button>
        </Group>
      </Group>
      {error && (
        <Box p="sm">
          <Failure error={error} />
        </Box>
      )}
      {data ? data.rows.length > 0 ? <Rows {...table} rows={data.rows} /> : empty : !error && <Loading />}
      {data && (data.rows.length > 0 || cursor) && (
        <Group p="xs" px="sm" gap="xs" className="rows-foot">
          <Text size="xs" c="dimmed" mr="auto" role="status">
            {data.total === undefined
              ? t(`${data.rows.length} 件を表示`, `${data.rows.length} shown`)
              : t(`全 ${formatCount(data.total)} 件`, `${formatCount(data.total)} in all`)}
          </Text>
          {(cursor ?? next) && (
            <>
              <Button
                {...button}
                leftSection={<ChevronLeft size={14} />}
                disabled={!cursor}
                onClick={() => change({ cursor: before[cursor!] })}
              >
                {cursor && !(cursor in before) ? t('先頭へ', 'First') : t('前へ', 'Previous')}
              </Button>
              <Button
                {...button}
                rightSection={<ChevronRight size={14} />}
                disabled={!next || isPlaceholderData}
                onClick={turn}
              >
                {t('次へ', 'Next')}
              </Button>
            </>
          )}
        </Group>
      )}
    </Paper>
  );
}
