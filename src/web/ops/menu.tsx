import { Button, Group, Paper, SimpleGrid, Stack, Text } from '@mantine/core';
import { Download, LayoutGrid, Upload } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Desk, OwnMenu } from '../../console/desk.schema.js';
import { withQuery } from '../kit/api.js';
import { Loaded } from '../kit/failure.js';
import { t } from '../kit/i18n.js';
import { Empty, Page } from '../kit/page.js';
import { useApi } from '../kit/queries.js';
import { useDownload } from './download.js';
import { Status } from './labels.js';
import { formatBounded } from './lists.js';

type Item = OwnMenu['items'][number];

function DownloadItem({ file: fileId, origin, subscriber: destination }: Item): ReactNode {
  const download = useDownload();
  const groups = (useApi<Desk>('me/desk', undefined, { live: true }).data?.pending ?? []).filter(
    (group) => group.fileId === fileId && group.destination === destination,
  );
  const pending = groups.reduce((sum, group) => sum + group.entries, 0);
  const icon = <Download size={16} />;
  // Where the file's unit asks for a choice, the inbox offers it.
  const needsChoice = groups.some((group) => !group.joinable || (group.origin && !origin));
  return (
    <>
      {pending > 0 && !origin && (
        <Status label={[t(`未受信 ${formatBounded(pending)} 件`, `${formatBounded(pending)} pending`), 'indigo']} />
      )}
      {needsChoice ? (
        <Button component={Link} href={withQuery('/inbox', { fileId, state: 'open' })} leftSection={icon}>
          {t('選んで受信', 'Choose')}
        </Button>
      ) : (
        <Button
          leftSection={icon}
          loading={download.isPending}
          onClick={() => download.mutate({ fileId, origin, destination })}
        >
          {t('受信', 'Download')}
        </Button>
      )}
    </>
  );
}

function Card({ item }: { item: Item }): ReactNode {
  const upload = withQuery('/upload', { fileId: item.file, destination: item.destination, origin: item.subscriber });
  return (
    <Paper withBorder p="md" role="group" aria-label={item.label}>
      <Stack gap={4} h="100%">
        <Text fw={700}>{item.label}</Text>
        <Text size="sm" c="dimmed" flex={1}>
          {item.note ?? item.file}
        </Text>
        <Group justify="flex-end" gap="xs" mt="xs">
          {item.direction === 'deliver' ? (
            <DownloadItem {...item} />
          ) : (
            <Button component={Link} href={upload} variant="light" leftSection={<Upload size={16} />}>
              {t('送信', 'Upload')}
            </Button>
          )}
        </Group>
      </Stack>
    </Paper>
  );
}

export default function TransferMenu(): ReactNode {
  const menu = useApi<OwnMenu>('me/menu');
  return (
    <Page
      title={menu.data?.title ?? t('転送メニュー', 'Transfer menu')}
      description={t('いつもの送受信を、カタログの設定で行います。', 'Your usual transfers, by the catalog.')}
    >
      <Loaded query={menu}>
        {({ items }) =>
          items.length > 0 ? (
            <SimpleGrid cols={{ base: 1, sm: 2, lg: 3 }}>
              {items.map((item, index) => (
                <Card key={index} item={item} />
              ))}
            </SimpleGrid>
          ) : (
            <Empty
              icon={LayoutGrid}
              title={t('この端末のメニューはありません', 'This terminal has no menu')}
              hint={t(
                '管理者が加入者または端末ごとに登録します。メニューがなくても「受信ファイル」と「ファイル送信」は使えます。',
                'An admin sets one for a subscriber or a terminal. Inbox and Upload work without it.',
              )}
            />
          )
        }
      </Loaded>
    </Page>
  );
}
