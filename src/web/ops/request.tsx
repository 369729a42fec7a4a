import { Alert, Grid, Group, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { useParams } from 'wouter';
import type { Page as Items, RequestRow } from '../../console/search.schema.js';
import type { RequestDetail } from '../../queue/request.schema.js';
import { Loaded } from '../kit/failure.js';
import { formatBytes, formatCount, formatTime } from '../kit/format.js';
import { HostText } from '../kit/host-text.js';
import { t } from '../kit/i18n.js';
import { Page, Panel } from '../kit/page.js';
import { useApi } from '../kit/queries.js';
import { Facts, To, withName } from './cells.js';
import { type Label, REQUEST_STATES, requestLabel, Status } from './labels.js';
import { RequestActions } from './request-actions.js';
import { REQUEST, RequestProgress, workOf } from './request-columns.js';
import { History, type Moment } from './timeline.js';

const ENTRIES_SHOWN = 50;
const OUTCOMES: Record<string, Label> = { ...REQUEST_STATES, interrupted: [t('中断', 'Interrupted'), 'orange'] };

function momentsOf({ issuedAt, issuedBy, history, state, endedAt }: RequestDetail): Moment[] {
  const attempts = history.map(({ number, terminal, startedAt, outcome, cause }): Moment => {
    const [text, color] = OUTCOMES[outcome ?? 'running'] ?? [outcome!, 'gray'];
    return {
      at: startedAt,
      label: [t(`${number} 回目: ${text}`, `Attempt ${number}: ${text}`), color],
      who: terminal,
      detail: cause,
    };
  });
  const end = endedAt && history.at(-1)?.outcome !== state ? [{ at: endedAt, label: REQUEST_STATES[state] }] : [];
  return [{ at: issuedAt, label: [t('発行', 'Issued'), 'indigo'], who: issuedBy }, ...attempts, ...end];
}

function Summary({ request }: { request: RequestRow }): ReactNode {
  const { print, entries } = request;
  return (
    <Facts
      rows={[
        [t('状態', 'State'), <Status label={requestLabel(request)} />],
        [t('進み具合', 'Progress'), request.state === 'running' && <RequestProgress request={request} />],
        [t('ファイル', 'File'), withName(request.fileId, request.fileName)],
        [t('加入者', 'Subscriber'), withName(request.subscriber, request.subscriberName)],
        [t('端末', 'Terminal'), REQUEST.terminal.cell(request)],
        [t('端末側ファイル', 'Remote file'), request.remotePath],
        [t('用紙', 'Paper'), print?.paperType],
        [t('印刷範囲', 'Pages'), print && `${print.firstPage} – ${print.lastPage} × ${print.copies}`],
        [t('優先度', 'Priority'), request.priority],
        [
          t('転送量', 'Transferred'),
          request.state === 'done' &&
            `${formatCount(request.records)} ${t('件', 'records')}, ${formatBytes(request.bytes)}`,
        ],
        [t('次の試行', 'Next attempt'), formatTime(request.retryAt)],
        [t('終了', 'Ended'), formatTime(request.endedAt)],
        [
          t('明細', 'Entries'),
          entries.length > 0 && (
            <Group gap="2px 12px">
              {entries.slice(0, ENTRIES_SHOWN).map((entry) => (
                <To key={entry} href={`/entries/${entry}`}>
                  {entry}
                </To>
              ))}
              {entries.length > ENTRIES_SHOWN &&
                t(`ほか ${entries.length - ENTRIES_SHOWN} 件`, `and ${entries.length - ENTRIES_SHOWN} more`)}
            </Group>
          ),
        ],
        [t('備考', 'Notes'), request.notes.length > 0 && <HostText>{request.notes.join(' ')}</HostText>],
      ]}
    />
  );
}

/** A failed request is over for good, so its screen has no button that would try again. */
function NextStep({ entries: [first], direction }: RequestRow): ReactNode {
  return (
    direction === 'deliver' &&
    first && (
      <To href={`/entries/${first}`}>
        {t('明細を開く (状態の確認、出力のやり直し)', 'Open the entry, to see its state or output it again')}
      </To>
    )
  );
}

function Trouble({ request }: { request: RequestRow }): ReactNode {
  if (!request.error) return null;
  const [text, color] = requestLabel(request);
  const doubt = t(
    '届いたかどうかをホストが確かめられませんでした。端末側を確かめて判定してください。',
    'The host cannot tell whether it arrived. Look at the terminal, and resolve it.',
  );
  return (
    <Alert color={color} title={text}>
      <Stack gap={4}>
        {request.state === 'in-doubt' && doubt}
        <HostText plain>{request.error}</HostText>
        {request.state === 'failed' && <NextStep {...request} />}
      </Stack>
    </Alert>
  );
}

export default function Request(): ReactNode {
  const id = Number(useParams().id);
  const detail = useApi<RequestDetail>(`requests/${id}`, undefined, { live: true });
  const request = useApi<Items<RequestRow>>('search/requests', { id }, { live: true }).data?.items[0];
  return (
    <Page
      title={`${request ? workOf(request) : ''}${t('要求', ' request')} #${id}`}
      back={{ href: '/requests', label: t('転送要求', 'Requests') }}
      actions={request && <RequestActions request={request} />}
    >
      {request && <Trouble request={request} />}
      <Loaded query={detail}>
        {(data) => (
          <Grid>
            <Grid.Col span={{ base: 12, md: 6 }}>
              <Panel title={t('概要', 'Summary')}>{request && <Summary request={request} />}</Panel>
            </Grid.Col>
            <Grid.Col span={{ base: 12, md: 6 }}>
              <Panel title={t('経過', 'Timeline')}>
                <History moments={momentsOf(data)} />
              </Panel>
            </Grid.Col>
          </Grid>
        )}
      </Loaded>
    </Page>
  );
}
