import { Button, Group } from '@mantine/core';
import { Download, Printer, Send } from 'lucide-react';
import { type ComponentType, type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import type { CommandResult } from '../../batch/command.schema.js';
import type { EntryOverview, EntryRow } from '../../console/search.schema.js';
import { api, ApiError } from '../kit/api.js';
import { confirm } from '../kit/confirm.js';
import { t } from '../kit/i18n.js';
import { useAction } from '../kit/queries.js';
import { useUser } from '../kit/session.js';
import { AttributesDialog } from './attributes-dialog.js';
import { useChoices } from './choices.js';
import { useDownload } from './download.js';
import { type MenuItem, MoreMenu } from './more-menu.js';
import { DeliverDialog, type EntryDialogProps, ExtractDialog, PrintDialog } from './output-dialogs.js';

const isFree = ({ state }: EntryRow): boolean => state === 'pending' || state === 'done';

const AGAIN = {
  title: t('もう一度受信', 'Download again'),
  message: t(
    'このファイルは受信済です。業務に二重に取り込まないよう注意してください。',
    'This file has been taken before. Take care not to import it twice.',
  ),
  action: t('受信する', 'Download'),
  destructive: false,
};

function DialogButton({
  entry,
  View,
  icon,
  label,
  offered = true,
  ...look
}: {
  entry: EntryRow;
  View: ComponentType<EntryDialogProps>;
  icon: ReactNode;
  label: string;
  offered?: boolean;
  size?: string;
  variant?: string;
}): ReactNode {
  const [opened, setOpened] = useState(false);
  return (
    <>
      {offered && isFree(entry) && (
        <Button {...look} leftSection={icon} onClick={() => setOpened(true)}>
          {label}
        </Button>
      )}
      {opened && <View entry={entry} onClose={() => setOpened(false)} />}
    </>
  );
}

/** What a terminal user does with an entry that has come. */
export function TakeButton({ entry, size }: { entry: EntryRow; size?: string }): ReactNode {
  const download = useDownload();
  const hasPrinter = useChoices().terminals.length > 0;
  const report = entry.kind === 'report';
  const done = entry.state === 'done';
  const take = async (): Promise<void> => {
    if (done && !report && !(await confirm(AGAIN))) return;
    download.mutate({ entryId: entry.id, range: done ? 'all' : undefined, reportForm: report ? 'pdf' : undefined });
  };
  const variant = done ? 'default' : 'light';
  return (
    <Group gap={6} wrap="nowrap" justify="flex-end">
      <DialogButton
        {...{ entry, size, variant }}
        View={PrintDialog}
        icon={<Printer size={14} />}
        label={t('印刷', 'Print')}
        offered={report && hasPrinter}
      />
      {(isFree(entry) || download.isPending) && (
        <Button
          {...{ size, variant }}
          leftSection={<Download size={14} />}
          loading={download.isPending}
          onClick={() => void take()}
        >
          {report ? 'PDF' : done ? t('再受信', 'Again') : t('受信', 'Download')}
        </Button>
      )}
    </Group>
  );
}

function useCorrections(entry: EntryRow): (MenuItem | false)[] {
  const { id, state, hasData } = entry;
  const { role } = useUser();
  const [, navigate] = useLocation();
  const change = useAction((work: () => Promise<unknown>) => work(), { done: t('変更しました', 'It is changed') });
  const item = (label: string, message: string, work: () => Promise<unknown>): MenuItem => ({
    label,
    destructive: true,
    run: () =>
      void confirm({ title: `${label}: ${entry.fileName ?? entry.fileId}`, message, action: label }).then(
        (yes) => yes && change.mutate(work),
      ),
  });
  const mark = (next: string) => () => api.post(`entries/${id}/state`, { state: next });
  const purge = async (): Promise<void> => {
    const { entries } = await api.post<CommandResult>('commands/purge', { entryId: id, force: state === 'pending' });
    if (entries.length === 0)
      throw new ApiError(
        'conflict',
        t('保存日数が過ぎていないか、使用中です。', 'Its keep-days are not over, or it is in use.'),
      );
    navigate('/entries');
  };
  const admin = role === 'admin';
  return [
    state === 'pending' &&
      item(
        t('削除する', 'Delete'),
        t(
          '出力せずに「出力済」にします。データは残るので、あとから出力できます。',
          'It becomes done without an output. Its data stays, and can be output later.',
        ),
        () => api.post(`entries/${id}/dismiss`),
      ),
    admin &&
      hasData &&
      (state === 'done' || state === 'erased') &&
      item(
        t('未出力に戻す', 'Mark pending'),
        t('次の配信や抽出で、もう一度出力されます。', 'The next delivery or extraction will output it again.'),
        mark('pending'),
      ),
    admin &&
      hasData &&
      state === 'erased' &&
      item(
        t('出力済に戻す', 'Mark done'),
        t('一覧に再び表示されます。自動では出力されません。', 'It is listed again, and is not output by itself.'),
        mark('done'),
      ),
    admin &&
      isFree(entry) &&
      item(
        t('抹消する', 'Erase'),
        entry.reuse
          ? t(
              '一覧から隠します。消去されるまでは元に戻せます。',
              'It is hidden, and can be brought back until it is purged.',
            )
          : t('データも直ちに失われ、元に戻せません。', 'Its data goes at once, for good.'),
        mark('erased'),
      ),
    role !== 'terminal' &&
      (isFree(entry) || state === 'erased') &&
      item(
        t('消去する', 'Purge'),
        t(
          '明細とデータを完全に消します。元に戻せません。履歴だけが残ります。',
          'The entry and its data go for good. Only the history stays.',
        ),
        purge,
      ),
  ];
}

export function EntryActions({ entry, attributes, readable }: EntryOverview): ReactNode {
  const staff = useUser().role !== 'terminal';
  const [changing, setChanging] = useState(false);
  const change = staff &&
    isFree(entry) && { label: t('属性を変える', 'Change attributes'), run: () => setChanging(true) };
  const corrections = useCorrections(entry);
  const report = entry.kind === 'report';
  const toHost = useChoices().subscribers.some(({ id, kind }) => id === entry.destination && kind === 'host');
  const again = entry.state === 'done' ? t('再配信', 'Deliver again') : t('配信', 'Deliver');
  return (
    <>
      {!staff ? (
        <TakeButton entry={entry} />
      ) : (
        <>
          <DialogButton
            entry={entry}
            View={ExtractDialog}
            variant="default"
            icon={<Download size={14} />}
            label={t('ダウンロード', 'Download')}
            offered={readable}
          />
          <DialogButton
            entry={entry}
            View={DeliverDialog}
            variant={report ? 'default' : 'filled'}
            icon={<Send size={14} />}
            label={again}
            offered={!toHost}
          />
          <DialogButton
            entry={entry}
            View={PrintDialog}
            icon={<Printer size={14} />}
            label={t('印刷', 'Print')}
            offered={report && !toHost}
          />
        </>
      )}
      <MoreMenu label={t('その他の操作', 'More actions')} items={[change, ...corrections]} />
      {changing && <AttributesDialog id={entry.id} attributes={attributes} onClose={() => setChanging(false)} />}
    </>
  );
}
