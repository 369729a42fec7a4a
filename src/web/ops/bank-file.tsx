import { Button, Grid, Group, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Link, useParams } from 'wouter';
import type { BankColumn, BankFileDetail, BankRows } from '../../entries/bank/bank-file.schema.js';
import { Rows } from '../kit/data-table.js';
import { Loaded } from '../kit/failure.js';
import { useFilters } from '../kit/filters.js';
import { formatCount, formatTime } from '../kit/format.js';
import { HostText } from '../kit/host-text.js';
import { t } from '../kit/i18n.js';
import { Page, Panel } from '../kit/page.js';
import type { Column } from '../kit/paging.js';
import { useApi } from '../kit/queries.js';
import { HeldAlert } from './bank-decision.js';
import { BANK_STATES, formatYen } from './bank-files.js';
import { Facts, statusColumn } from './cells.js';
import { type Label, Status } from './labels.js';
import { useContent } from './previews.js';

type Problem = BankFileDetail['problems'][number];

const ROWS = t('データレコード', 'Rows');
const PROBLEMS = t('検査で見つかった問題', 'Problems');
const SEVERITIES: Record<Problem['severity'], Label> = {
  error: [t('エラー', 'Error'), 'red'],
  warning: [t('警告', 'Warning'), 'yellow'],
};
const PROBLEM_COLUMNS: Column<Problem & { key: number }>[] = [
  { ...statusColumn((problem) => SEVERITIES[problem.severity]), label: t('区分', 'Severity') },
  { label: t('レコード', 'Record'), align: 'right', text: (problem) => problem.record },
  { label: t('バイト', 'Byte'), align: 'right', text: (problem) => problem.byte },
  { label: t('項目', 'Field'), text: (problem) => problem.field },
  { label: t('内容', 'Message'), wrap: true, cell: (problem) => <HostText plain>{problem.message}</HostText> },
];

/** By text, so that no digit of a long amount is lost. */
const shown = ({ numeric }: BankColumn, value = ''): string =>
  numeric ? value.replace(/\B(?=(\d{3})+$)/g, ',') : value;

function Payments({ id }: { id: string }): ReactNode {
  const [{ after }, change] = useFilters();
  const [earlier, setEarlier] = useState<Partial<Record<string, string>>>({});
  return (
    <Loaded query={useContent<BankRows>(`bank-files/${id}/rows`, { after })}>
      {({ columns, rows, more }) => {
        const used = columns.filter(({ key }) => rows.some(({ values }) => values[key]));
        const last = String(rows.at(-1)?.record);
        const turn = (): void => {
          setEarlier({ ...earlier, [last]: after });
          change({ after: last });
        };
        return (
          <Stack gap="xs">
            <Rows
              label={ROWS}
              rows={rows}
              rowKey={(row) => row.record}
              columns={[
                { label: '#', align: 'right', text: (row) => row.record },
                ...used.map((column): Column<BankRows['rows'][number]> => ({
                  label: column.label,
                  align: column.numeric ? 'right' : undefined,
                  text: (row) => shown(column, row.values[column.key]),
                })),
              ]}
            />
            {(more || after) && (
              <Group justify="flex-end" gap="xs">
                <Button
                  size="xs"
                  variant="default"
                  disabled={!after}
                  onClick={() => change({ after: earlier[after!] })}
                >
                  {t('前へ', 'Previous')}
                </Button>
                <Button size="xs" variant="default" disabled={!more} onClick={turn}>
                  {t('次へ', 'Next')}
                </Button>
              </Group>
            )}
          </Stack>
        );
      }}
    </Loaded>
  );
}

function Summary({ file }: { file: BankFileDetail }): ReactNode {
  return (
    <Stack gap="xs">
      <Text fz={26} fw={700} lh={1.1}>
        {formatYen(file.amount)}
        <Text span size="sm" c="dimmed" ml="sm">
          {t(`${formatCount(file.count)} 件`, `${formatCount(file.count)} records`)}
        </Text>
      </Text>
      <Facts
        rows={[
          [t('ファイル', 'File'), `${file.fileId} (${file.source})`],
          [t('発生源 → 宛先', 'From, to'), file.origin && `${file.origin} → ${file.destination}`],
          [t('受付', 'Arrived'), `${formatTime(file.at)} ${file.inputBy ?? ''}`],
          [t('判断', 'Decided'), file.decidedAt && `${formatTime(file.decidedAt)} ${file.decidedBy}`],
          [t('理由', 'Reason'), file.reason],
        ]}
      />
    </Stack>
  );
}

function Subfiles({ subfiles, headerColumns }: BankFileDetail): ReactNode {
  const label = t('ヘッダー', 'Headers');
  const used = headerColumns.filter(({ key }) => subfiles.some(({ header }) => header[key]));
  if (subfiles.length === 1) {
    return (
      <Panel title={label}>
        <Facts wide rows={used.map((column) => [column.label, shown(column, subfiles[0]!.header[column.key])])} />
      </Panel>
    );
  }
  type Subfile = BankFileDetail['subfiles'][number] & { key: number };
  return (
    <Panel title={label}>
      <Rows<Subfile>
        label={label}
        rows={subfiles.map((subfile, key) => ({ ...subfile, key }))}
        rowKey={(row) => row.key}
        columns={[
          { label: t('件数', 'Records'), align: 'right', text: (row) => formatCount(row.count) },
          { label: t('合計金額', 'Amount'), align: 'right', text: (row) => formatYen(row.amount) },
          ...used.map((column): Column<Subfile> => ({
            label: column.label,
            text: (row) => shown(column, row.header[column.key]),
          })),
        ]}
      />
    </Panel>
  );
}

export default function BankFile(): ReactNode {
  const id = encodeURIComponent(useParams().id!);
  const query = useApi<BankFileDetail>(`bank-files/${id}`, undefined, { live: true });
  const hasEntry = query.data && query.data.state !== 'refused';
  return (
    <Page
      title={query.data?.name ?? t('全銀ファイル', 'Bank file')}
      back={{ href: '/bank-files', label: t('全銀ファイル', 'Bank files') }}
      description={query.data && <Status label={BANK_STATES[query.data.state]} />}
      actions={
        hasEntry && (
          <Button component={Link} href={`/entries/${id}`} variant="default">
            {t('明細を開く', 'Open its entry')}
          </Button>
        )
      }
    >
      <Loaded query={query}>
        {(file) => (
          <>
            <HeldAlert file={file} />
            <Grid>
              <Grid.Col span={{ base: 12, md: 5 }}>
                <Panel title={t('概要', 'Summary')}>
                  <Summary file={file} />
                </Panel>
              </Grid.Col>
              <Grid.Col span={{ base: 12, md: 7 }}>{file.subfiles.length > 0 && <Subfiles {...file} />}</Grid.Col>
            </Grid>
            {file.problems.length > 0 && (
              <Panel
                title={PROBLEMS}
                actions={
                  <Text size="xs">
                    {t(
                      `エラー ${file.errors} ・ 警告 ${file.warnings}`,
                      `${file.errors} errors, ${file.warnings} warnings`,
                    )}
                  </Text>
                }
              >
                <Rows
                  label={PROBLEMS}
                  rows={file.problems.map((problem, key) => ({ ...problem, key }))}
                  columns={PROBLEM_COLUMNS}
                  rowKey={(row) => row.key}
                />
              </Panel>
            )}
            {hasEntry && (
              <Panel title={ROWS}>
                <Payments id={id} />
              </Panel>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}
