import { Button } from '@mantine/core';
import { Plus, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { RecordPage, RecordView } from '../../site/record.schema.js';
import { api } from '../kit/api.js';
import { DataTable } from '../kit/data-table.js';
import { TextFilter, useFilters } from '../kit/filters.js';
import { t } from '../kit/i18n.js';
import { Empty, Page } from '../kit/page.js';
import type { Column } from '../kit/paging.js';
import { listPath } from './kinds/all.js';
import type { Kind } from './kinds/kind.js';
import { recordColumns } from './record-columns.js';

export interface ListProps {
  kind: Kind;
  moreColumns?: Column<RecordView>[];
  actions?: ReactNode;
  /** Drawn above the list. */
  children?: ReactNode;
}

export function RecordList({ kind, moreColumns = [], actions, children }: ListProps): ReactNode {
  const [{ search }] = useFilters();
  return (
    <Page
      title={kind.title}
      description={kind.description}
      actions={
        <>
          {actions}
          <Button component={Link} href={`${listPath(kind)}/new`} leftSection={<Plus size={16} />}>
            {t('新規登録', 'New')}
          </Button>
        </>
      }
    >
      {children}
      <DataTable<RecordView>
        name={kind.name}
        label={kind.title}
        columns={[...recordColumns(kind), ...moreColumns]}
        rowKey={({ key }) => key}
        load={async ({ cursor, limit }) => {
          const offset = Number(cursor ?? 0);
          const { items, total } = await api.get<RecordPage>(`site/sections/${kind.section}`, {
            search,
            printers: kind.printers,
            offset,
            limit,
          });
          return { rows: items, total, next: offset + limit < total ? offset + limit : null };
        }}
        filters={
          <TextFilter
            name="search"
            label={t('検索', 'Search')}
            placeholder={t('ID、名称、設定値', 'ID, name or value')}
            width={280}
          />
        }
        empty={
          search ? (
            <Empty
              icon={SearchX}
              title={t('条件に合うものはありません', 'Nothing fits')}
              hint={t('検索する語を減らしてみてください。', 'Try fewer words.')}
            />
          ) : (
            <Empty
              title={t(`${kind.title}はまだありません`, `No ${kind.title.toLowerCase()} yet`)}
              hint={t(
                `「新規登録」で追加するか、サイトファイルの ${kind.section} に書いて zashiki apply を実行します。`,
                `Choose New, or list them under ${kind.section} in a site file and run zashiki apply.`,
              )}
            />
          )
        }
      />
    </Page>
  );
}
