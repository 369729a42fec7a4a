import { Alert, Button, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useParams } from 'wouter';
import type { FiringDetail } from '../../automation/triggers/firing.schema.js';
import { api } from '../kit/api.js';
import { confirm } from '../kit/confirm.js';
import { Loaded } from '../kit/failure.js';
import { formatTime } from '../kit/format.js';
import { HostText } from '../kit/host-text.js';
import { t } from '../kit/i18n.js';
import { Page, Panel } from '../kit/page.js';
import { useAction, useApi } from '../kit/queries.js';
import { Facts, Output, To } from './cells.js';
import { ACTIONS, eventOf, FIRING_STATES } from './firings.js';
import { Status } from './labels.js';

const RERUN = t('再実行', 'Rerun');
const QUESTION = {
  title: RERUN,
  action: RERUN,
  message: t(
    '最初からもう一度実行します。途中まで行われた処理が二重にならないか、先に確かめてください。',
    'It runs again from its beginning. Check first that what it had done does no harm twice.',
  ),
};

export default function Firing(): ReactNode {
  const id = Number(useParams().id);
  const query = useApi<FiringDetail>(`firings/${id}`, undefined, { live: true });
  const rerun = useAction(() => api.post(`firings/${id}/rerun`), {
    done: t('再実行を受け付けました', 'It will run again'),
  });
  return (
    <Page
      title={t(`処理起動 #${id}`, `Firing #${id}`)}
      back={{ href: '/firings', label: t('処理起動の履歴', 'Trigger firings') }}
      actions={
        ['failed', 'interrupted', 'skipped'].includes(query.data?.state ?? '') && (
          <Button loading={rerun.isPending} onClick={() => void confirm(QUESTION).then((yes) => yes && rerun.mutate())}>
            {RERUN}
          </Button>
        )
      }
    >
      <Loaded query={query}>
        {(firing) => (
          <>
            {firing.error && (
              <Alert color="red">
                <HostText plain>{firing.error}</HostText>
              </Alert>
            )}
            <Panel title={t('概要', 'Summary')}>
              <Facts
                rows={[
                  [t('状態', 'State'), <Status label={FIRING_STATES[firing.state]} />],
                  [ACTIONS[firing.action], firing.target],
                  [t('契機', 'Event'), eventOf(firing)],
                  [t('定義', 'Rule'), firing.rule],
                  [
                    t('明細', 'Entry'),
                    firing.entry && <To href={`/entries/${firing.entry}`}>{`${firing.fileId} ${firing.entry}`}</To>,
                  ],
                  [
                    t('転送要求', 'Request'),
                    firing.request && <To href={`/requests/${firing.request}`}>#{firing.request}</To>,
                  ],
                  [t('試行回数', 'Attempts'), firing.attempts],
                  [t('終了コード', 'Exit code'), firing.exitCode],
                  [t('起動', 'Fired'), formatTime(firing.firedAt)],
                  [t('次の試行', 'Next attempt'), formatTime(firing.retryAt)],
                  [t('終了', 'Ended'), formatTime(firing.endedAt)],
                ]}
              />
            </Panel>
            <Panel title={t('実行時の出力', 'What it wrote')}>
              {firing.output ? (
                <Output text={firing.output} />
              ) : (
                <Text size="sm" c="dimmed">
                  {t('出力はありません。', 'Nothing.')}
                </Text>
              )}
            </Panel>
          </>
        )}
      </Loaded>
    </Page>
  );
}
