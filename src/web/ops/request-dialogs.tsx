import { Checkbox, Group, NativeSelect, NumberInput, Radio, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { RequestRow } from '../../console/search.schema.js';
import type { Resolution } from '../../queue/request.schema.js';
import { HostText } from '../kit/host-text.js';
import { t } from '../kit/i18n.js';
import { ActionDialog } from './dialog.js';
import { ForceField, PRIORITIES, TerminalField } from './output-fields.js';

export interface RequestDialogProps {
  request: RequestRow;
  post: (action: string, body?: object) => Promise<unknown>;
  onClose: () => void;
}

/** Tells one wait of a request from its next, such as that for the following volume. */
export const waitOf = ({ id, state, awaits, attempts }: RequestRow): string => [id, state, awaits, attempts].join(' ');

export function guidanceOf({ awaits, terminal, print }: RequestRow): string {
  const sent = print?.sentPage;
  return {
    paper: t(
      `${terminal} に用紙「${print?.paperType}」をセットしてください。`,
      `Put paper ${print?.paperType} into ${terminal}.`,
    ),
    recovery: t(
      `${terminal} の印刷が止まりました。${sent ? `${sent} 頁まで送信済です。` : ''}印刷された用紙を確かめて、再開してください。`,
      `${terminal} has stopped${sent ? ` after taking page ${sent}` : ''}. Look at what is on paper, and resume.`,
    ),
    medium: t(`${terminal} に媒体をセットしてください。`, `Put the medium into ${terminal}.`),
    volume: t(`${terminal} の媒体を次のものに交換してください。`, `Change to the next volume at ${terminal}.`),
    other: t(
      '先に片付ける問題があるため、止まっています。',
      'It is held back by something that needs seeing to first.',
    ),
  }[awaits ?? 'other'];
}

export function ConfirmDialog({ request, post, onClose }: RequestDialogProps): ReactNode {
  const [last, setLast] = useState(false);
  return (
    <ActionDialog
      title={t(`要求 #${request.id} を続行`, `Let request #${request.id} go on`)}
      action={t('続行する', 'Go on')}
      done={t('続行します', 'It goes on')}
      work={() => post('confirm', last ? { last } : {})}
      onClose={onClose}
    >
      <Text size="sm">{guidanceOf(request)}</Text>
      {!request.awaits && <HostText>{request.error}</HostText>}
      {request.severalVolumes && (
        <Checkbox
          label={t('次の媒体はない (読んだ分で終える)', 'There is no further volume')}
          checked={last}
          onChange={() => setLast(!last)}
        />
      )}
    </ActionDialog>
  );
}

export function ResumeDialog({ request, post, onClose }: RequestDialogProps): ReactNode {
  const { firstPage, lastPage, copies, resumePage, resumeCopy } = request.print!;
  const [page, setPage] = useState<string | number>(resumePage);
  const [copy, setCopy] = useState<string | number>(resumeCopy);
  return (
    <ActionDialog
      title={t('印刷の再開', 'Resume printing')}
      action={t('再開する', 'Resume')}
      done={t('印刷を再開します', 'Printing goes on')}
      ready={page !== '' && copy !== ''}
      work={() => post('resume', { page, copy })}
      onClose={onClose}
    >
      <Text size="sm">{guidanceOf(request)}</Text>
      <Group grow align="flex-end">
        <NumberInput
          data-autofocus
          hideControls
          allowDecimal={false}
          label={t('再開する頁', 'From page')}
          description={t(`${firstPage}〜${lastPage} 頁`, `${firstPage} to ${lastPage}`)}
          value={page}
          onChange={setPage}
        />
        {copies > 1 && (
          <NumberInput
            hideControls
            allowDecimal={false}
            label={t('何部目', 'Of copy')}
            description={t(`全 ${copies} 部`, `1 to ${copies}`)}
            value={copy}
            onChange={setCopy}
          />
        )}
      </Group>
    </ActionDialog>
  );
}

const RESOLUTIONS: Record<Resolution, [string, string]> = {
  recheck: t(
    ['もう一度確かめる', 'ホストが端末を見て判定し直します。上に注意書きがあれば、先に従ってください。'],
    ['Check again', 'The host looks at the terminal again. First heed any caution above.'],
  ),
  done: t(
    ['届いていた', '完了にします。届いていなかった場合、ファイルは届かないままになります。'],
    ['It arrived', 'It is marked done. If it did not arrive, it never will.'],
  ),
  resend: t(
    ['届いていないので再送する', '最初から送り直します。届いていた場合は二重になります。'],
    ['Send it again', 'From the start. If it did arrive, it will be there twice.'],
  ),
  failed: t(
    ['届いていないが、今は送らない', '失敗にします。明細は元の状態に戻ります。'],
    ['Give it up', 'It is marked failed, and its entries go back to what they were.'],
  ),
};

export function ResolveDialog({ request, post, onClose }: RequestDialogProps): ReactNode {
  const [as, setAs] = useState('recheck');
  return (
    <ActionDialog
      title={t(`要求 #${request.id} の成否を判定`, `Resolve request #${request.id}`)}
      action={t('確定する', 'Resolve')}
      done={t('判定を記録しました', 'Resolved')}
      work={() => post('resolve', { as })}
      onClose={onClose}
    >
      <HostText plain>{request.error}</HostText>
      <Radio.Group
        value={as}
        onChange={setAs}
        label={t('端末側を確かめてから選んでください', 'Look at the terminal, then choose')}
        description={[request.terminal, request.remotePath].join(' ')}
      >
        <Stack gap="xs" mt="xs">
          {Object.entries(RESOLUTIONS).map(([value, [label, description]]) => (
            <Radio key={value} value={value} label={label} description={description} />
          ))}
        </Stack>
      </Radio.Group>
    </ActionDialog>
  );
}

export function PriorityDialog({ request, post, onClose }: RequestDialogProps): ReactNode {
  const [priority, setPriority] = useState(String(request.priority));
  return (
    <ActionDialog
      title={t(`要求 #${request.id} の優先度`, `Priority of request #${request.id}`)}
      action={t('変更する', 'Change')}
      done={t('優先度を変更しました', 'The priority is changed')}
      work={() => post('priority', { priority: Number(priority) })}
      onClose={onClose}
    >
      <NativeSelect
        data-autofocus
        label={t('優先度', 'Priority')}
        description={t('同じ優先度の中では古い順です。', 'Within a priority the oldest goes first.')}
        data={PRIORITIES}
        value={priority}
        onChange={(event) => setPriority(event.currentTarget.value)}
      />
    </ActionDialog>
  );
}

export function MoveDialog({ request, post, onClose }: RequestDialogProps): ReactNode {
  const [terminal, setTerminal] = useState('');
  const [force, setForce] = useState(false);
  return (
    <ActionDialog
      title={t(`要求 #${request.id} の端末`, `Terminal of request #${request.id}`)}
      action={t('変更する', 'Move')}
      done={t('端末を変更しました', 'It is moved')}
      work={() => post('move', { terminal: terminal || 'ANY', force })}
      onClose={onClose}
    >
      <TerminalField
        subscriber={request.subscriber}
        printer={request.print !== null}
        none={t('加入者の空いている端末', "Any of the subscriber's")}
        value={terminal}
        onChange={setTerminal}
      />
      <ForceField value={force} onChange={setForce} />
    </ActionDialog>
  );
}
