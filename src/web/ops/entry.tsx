import { Alert, Grid, Group, Stack, Text } from '@mantine/core';
import { Landmark } from 'lucide-react';
import type { ReactNode } from 'react';
import { useParams } from 'wouter';
import type { EntryOverview, EntryRow } from '../../console/search.schema.js';
import type { EntryDetail } from '../../entries/entry.schema.js';
import { Rows } from '../kit/data-table.js';
import { Failure, Loaded } from '../kit/failure.js';
import { formatBytes, formatTime } from '../kit/format.js';
import { t } from '../kit/i18n.js';
import { Page, Panel } from '../kit/page.js';
import { useApi } from '../kit/queries.js';
import { useUser } from '../kit/session.js';
import { Facts, To, withName } from './cells.js';
import { EntryActions } from './entry-actions.js';
import { amountOf } from './entry-columns.js';
import { EntryHistory } from './entry-history.js';
import { entryLabel, KINDS, Status } from './labels.js';
import { PagesView, RecordsView } from './previews.js';
import { REQUEST } from './request-columns.js';

const REQUESTS = t('転送要求', 'Requests');

function Summary({ entry }: { entry: EntryRow }): ReactNode {
  return (
    <Facts
      rows={[
        [t('ファイル', 'File'), `${entry.fileId} (${KINDS[entry.kind]})`],
        [t('宛先', 'Destination'), withName(entry.destination, entry.destinationName)],
        [t('発生源', 'Origin'), withName(entry.origin, entry.originName)],
        [t('コメント', 'Comment'), entry.comment],
        [t('大きさ', 'Size'), `${amountOf(entry)}, ${formatBytes(entry.bytes)}`],
        [
          t('レコード長', 'Record length'),
          entry.kind === 'data' && [...new Set([entry.shortest, entry.longest])].join(' – '),
        ],
        [t('出力済の件数', 'Records delivered'), entry.deliveredRecords || null],
        [t('印刷済の頁数', 'Pages printed'), entry.printedPages || null],
        [t('文字コード', 'Code'), entry.code],
        [t('作成日時', 'Stored at'), formatTime(entry.inputAt)],
        [t('出力日時', 'Output at'), formatTime(entry.outputAt)],
        [
          'SHA-256',
          entry.sha256 && (
            <Text size="xs" ff="monospace">
              {entry.sha256}
            </Text>
          ),
        ],
      ]}
    />
  );
}

function Content({ entry, readable }: EntryOverview): ReactNode {
  const note = (text: string): ReactNode => (
    <Text size="sm" c="dimmed">
      {text}
    </Text>
  );
  if (!entry.hasData) return note(t('表示できるデータがありません。', 'There is no data to show.'));
  if (!readable) return note(t('内容を表示する権限がありません。', 'The content is not yours to see.'));
  if ((entry.pages ?? entry.records) === 0) return note(t('空のファイルです。', 'It is empty.'));
  return entry.pages === null ? <RecordsView entry={entry} /> : <PagesView entry={entry} total={entry.pages} />;
}

export default function Entry(): ReactNode {
  const path = `entries/${encodeURIComponent(useParams().id!)}`;
  const staff = useUser().role !== 'terminal';
  const detail = useApi<EntryDetail>(path, undefined, { live: true });
  const purged = detail.data?.entry === null;
  const query = useApi<EntryOverview>(`${path}/overview`, undefined, {
    live: true,
    enabled: Boolean(detail.data?.entry),
  });
  const overview = purged ? undefined : query.data;
  const entry = overview?.entry;
  const list = staff
    ? { href: '/entries', label: t('ファイル明細', 'Entries') }
    : overview?.readable === false
      ? { href: '/sent', label: t('送信履歴', 'Sent') }
      : { href: '/inbox', label: t('受信ファイル', 'Inbox') };
  return (
    <Page
      title={entry ? (entry.fileName ?? entry.fileId) : t('明細', 'Entry')}
      back={list}
      description={
        entry && (
          <Group gap="xs">
            <Status label={entryLabel(entry)} />
            {entry.id}
          </Group>
        )
      }
      actions={entry && (staff || overview.readable) && <EntryActions {...overview} />}
    >
      {purged && (
        <Alert color="gray">
          {t('この明細は消去されました。履歴だけが残っています。', 'This entry was purged. Only its history is left.')}
        </Alert>
      )}
      {staff && entry?.bankFormat && (
        <Alert color={entry.state === 'held' ? 'orange' : 'indigo'} icon={<Landmark />}>
          {entry.state === 'held'
            ? t(
                '二重の疑いがあるため、承認されるまで出力しません。',
                'It may be a duplicate, and is not output until confirmed. ',
              )
            : t('全銀形式として検査済です。', 'It has passed its check as a 全銀 file. ')}
          <To href={`/bank-files/${entry.id}`}>
            {t('金額・データ・検査結果を見る', 'See its totals, rows and problems')}
          </To>
        </Alert>
      )}
      <Loaded query={detail}>
        {(data) => (
          <Grid>
            {!purged && (
              <Grid.Col span={{ base: 12, md: 8 }}>
                <Stack>
                  {!detail.error && <Failure error={query.error} />}
                  {overview && overview.requests.length > 0 && (
                    <Panel title={REQUESTS}>
                      <Rows
                        label={REQUESTS}
                        rows={overview.requests}
                        rowKey={(row) => row.id}
                        columns={[REQUEST.number, REQUEST.terminal, REQUEST.state, REQUEST.situation, REQUEST.actions]}
                      />
                    </Panel>
                  )}
                  {overview && (
                    <Panel title={t('内容', 'Content')}>
                      <Content {...overview} />
                    </Panel>
                  )}
                </Stack>
              </Grid.Col>
            )}
            <Grid.Col span={{ base: 12, md: purged ? 12 : 4 }}>
              <Stack>
                {entry && (
                  <Panel title={t('概要', 'Summary')}>
                    <Summary entry={entry} />
                  </Panel>
                )}
                <Panel title={t('経過', 'Timeline')}>
                  <EntryHistory {...data} dismissed={entry?.dismissed} />
                </Panel>
              </Stack>
            </Grid.Col>
          </Grid>
        )}
      </Loaded>
    </Page>
  );
}
