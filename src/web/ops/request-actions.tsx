import { Button, Group } from '@mantine/core';
import { type ComponentType, type ReactNode, useState } from 'react';
import type { RequestRow } from '../../console/search.schema.js';
import { api } from '../kit/api.js';
import { confirm } from '../kit/confirm.js';
import { t } from '../kit/i18n.js';
import { useAction } from '../kit/queries.js';
import { useUser } from '../kit/session.js';
import { MoreMenu } from './more-menu.js';
import {
  ConfirmDialog,
  MoveDialog,
  PriorityDialog,
  type RequestDialogProps,
  ResolveDialog,
  ResumeDialog,
  waitOf,
} from './request-dialogs.js';

/** What a person must do before the request goes on. */
function answerTo({ state, awaits }: RequestRow): [string, ComponentType<RequestDialogProps>] | undefined {
  if (state === 'in-doubt') return [t('判定', 'Resolve'), ResolveDialog];
  if (state !== 'waiting') return undefined;
  return awaits === 'recovery' ? [t('再開', 'Resume'), ResumeDialog] : [t('続行', 'Go on'), ConfirmDialog];
}

export function RequestActions({ request, size }: { request: RequestRow; size?: string }): ReactNode {
  const { id, state, awaits } = request;
  const staff = useUser().role !== 'terminal';
  const [dialog, setDialog] = useState<{ View: ComponentType<RequestDialogProps>; wait?: string }>();
  // An answer is for the wait that was read. Somebody else may have answered that, and the request may wait anew.
  const outdated = dialog?.wait !== undefined && dialog.wait !== waitOf(request);
  const post = (action: string, body?: object): Promise<RequestRow> =>
    api.post(`${staff ? '' : 'me/'}requests/${id}/${action}`, body);
  const front = useAction(() => post('front'), { done: t('先頭に移しました', 'It is first in line') });
  const test = useAction(() => post('test-print'), { done: t('テスト印刷をします', 'A test page is on its way') });
  const cancel = useAction(() => post('cancel'), {
    done: (after) =>
      after.state === 'cancelled'
        ? t('取り消しました', 'Cancelled')
        : t('取消を指示しました。状態を確かめてください', 'It was told to stop. Check its state'),
  });
  const askToCancel = async (): Promise<void> => {
    const agreed = await confirm({
      title: t(`要求 #${id} の取消`, `Cancel request #${id}`),
      message: t(
        `${request.fileName ?? request.fileId} の転送をやめます。明細は元の状態に戻ります。`,
        `The transfer of ${request.fileName ?? request.fileId} stops. Its entries go back to what they were.`,
      ),
      action: t('取り消す', 'Cancel it'),
    });
    if (agreed) cancel.mutate();
  };

  const finish = useAction(() => post('resolve', { as: 'done' }), {
    done: t('印刷完了にしました', 'It is marked as printed'),
  });
  const askToFinish = async (): Promise<void> => {
    const agreed = await confirm({
      title: t(`要求 #${id} を印刷完了にする`, `Mark request #${id} as printed`),
      message: t(
        '残りの頁は印刷されません。最後の頁まで用紙に出ていることを確かめてください。',
        'Nothing more is printed. Check that every page is on paper.',
      ),
      action: t('完了にする', 'Mark it'),
    });
    if (agreed) finish.mutate();
  };

  const inLine = state === 'queued' || state === 'waiting';
  const answer = staff || awaits ? answerTo(request) : undefined;
  const mayCancel = (inLine || state === 'running') && (staff || (request.print !== null && request.fileId !== ''));
  return (
    <Group gap={6} wrap="nowrap" justify="flex-end">
      {(awaits === 'paper' || awaits === 'recovery') && (
        <Button size={size} variant="default" loading={test.isPending} onClick={() => test.mutate()}>
          {t('テスト印刷', 'Test print')}
        </Button>
      )}
      {answer && (
        <Button size={size} onClick={() => setDialog({ View: answer[1], wait: waitOf(request) })}>
          {answer[0]}
        </Button>
      )}
      <MoreMenu
        label={t(`要求 #${id} の操作`, `Actions on request #${id}`)}
        compact={size !== undefined}
        items={[
          staff && inLine && { label: t('先頭へ移す', 'Move to the front'), run: () => front.mutate() },
          staff &&
            inLine && {
              label: t('優先度を変える', 'Change the priority'),
              run: () => setDialog({ View: PriorityDialog }),
            },
          staff &&
            inLine && { label: t('端末を変える', 'Change the terminal'), run: () => setDialog({ View: MoveDialog }) },
          mayCancel &&
            awaits === 'recovery' && {
              label: t('全頁印刷できている', 'Every page is on paper'),
              run: () => void askToFinish(),
            },
          mayCancel && { label: t('取り消す', 'Cancel'), destructive: true, run: () => void askToCancel() },
        ]}
      />
      {dialog && !outdated && <dialog.View request={request} post={post} onClose={() => setDialog(undefined)} />}
    </Group>
  );
}
