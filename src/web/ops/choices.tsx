import { Select } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Choices } from '../../console/search.schema.js';
import { TextFilter, useFilters } from '../kit/filters.js';
import { t } from '../kit/i18n.js';
import { useApi } from '../kit/queries.js';
import { withName } from './cells.js';

export const useChoices = (): Choices =>
  useApi<Choices>('choices').data ?? { files: [], subscribers: [], terminals: [] };

export const optionsOf = (items: { id: string; name: string | null }[]): { value: string; label: string }[] =>
  [...new Map(items.map(({ id, name }) => [id, withName(id, name)]))].map(([value, label]) => ({ value, label }));

/** A filter that finds a file, subscriber or terminal by its name or its code. */
export function NameFilter({ name, label, among }: { name: string; label: string; among: keyof Choices }): ReactNode {
  const [filters, change] = useFilters();
  const chosen = filters[name]?.toUpperCase();
  const items = useChoices()[among];
  return (
    <Select
      size="xs"
      w={156}
      searchable
      clearable
      limit={100}
      label={label}
      placeholder={t('すべて', 'All')}
      nothingFoundMessage={t('該当なし', 'No match')}
      comboboxProps={{ width: 280, position: 'bottom-start' }}
      data={optionsOf(
        chosen && !items.some(({ id }) => id === chosen) ? [{ id: chosen, name: null }, ...items] : items,
      )}
      value={chosen ?? null}
      onChange={(value) => change({ [name]: value ?? undefined })}
    />
  );
}

export function PeriodFilter(): ReactNode {
  return (
    <>
      <TextFilter name="from" type="date" width={124} label={t('開始日', 'From')} />
      <TextFilter name="to" type="date" width={124} label={t('終了日', 'To')} />
    </>
  );
}
