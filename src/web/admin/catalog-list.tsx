import { Button, Group, NativeSelect, Stack, Text } from '@mantine/core';
import { Route } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { CatalogMatch } from '../../site/record.schema.js';
import { Rows } from '../kit/data-table.js';
import { type Filters, useFilters } from '../kit/filters.js';
import { t } from '../kit/i18n.js';
import { Panel } from '../kit/page.js';
import { useApi } from '../kit/queries.js';
import { KeyInput } from './form/key-input.js';
import { ProblemList } from './form/problem-list.js';
import { directionChoices } from './kinds/common.js';
import { recordColumns } from './record-columns.js';
import { type ListProps, RecordList } from './record-list.js';

const TITLE = t('どの行が使われる？', 'Which row would apply?');

/** The question is in the URL, so an answer can be linked to. */
function CatalogTrial({ kind }: ListProps): ReactNode {
  const [{ direction = 'deliver', file, terminal, subscriber, party }, change] = useFilters();
  const asked = { direction, file, terminal, subscriber, party };
  const [typed, setTyped] = useState<Filters>(asked);
  const { data, error } = useApi<CatalogMatch>('site/catalog-match', asked, { enabled: Boolean(file && terminal) });
  const delivers = typed.direction === 'deliver';
  const input = (name: string, source: string, label: string, placeholder?: string): ReactNode => (
    <KeyInput
      size="xs"
      w={190}
      {...{ source, label, placeholder }}
      required={!placeholder}
      withAsterisk={false}
      value={typed[name] ?? ''}
      onChange={(value) => setTyped({ ...typed, [name]: value })}
    />
  );
  return (
    <Panel title={TITLE}>
      <Stack gap="sm">
        <Group
          component="form"
          gap="xs"
          align="flex-end"
          onSubmit={(event) => {
            event.preventDefault();
            change(typed);
          }}
        >
          <NativeSelect
            size="xs"
            label={t('方向', 'Direction')}
            data={Object.entries(directionChoices).map(([value, label]) => ({ value, label }))}
            value={typed.direction}
            onChange={(event) => setTyped({ ...typed, direction: event.currentTarget.value })}
          />
          {input('file', 'files', t('ファイルID', 'File ID'))}
          {input('terminal', 'terminals', t('端末', 'Terminal'))}
          {input('subscriber', 'subscribers', t('端末側の加入者', "Terminal's subscriber"), t('基本所属', 'Its home'))}
          {delivers
            ? input('party', 'subscribers', t('発生源', 'Origin'), t('すべて', 'All'))
            : input('party', 'subscribers', t('宛先', 'Destination'), 'AZSYSTEM')}
          <Button type="submit" size="xs">
            {t('調べる', 'Find')}
          </Button>
        </Group>
        <ProblemList error={error} texts={kind.fields} />
        <div role="status">
          {data?.row && (
            <Rows label={TITLE} columns={recordColumns(kind)} rows={[data.row]} rowKey={({ key }) => key} />
          )}
          {data?.row === null && (
            <Text size="sm">
              {t(
                '合う行はありません。既定のパラメーターで転送します。',
                'No row fits. The transfer would use the defaults.',
              )}
            </Text>
          )}
        </div>
      </Stack>
    </Panel>
  );
}

export function CatalogList({ kind }: ListProps): ReactNode {
  const [{ file }] = useFilters();
  const [opened, setOpened] = useState(file !== undefined);
  return (
    <RecordList
      kind={kind}
      actions={
        <Button
          variant="default"
          leftSection={<Route size={16} />}
          aria-expanded={opened}
          onClick={() => setOpened(!opened)}
        >
          {TITLE}
        </Button>
      }
    >
      {opened && <CatalogTrial kind={kind} />}
    </RecordList>
  );
}
