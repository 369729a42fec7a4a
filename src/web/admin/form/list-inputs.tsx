import { ActionIcon, Box, Button, Checkbox, Group, NativeSelect, Stack, Text, TextInput } from '@mantine/core';
import { useInputState } from '@mantine/hooks';
import { ArrowDown, ArrowUp, Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Fields } from '../../../site/record.schema.js';
import { t } from '../../kit/i18n.js';
import type { InputProps } from './context.js';
import { labelOf } from './field.js';
import { type Shape, shapeFor } from './shape.js';
import { ValueInput } from './value-input.js';

const quiet = { variant: 'subtle', color: 'gray', size: 36 };

export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

export function AddButton({ children, onClick }: { children: string; onClick: () => void }): ReactNode {
  return (
    <Button variant="light" size="xs" my={3} leftSection={<Plus size={14} />} onClick={onClick}>
      {children}
    </Button>
  );
}

function RemoveButton({ name, onClick }: { name: string; onClick: () => void }): ReactNode {
  return (
    <ActionIcon {...quiet} aria-label={t(`${name} を外す`, `Remove ${name}`)} onClick={onClick}>
      <X size={16} />
    </ActionIcon>
  );
}

export function MoveButtons<Item>({
  items,
  at,
  name,
  onChange,
}: {
  items: Item[];
  at: number;
  name: string;
  onChange: (items: Item[]) => void;
}): ReactNode {
  const move = (to: number): void => onChange(items.toSpliced(at, 1).toSpliced(to, 0, items[at]!));
  return (
    <>
      <ActionIcon
        {...quiet}
        aria-label={t(`${name} を上へ`, `Move ${name} up`)}
        disabled={at === 0}
        onClick={() => move(at - 1)}
      >
        <ArrowUp size={16} />
      </ActionIcon>
      <ActionIcon
        {...quiet}
        aria-label={t(`${name} を下へ`, `Move ${name} down`)}
        disabled={at === items.length - 1}
        onClick={() => move(at + 1)}
      >
        <ArrowDown size={16} />
      </ActionIcon>
    </>
  );
}

/** Moves or removes one item of a list. */
export function ItemButtons({
  value,
  onChange,
  at,
  name,
}: Pick<InputProps, 'value' | 'onChange'> & { at: number; name: string }): ReactNode {
  const items = listOf(value);
  const others = items.toSpliced(at, 1);
  return (
    <Group gap={0} wrap="nowrap">
      {items.length > 1 && <MoveButtons items={items} at={at} name={name} onChange={onChange} />}
      <RemoveButton name={name} onClick={() => onChange(others.length > 0 ? others : undefined)} />
    </Group>
  );
}

export function ValueList({ shape, path, texts, value, onChange }: InputProps): ReactNode {
  const items = listOf(value);
  return (
    <Stack gap={4} align="flex-start">
      {items.map((item, at) => (
        <Group key={at} gap={2} wrap="nowrap" align="flex-start" w="100%">
          <Box flex={1}>
            <ValueInput
              shape={shape.items as Shape}
              path={[...path, at]}
              texts={texts}
              label={`${texts.label} ${at + 1}`}
              value={item}
              onChange={(next) => onChange(items.with(at, next ?? ''))}
            />
          </Box>
          <ItemButtons value={value} onChange={onChange} at={at} name={`${texts.label} ${at + 1}`} />
        </Group>
      ))}
      <AddButton onClick={() => onChange([...items, ''])}>{t('追加', 'Add')}</AddButton>
    </Stack>
  );
}

/** No tick is a value too: a calendar without a weekend is not one with the default weekend. */
export function ChoiceList({ texts, value, onChange, choices }: InputProps & { choices: string[] }): ReactNode {
  const ticked = listOf(value ?? texts.fallback) as string[];
  const toggle = (choice: string, on: boolean): void =>
    onChange(on ? [...ticked, choice] : ticked.filter((other) => other !== choice));
  return (
    <Group gap="6px 18px" py={8}>
      {[...new Set([...choices, ...ticked])].map((choice) => (
        <Checkbox
          key={choice}
          styles={{ label: { paddingInlineStart: 5 } }}
          size="xs"
          label={labelOf(texts, choice)}
          checked={ticked.includes(choice)}
          onChange={(event) => toggle(choice, event.currentTarget.checked)}
        />
      ))}
    </Group>
  );
}

export function TupleInput({ shape, path, texts, value, onChange }: InputProps): ReactNode {
  const items = shape.prefixItems!.map((_, at) => listOf(value)[at] ?? '');
  const change = (next: unknown[]): void => onChange(next.some((item) => item !== '') ? next : undefined);
  return (
    <Group grow gap="xs" align="flex-start">
      {shape.prefixItems!.map((part, at) => (
        <ValueInput
          key={at}
          shape={part}
          path={[...path, at]}
          texts={texts}
          label={`${texts.label} ${at + 1}`}
          value={items[at]}
          onChange={(next) => change(items.with(at, next ?? ''))}
        />
      ))}
    </Group>
  );
}

/** Values under keys that the user chooses. */
export function MapInput({ shape, path, texts, value, onChange }: InputProps): ReactNode {
  const map = (value ?? {}) as Fields;
  const values = shape.additionalProperties as Shape;
  // An option may be `true`, for a name without a value.
  const blank = values.anyOf ? true : '';
  const keys = shape.propertyNames?.enum?.map(String);
  const [fresh, setFresh] = useInputState('');
  const remove = (key: string): void => {
    const rest = Object.entries(map).filter(([other]) => other !== key);
    onChange(rest.length > 0 ? Object.fromEntries(rest) : undefined);
  };
  const add = (): void => {
    if (fresh) onChange({ ...map, [fresh]: map[fresh] ?? blank });
    setFresh('');
  };
  const keyInput = { w: 130, 'aria-label': t('キー', 'Key'), value: fresh, onChange: setFresh };
  return (
    <Stack gap={4}>
      {Object.entries(map).map(([key, item]) => (
        <Group key={key} gap="xs" wrap="nowrap">
          <Text size="sm">{key}</Text>
          <Box flex={1}>
            <ValueInput
              shape={shapeFor(values, '')}
              path={[...path, key]}
              texts={texts}
              label={`${texts.label} ${key}`}
              value={item === true ? '' : item}
              onChange={(next) => onChange({ ...map, [key]: next ?? blank })}
            />
          </Box>
          <RemoveButton name={key} onClick={() => remove(key)} />
        </Group>
      ))}
      <Group gap="xs">
        {keys ? (
          <NativeSelect {...keyInput} data={['', ...keys]} />
        ) : (
          <TextInput {...keyInput} placeholder={t('キー', 'Key')} />
        )}
        <AddButton onClick={add}>{t('追加', 'Add')}</AddButton>
      </Group>
    </Stack>
  );
}
