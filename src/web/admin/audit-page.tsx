import { Badge, Button } from '@mantine/core';
import { SearchX, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AuditView } from '../../auth/auth.schema.js';
import { api } from '../kit/api.js';
import { DataTable } from '../kit/data-table.js';
import { ChoiceFilter, TextFilter, useFilters } from '../kit/filters.js';
import { formatTime, startOfDay } from '../kit/format.js';
import { t } from '../kit/i18n.js';
import { Empty, Page } from '../kit/page.js';
import { ACTIONS } from './audit-actions.js';

const TITLE = t('監査ログ', 'Audit log');

const TOPICS = {
  login: t('ログイン', 'Logins'),
  access: t('アクセス拒否', 'Refusals'),
  site: t('設定の変更', 'Site changes'),
  password: t('パスワード', 'Passwords'),
  token: t('トークン', 'Tokens'),
  entry: t('明細', 'Entries'),
  request: t('転送要求', 'Requests'),
  terminal: t('端末', 'Terminals'),
};

export function AuditPage(): ReactNode {
  const [{ topic, action, target, search, from, to }, change] = useFilters();
  return (
    <Page
      title={TITLE}
      description={t(
        'ログイン、設定の変更、転送の記録です。新しい順に表示します。',
        'Logins, changes and transfers, newest first.',
      )}
    >
      <DataTable<AuditView>
        name="audit"
        label={TITLE}
        rowKey={({ cursor }) => cursor}
        load={async ({ cursor, limit }) => {
          const period = { since: from && startOfDay(from), until: to && startOfDay(to, 1) };
          const rows = await api.get<AuditView[]>('audit', {
            topic,
            action,
            target,
            search,
            ...period,
            newestFirst: true,
            after: cursor,
            limit: limit + 1,
          });
          return { rows: rows.slice(0, limit), next: rows.length > limit ? rows[limit - 1]!.cursor : null };
        }}
        filters={
          <>
            <TextFilter
              name="search"
              label={t('検索', 'Search')}
              placeholder={t('操作者、対象、詳細', 'Who, target or detail')}
              width={240}
            />
            <ChoiceFilter name="topic" label={t('種類', 'Topic')} choices={TOPICS} />
            <TextFilter name="from" type="date" label={t('開始日', 'From')} />
            <TextFilter name="to" type="date" label={t('終了日', 'To')} />
            {(target ?? action) && (
              <Button
                size="xs"
                variant="light"
                maw={260}
                rightSection={<X size={14} />}
                onClick={() => change({ target: undefined, action: undefined })}
              >
                {target} {action}
              </Button>
            )}
          </>
        }
        columns={[
          { label: t('日時', 'Time'), text: ({ at }) => formatTime(at), width: 160 },
          { label: t('操作者', 'Who'), text: ({ actor }) => actor, wrap: true },
          {
            label: t('操作', 'Action'),
            text: (row) => row.action,
            cell: (row) => (
              <Badge color={row.action.endsWith('.refused') ? 'red' : 'gray'} miw="max-content">
                {ACTIONS[row.action] ?? row.action}
              </Badge>
            ),
          },
          { label: t('対象', 'Target'), text: (row) => row.target, wrap: true },
          { label: t('詳細', 'Detail'), text: ({ detail }) => detail, wrap: true },
        ]}
        empty={
          <Empty
            icon={SearchX}
            title={t('条件に合う記録はありません', 'Nothing fits')}
            hint={t('期間を広げるか、条件を減らしてみてください。', 'Widen the period, or clear a filter.')}
          />
        }
      />
    </Page>
  );
}
