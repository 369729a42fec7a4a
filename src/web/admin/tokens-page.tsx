import { Button, Modal } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import { KeyRound, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TokenView } from '../../auth/auth.schema.js';
import { api } from '../kit/api.js';
import { confirm } from '../kit/confirm.js';
import { DataTable } from '../kit/data-table.js';
import { formatTime } from '../kit/format.js';
import { t } from '../kit/i18n.js';
import { Empty, Page } from '../kit/page.js';
import { useAction } from '../kit/queries.js';
import { ROLE_NAMES } from '../kit/roles.js';
import { NewToken } from './new-token.js';

const TITLE = t('トークン', 'Tokens');
const CREATE = t('トークンを発行', 'New token');

export function TokensPage(): ReactNode {
  const [opened, { open, close }] = useDisclosure();
  const revoke = useAction((name: string) => api.delete<TokenView>(`tokens/${encodeURIComponent(name)}`), {
    done: ({ name }) => t(`${name} を失効させました`, `${name} is revoked`),
  });
  const askToRevoke = async (name: string): Promise<void> => {
    const question = {
      title: t(`${name} を失効させますか`, `Revoke ${name}?`),
      message: t(
        'このトークンを使うジョブやエージェントは、すぐに接続できなくなります。',
        'The jobs and agents that use it are shut out at once.',
      ),
      action: t('失効させる', 'Revoke'),
    };
    if (await confirm(question)) revoke.mutate(name);
  };
  return (
    <Page
      title={TITLE}
      description={t(
        'コマンド、エージェント、ほかのシステムが API を呼ぶための鍵です。',
        'The keys with which commands, agents and other systems call the API.',
      )}
      actions={
        <Button leftSection={<Plus size={16} />} onClick={open}>
          {CREATE}
        </Button>
      }
    >
      <DataTable<TokenView>
        name="tokens"
        label={TITLE}
        rowKey={({ name }) => name}
        load={async ({ cursor, limit }) => {
          const offset = Number(cursor ?? 0);
          const rows = await api.get<TokenView[]>('tokens', { offset, limit: limit + 1 });
          return { rows: rows.slice(0, limit), next: rows.length > limit ? offset + limit : null };
        }}
        columns={[
          { label: t('トークン名', 'Name'), text: ({ name }) => name },
          { label: t('役割', 'Role'), text: ({ role }) => role && ROLE_NAMES[role] },
          { label: t('ユーザー', 'User'), text: ({ user }) => user },
          { label: t('端末', 'Terminal'), text: ({ terminal }) => terminal },
          { label: t('発行日時', 'Created'), text: ({ createdAt }) => formatTime(createdAt) },
          {
            label: t('操作', 'Action'),
            align: 'right',
            cell: ({ name }) => (
              <Button
                size="compact-xs"
                variant="subtle"
                color="red"
                aria-label={t(`${name} を失効`, `Revoke ${name}`)}
                onClick={() => void askToRevoke(name)}
              >
                {t('失効', 'Revoke')}
              </Button>
            ),
          },
        ]}
        empty={
          <Empty
            icon={KeyRound}
            title={t('トークンはまだありません', 'No tokens yet')}
            hint={t(
              'ほかのマシンでコマンドやエージェントを動かすときに発行します。',
              'Make one to run commands or an agent on another machine.',
            )}
          />
        }
      />
      <Modal opened={opened} onClose={close} title={CREATE} closeOnClickOutside={false}>
        <NewToken onClose={close} />
      </Modal>
    </Page>
  );
}
