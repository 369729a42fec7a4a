import { Grid, NativeSelect, Stack, Text, TextInput } from '@mantine/core';
import { Lock, Upload as UploadIcon } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { StoreCommand } from '../../batch/command.schema.js';
import type { Desk, UploadForm } from '../../console/desk.schema.js';
import { CODES } from '../../formats/text/codes.js';
import { Loaded } from '../kit/failure.js';
import { useFilters } from '../kit/filters.js';
import { t } from '../kit/i18n.js';
import { Empty, Page, Panel } from '../kit/page.js';
import { useApi } from '../kit/queries.js';
import { optionsOf } from './choices.js';
import { UploadFiles } from './upload-files.js';

type Settings = Pick<StoreCommand, 'code' | 'creation' | 'comment'>;

const CREATIONS = [
  { value: 'append', label: t('追加する', 'Add to them') },
  { value: 'erase-done', label: t('処理済のものだけ置き換える', 'Replace those that were taken') },
  { value: 'replace', label: t('すべて置き換える', 'Replace them all') },
];

function Fields({
  form,
  given,
  onChange,
}: {
  form: UploadForm;
  given: Settings;
  onChange: (given: Settings) => void;
}): ReactNode {
  const preset = { code: form.code, creation: 'append', comment: '', ...form.params } as Required<Settings>;
  const field = (name: keyof Settings, label: string, help: string): object => ({
    label,
    value: given[name] ?? preset[name],
    onChange: ({ currentTarget }: { currentTarget: { value: string } }) =>
      onChange({ ...given, [name]: currentTarget.value }),
    ...(form.locked.includes(name)
      ? {
          disabled: true,
          className: 'locked',
          rightSection: <Lock size={14} />,
          description: t('カタログで固定されています。', 'The catalog locks this.'),
        }
      : { description: help }),
  });
  return (
    <>
      <NativeSelect
        data={CODES}
        {...field(
          'code',
          t('文字コード', 'Code'),
          t('送るファイルの文字コードです。', 'The code in which your file is written.'),
        )}
      />
      <NativeSelect
        data={CREATIONS}
        {...field(
          'creation',
          t('以前に送った分', 'Earlier uploads'),
          t('置き換えると、ホストが未処理の分も抹消されます。', 'Replacing erases them, taken or not.'),
        )}
      />
      <TextInput
        maxLength={200}
        {...field(
          'comment',
          t('コメント', 'Comment'),
          t('明細の一覧に表示されます。', 'Shown in the lists of entries.'),
        )}
      />
    </>
  );
}

function Form({ uploads }: Desk): ReactNode {
  const [filters, change] = useFilters();
  const sorted = uploads.toSorted((a, b) => Number(b.inCatalog) - Number(a.inCatalog));
  const fileId = filters.fileId?.toUpperCase() ?? (uploads.length === 1 ? uploads[0]!.id : '');
  const file = uploads.find(({ id }) => id === fileId);
  const key = {
    fileId,
    destination: filters.destination?.toUpperCase() ?? file?.destinations[0]?.id,
    origin: filters.origin?.toUpperCase() ?? file?.origins[0]?.id,
  };
  const form = useApi<UploadForm>('me/upload-form', key, { enabled: fileId !== '' });
  // What was typed for one transfer must not carry over to another.
  const transfer = JSON.stringify(key);
  const [typed, setTyped] = useState<Record<string, Settings>>({});
  const given = typed[transfer] ?? {};
  const choice = (name: 'destination' | 'origin', items: { id: string; name: string | null }[]): object => ({
    value: key[name],
    data: optionsOf(items.some(({ id }) => id === key[name]) ? items : [{ id: key[name]!, name: null }, ...items]),
    onChange: ({ currentTarget }: { currentTarget: { value: string } }) => change({ [name]: currentTarget.value }),
  });
  return (
    <Grid>
      <Grid.Col span={{ base: 12, md: 5 }}>
        <Panel title={t('1. 送信の内容', '1. The transfer')}>
          <Stack gap="xs">
            <NativeSelect
              label={t('ファイルの種類', 'File')}
              description={t('選ぶと、カタログの設定が入ります。', 'The catalog fills in the rest.')}
              value={fileId}
              data={[{ value: '', label: t('選んでください', 'Choose one') }, ...optionsOf(sorted)]}
              onChange={({ currentTarget }) =>
                change({ fileId: currentTarget.value, destination: undefined, origin: undefined })
              }
            />
            {file && (
              <NativeSelect
                label={t('宛先', 'Destination')}
                description={t('ファイルを受け取る加入者です。', 'The subscriber who receives it.')}
                {...choice('destination', file.destinations)}
              />
            )}
            {file && file.origins.length > 1 && (
              <NativeSelect
                label={t('発生源', 'Origin')}
                description={t('どの加入者として送るかを選びます。', 'The subscriber as whom you send it.')}
                {...choice('origin', file.origins)}
              />
            )}
            {fileId && (
              <Loaded query={form}>
                {(data) => (
                  <Fields form={data} given={given} onChange={(next) => setTyped({ ...typed, [transfer]: next })} />
                )}
              </Loaded>
            )}
          </Stack>
        </Panel>
      </Grid.Col>
      <Grid.Col span={{ base: 12, md: 7 }}>
        <Panel title={t('2. 送るファイル', '2. Your files')}>
          {form.data ? (
            <UploadFiles
              key={transfer}
              command={{ ...key, creation: form.data.params.creation as Settings['creation'], ...given }}
            />
          ) : (
            <Text size="sm" c="dimmed">
              {t('先にファイルの種類を選んでください。', 'Choose the file first.')}
            </Text>
          )}
        </Panel>
      </Grid.Col>
    </Grid>
  );
}

export default function Upload(): ReactNode {
  return (
    <Page
      title={t('ファイル送信', 'Upload')}
      description={t('この端末からホストへファイルを送ります。', 'Send files from this terminal to the host.')}
    >
      <Loaded query={useApi<Desk>('me/desk')}>
        {(desk) =>
          desk.uploads.length > 0 ? (
            <Form {...desk} />
          ) : (
            <Empty
              icon={UploadIcon}
              title={t('送信できるファイルがありません', 'There is no file that you may send')}
              hint={t(
                '管理者にファイル定義かアクセス権の登録を依頼してください。',
                'Ask an admin for a file definition, or for the right to one.',
              )}
            />
          )
        }
      </Loaded>
    </Page>
  );
}
