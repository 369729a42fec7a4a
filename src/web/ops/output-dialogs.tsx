import { Alert, Checkbox, Group, NativeSelect, NumberInput, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { CommandResult } from '../../batch/command.schema.js';
import type { EntryOverview, EntryRow } from '../../console/search.schema.js';
import type { RequestDetail } from '../../queue/request.schema.js';
import { ApiError, call } from '../kit/api.js';
import { formatTime } from '../kit/format.js';
import { t } from '../kit/i18n.js';
import { useApi } from '../kit/queries.js';
import { useUser } from '../kit/session.js';
import { newCommandId } from './command-id.js';
import { ActionDialog } from './dialog.js';
import { describeDownload, downloadWithProgress } from './download.js';
import { ForceField, PRIORITIES, TerminalField } from './output-fields.js';

export interface EntryDialogProps {
  entry: EntryRow;
  onClose: () => void;
}

type Issue = (path: string, body: object) => Promise<CommandResult>;

/** The command ID is kept until the host says that nothing was issued, so pressing again after a lost answer is safe. */
function useIssue(): Issue {
  const [commandId, setCommandId] = useState(newCommandId);
  return async (path, body) => {
    const headers = { 'idempotency-key': commandId };
    const result = (await (await call('POST', path, { body, headers })).json()) as CommandResult;
    if (result.requests.length > 0) return result;
    setCommandId(newCommandId());
    throw new ApiError('conflict', result.messages.map(({ text }) => text).join(' '));
  };
}

function issued({ requests: [id], status }: CommandResult): string {
  const offline = t('。端末がつながるまで待ちます', '. It waits until its terminal is online');
  return t(`要求 #${id} を発行しました`, `Request #${id} is issued`) + (status === 'UNUSED' ? offline : '');
}

function Again({ entry: { state, outputAt } }: { entry: EntryRow }): ReactNode {
  const when = formatTime(outputAt);
  return (
    state === 'done' && (
      <Alert color="yellow">
        {t(
          `この明細は ${when} に出力済です。同じ内容がもう一度出力されます。`,
          `This entry has been done since ${when}. The same content goes out again.`,
        )}
      </Alert>
    )
  );
}

/** As it was when the dialog opened: an entry that has become done meanwhile is not output again unasked. */
const useRange = (entry: EntryRow): 'all' | 'pending' =>
  useState<'all' | 'pending'>(entry.state === 'done' ? 'all' : 'pending')[0];

interface OutputDialogProps extends EntryDialogProps {
  title: string;
  action: string;
  printer: boolean;
  /** What choosing no terminal means. */
  none: string;
  ready?: boolean;
  work: (issue: Issue, chosen: { terminal?: string; force: boolean }) => Promise<CommandResult>;
  children: ReactNode;
}

/** Issues a request for an entry to a terminal or a printer. */
function OutputDialog({ entry, printer, none, work, children, ...dialog }: OutputDialogProps): ReactNode {
  const issue = useIssue();
  const [terminal, setTerminal] = useState('');
  const [force, setForce] = useState(false);
  return (
    <ActionDialog {...dialog} done={issued} work={() => work(issue, { ...(terminal && { terminal }), force })}>
      <Again entry={entry} />
      <TerminalField {...{ printer, none }} subscriber={entry.destination} value={terminal} onChange={setTerminal} />
      {children}
      <ForceField value={force} onChange={setForce} />
    </ActionDialog>
  );
}

/** A job may have given its delivery a remote name or a code that neither the entry nor the catalog knows. */
function useLastDelivery(entryId: string): { last?: RequestDetail; known: boolean } {
  const requests = useApi<EntryOverview>(`entries/${entryId}/overview`).data?.requests;
  const id = requests?.find(({ direction, print }) => direction === 'deliver' && !print)?.id;
  const last = useApi<RequestDetail>(`requests/${id}`, undefined, { enabled: id !== undefined }).data;
  return { last, known: requests !== undefined && last?.id === id };
}

const UNITS = [
  { value: 'entry', label: t('この明細だけ', 'This entry alone') },
  {
    value: 'origin',
    label: t('同じファイル・宛先・発生源の未出力分', 'All pending of this file, destination and origin'),
  },
  { value: 'file', label: t('同じファイル・宛先の未出力分', 'All pending of this file and destination') },
];

export function DeliverDialog({ entry, onClose }: EntryDialogProps): ReactNode {
  const range = useRange(entry);
  const [priority, setPriority] = useState('');
  const [unit, setUnit] = useState('entry');
  const { id: entryId, kind, fileId, destination, origin } = entry;
  const [asBefore, setAsBefore] = useState(true);
  const { last, known } = useLastDelivery(entryId);
  const work: OutputDialogProps['work'] = (issue, chosen) => {
    const how = {
      ...(asBefore && last?.params),
      ...chosen,
      ...(priority && { priority: Number(priority) }),
      kind,
      range,
    };
    return unit === 'entry'
      ? issue('commands/deliver-each', { ...how, entryId })
      : issue('commands/deliver', {
          statements: [{ ...how, fileId, destination, ...(unit === 'origin' && { origin }) }],
        });
  };
  return (
    <OutputDialog
      {...{ entry, work, onClose }}
      title={t('端末へ配信', 'Deliver')}
      action={t('配信する', 'Deliver')}
      ready={known}
      printer={false}
      none={
        asBefore && last
          ? t('前回と同じ', 'As last time')
          : t('明細とカタログの設定どおり', 'As the entry and the catalog say')
      }
    >
      {last && (
        <Checkbox
          label={t(`前回 (要求 #${last.id}) と同じ設定を使う`, `Use the parameters of request #${last.id}`)}
          description={t(
            '端末側のファイル名、文字コード、書き込み方を引き継ぎます。',
            'Its remote name, code and write mode.',
          )}
          checked={asBefore}
          onChange={() => setAsBefore(!asBefore)}
        />
      )}
      {range === 'pending' && (
        <NativeSelect
          label={t('出力単位', 'What to deliver')}
          description={t(
            'まとめると、古い順につないだ 1 つのファイルになります。',
            'Several entries are joined into one file, oldest first.',
          )}
          data={UNITS}
          value={unit}
          onChange={(event) => setUnit(event.currentTarget.value)}
        />
      )}
      <NativeSelect
        label={t('優先度', 'Priority')}
        description={t('数字の小さいものから先に処理されます。', 'The lowest number goes first.')}
        data={[{ value: '', label: t('既定', 'Default') }, ...PRIORITIES]}
        value={priority}
        onChange={(event) => setPriority(event.currentTarget.value)}
      />
    </OutputDialog>
  );
}

export function PrintDialog({ entry, onClose }: EntryDialogProps): ReactNode {
  const staff = useUser().role !== 'terminal';
  const range = useRange(entry);
  const rest = entry.state === 'pending' && entry.printedPages! < entry.pages! ? entry.printedPages! + 1 : 1;
  const [numbers, setNumbers] = useState<Partial<Record<string, number>>>({
    firstPage: rest,
    lastPage: entry.pages || undefined,
  });
  const number = (name: string, label: string, description: string): ReactNode => (
    <NumberInput
      {...{ label, description }}
      hideControls
      allowDecimal={false}
      allowNegative={false}
      value={numbers[name] ?? ''}
      onChange={(value) => setNumbers({ ...numbers, [name]: value === '' ? undefined : Number(value) })}
    />
  );
  const work: OutputDialogProps['work'] = (issue, { terminal, force }) => {
    const order = { entryId: entry.id, terminal, ...numbers };
    return staff ? issue('commands/deliver-each', { ...order, print: true, range, force }) : issue('me/print', order);
  };
  return (
    <OutputDialog
      {...{ entry, work, onClose }}
      title={t('印刷', 'Print')}
      action={t('印刷する', 'Print')}
      printer
      none={t('既定のプリンター', 'The usual printer')}
    >
      <Group grow>
        {number('firstPage', t('開始頁', 'From page'), t('1 から', 'From 1'))}
        {number('lastPage', t('終了頁', 'To page'), t(`全 ${entry.pages} 頁`, `Of ${entry.pages}`))}
        {number('copies', t('部数', 'Copies'), t('空欄: 帳票の設定', "Empty: the report's"))}
      </Group>
    </OutputDialog>
  );
}

/** `fget` into the browser. */
export function ExtractDialog({ entry, onClose }: EntryDialogProps): ReactNode {
  const range = useRange(entry);
  const [mark, setMark] = useState(false);
  const [force, setForce] = useState(false);
  const command = {
    entryId: entry.id,
    range,
    force,
    afterwards: mark ? 'done' : 'unchanged',
    reportForm: entry.kind === 'report' ? 'pdf' : undefined,
  } as const;
  return (
    <ActionDialog
      title={t('ダウンロード (抽出)', 'Download (extract)')}
      action={t('ダウンロード', 'Download')}
      done={describeDownload}
      work={() => downloadWithProgress(command, false)}
      onClose={onClose}
    >
      <Text size="sm">
        {entry.kind === 'report'
          ? t('PDF で保存します。', 'It is saved as a PDF.')
          : t('fget と同じ文字コードと形式で保存します。', 'It is saved as fget would write it.')}
        {t(
          '端末側加入者宛ての明細は、管理者の強制出力でのみ取り出せます。',
          " Only an admin can force out a terminal subscriber's entry.",
        )}
      </Text>
      {range === 'pending' && (
        <Checkbox
          label={t('出力済にする', 'Mark it done')}
          description={t('以後、配信や抽出の対象になりません。', 'Deliveries and extractions will then pass it by.')}
          checked={mark}
          onChange={() => setMark(!mark)}
        />
      )}
      <ForceField value={force} onChange={setForce} />
    </ActionDialog>
  );
}
