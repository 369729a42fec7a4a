import { NativeSelect, TextInput } from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import { useSearchParams } from 'wouter';
import { t } from './i18n.js';

export type Filters = Partial<Record<string, string>>;

/** The query of the page's URL. A change of it leads back to a list's first page. */
export function useFilters(): [Filters, (changes: Filters) => void] {
  const [search, setSearch] = useSearchParams();
  const change = (changes: Filters): void => {
    const all: Filters = { ...Object.fromEntries(new URLSearchParams(location.search)), cursor: undefined, ...changes };
    setSearch(
      Object.entries(all).filter((pair): pair is [string, string] => Boolean(pair[1])),
      { replace: true },
    );
  };
  return [Object.fromEntries(search), change];
}

interface FilterProps {
  /** Its name in the URL. */
  name: string;
  label: string;
  width?: number;
}

export function TextFilter({
  name,
  label,
  width = 150,
  ...input
}: FilterProps & { placeholder?: string; type?: 'search' | 'date' }): ReactNode {
  const [filters, change] = useFilters();
  const [typed, setTyped] = useState<string>();
  const commit = useDebouncedCallback((text: string) => change({ [name]: text.trim() }), 300);
  return (
    <TextInput
      type="search"
      {...input}
      size="xs"
      w={width}
      label={label}
      value={typed ?? filters[name] ?? ''}
      onChange={({ currentTarget: { value } }) => {
        setTyped(value);
        commit(value);
      }}
      onBlur={() => {
        commit.flush();
        setTyped(undefined);
      }}
    />
  );
}

/** `choices` holds the label of each value. */
export function ChoiceFilter({
  name,
  label,
  width = 150,
  choices,
  all = t('すべて', 'All'),
}: FilterProps & { choices: Record<string, string>; all?: string }): ReactNode {
  const [filters, change] = useFilters();
  const chosen = filters[name] ?? '';
  const labels = Object.entries({ ...(chosen && !(chosen in choices) && { [chosen]: chosen }), ...choices });
  return (
    <NativeSelect
      size="xs"
      w={width}
      label={label}
      value={chosen}
      data={[{ value: '', label: all }, ...labels.map(([value, text]) => ({ value, label: text }))]}
      onChange={(event) => change({ [name]: event.currentTarget.value })}
    />
  );
}
