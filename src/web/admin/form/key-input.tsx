import { Autocomplete, type AutocompleteProps, type ComboboxItem, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useSuggestions } from './suggestions.js';

const SHOWN = 8;

/** The key of another record, found by its key or its name. */
export function KeyInput({ source, ...input }: AutocompleteProps & { source: string }): ReactNode {
  const names = useSuggestions(source);
  const name = names.get(input.value?.toUpperCase() ?? '');
  return (
    <Autocomplete
      {...input}
      data={[...names.keys()]}
      filter={({ options, search }) =>
        (options as ComboboxItem[])
          .filter(
            ({ value }) =>
              value !== search && `${value} ${names.get(value)}`.toLowerCase().includes(search.toLowerCase()),
          )
          .slice(0, SHOWN)
      }
      renderOption={({ option: { value } }) => `${value}\u3000${names.get(value)}`}
      rightSectionWidth={name ? '50%' : undefined}
      rightSectionPointerEvents="none"
      rightSection={
        name && (
          <Text size="xs" c="dimmed" truncate w="100%" ta="right" pr="xs">
            {name}
          </Text>
        )
      }
    />
  );
}
