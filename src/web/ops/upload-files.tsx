import { Button, CloseButton, Group, Paper, Progress, Stack, Text } from '@mantine/core';
import { Dropzone } from '@mantine/dropzone';
import { Send, Upload } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { CommandResult, StoreCommand } from '../../batch/command.schema.js';
import { confirm } from '../kit/confirm.js';
import { ApiError } from '../kit/api.js';
import { Failure } from '../kit/failure.js';
import { formatBytes, formatCount } from '../kit/format.js';
import { HostText } from '../kit/host-text.js';
import { t } from '../kit/i18n.js';
import { useAction } from '../kit/queries.js';
import { To } from './cells.js';
import { newCommandId } from './command-id.js';
import { Status } from './labels.js';
import { sendFile } from './send-file.js';
import { keepingPageOpen, useLateFailure } from './unfinished.js';
import { uploadIdOf } from './upload-id.js';

const REPLACING = {
  title: t('以前に送った分を置き換えます', 'Replace earlier uploads'),
  message: t(
    '以前に送った同じ種類のファイルは、まだ引き取られていないものも抹消されます。',
    'Your earlier uploads of this file are erased, also those not yet taken.',
  ),
  action: t('置き換えて送信', 'Replace and send'),
};

interface Item {
  key: string;
  commandId: string;
  file: File;
  progress?: number;
  result?: CommandResult;
  error?: Error;
}

function ItemCard({
  item: { file, progress, result, error },
  onRemove,
  onAgain,
}: {
  item: Item;
  onRemove?: () => void;
  onAgain?: () => void;
}): ReactNode {
  return (
    <Paper withBorder p="xs" component="li">
      <Stack gap={4}>
        <Group gap="xs" wrap="nowrap">
          <Text size="sm" fw={500} flex={1}>
            {file.name}
          </Text>
          <Text size="xs" c="dimmed">
            {formatBytes(file.size)}
          </Text>
          {result && (
            <Group gap="xs" fz="sm" role="status">
              <To href={`/entries/${result.entries[0]}`}>
                {t(`${formatCount(result.records)} 件`, `${formatCount(result.records)} records`)}
              </To>
              <Status
                label={
                  result.repeated
                    ? [t('送信済', 'Sent before'), 'orange']
                    : result.status === 'DONE'
                      ? [t('送信完了', 'Sent'), 'teal']
                      : [t('送信完了 (要確認)', 'Sent, with a warning'), 'orange']
                }
              />
            </Group>
          )}
          {!result && onRemove && (
            <CloseButton size="sm" aria-label={t(`${file.name} を外す`, `Remove ${file.name}`)} onClick={onRemove} />
          )}
        </Group>
        {progress !== undefined && (
          <Progress value={progress * 100} animated={progress === 1} aria-label={t('送信中', 'Sending')} />
        )}
        {result?.repeated && (
          <Group justify="space-between" wrap="nowrap" gap="xs">
            <Text size="xs">
              {t(
                '名前・大きさ・更新日時の同じファイルが、すでに届いています。二重には格納していません。',
                'A file of this name, size and time has already arrived. It was not stored twice.',
              )}
            </Text>
            <Button size="compact-xs" variant="default" flex="none" disabled={!onAgain} onClick={onAgain}>
              {t('別の分として送り直す', 'Queue it as a new one')}
            </Button>
          </Group>
        )}
        {result?.messages.map(
          ({ id, text }) =>
            id.startsWith('AZXW') && (
              <HostText plain key={text}>
                {text}
              </HostText>
            ),
        )}
        <Failure error={error} />
      </Stack>
    </Paper>
  );
}

/** Files are sent only by the button, one entry each, in order, and none after one that failed. */
export function UploadFiles({ command }: { command: StoreCommand }): ReactNode {
  const [items, setItems] = useState<Item[]>([]);
  const unsent = items.filter((item) => !item.result);
  const lateFailure = useLateFailure();
  const replace = (next: Item): void => setItems((all) => all.map((item) => (item.key === next.key ? next : item)));
  const sendAll = async (): Promise<void> => {
    if (command.creation === 'replace' && !(await confirm(REPLACING))) return;
    for (const [at, { key, file, commandId }] of unsent.entries()) {
      const update = (changes: Partial<Item>): void => replace({ key, commandId, file, ...changes });
      update({ progress: 0 });
      try {
        update({ result: await sendFile(file, command, commandId, (progress) => update({ progress })) });
      } catch (error) {
        const { fault, message } = error as ApiError;
        const names = unsent
          .slice(at)
          .map((item) => item.file.name)
          .join(', ');
        lateFailure(new ApiError(fault, `${t('未送信', 'Not sent')}: ${names}. ${message}`));
        return update({ error: error as Error });
      }
    }
  };
  const send = useAction(() => keepingPageOpen(sendAll));
  const add = (files: File[]): void =>
    setItems([...items, ...files.map((file) => ({ key: newCommandId(), file, commandId: uploadIdOf(file, command) }))]);
  const replacesItself = command.creation === 'replace' && unsent.length > 1;
  return (
    <Stack gap="sm">
      <Dropzone
        disabled={send.isPending}
        useFsAccessApi={false}
        inputProps={{ 'aria-label': t('送信するファイル', 'Files to send') }}
        onDrop={add}
      >
        <Stack align="center" gap={4} py="lg">
          <Upload size={30} color="var(--mantine-primary-color-filled)" />
          <Text fw={600}>{t('ここにファイルをドロップ', 'Drop files here')}</Text>
          <Text size="sm" c="dimmed">
            {t('クリックまたは Enter キーでも選べます', 'Or click, or press Enter, to choose them')}
          </Text>
        </Stack>
      </Dropzone>
      {items.length > 0 && (
        <Stack component="ul" gap="xs" p={0} m={0} className="plain-list">
          {items.map((item) => (
            <ItemCard
              key={item.key}
              item={item}
              onRemove={send.isPending ? undefined : () => setItems(items.filter((other) => other !== item))}
              onAgain={
                send.isPending
                  ? undefined
                  : () => replace({ key: item.key, file: item.file, commandId: newCommandId() })
              }
            />
          ))}
        </Stack>
      )}
      <Group justify="flex-end">
        {replacesItself && (
          <Text size="sm" c="red" role="alert">
            {t(
              '置き換えでは最後の 1 件しか残りません。1 件だけ選んでください。',
              'Each file would replace the one before. Choose one only.',
            )}
          </Text>
        )}
        <Button
          leftSection={<Send size={16} />}
          disabled={unsent.length === 0 || replacesItself}
          loading={send.isPending}
          onClick={() => send.mutate()}
        >
          {t('送信する', 'Send')}
        </Button>
      </Group>
    </Stack>
  );
}
