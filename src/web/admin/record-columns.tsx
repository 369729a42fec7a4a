import { Anchor, Text } from '@mantine/core';
import { Link } from 'wouter';
import type { RecordView } from '../../site/record.schema.js';
import type { Column } from '../kit/paging.js';
import { labelOf } from './form/field.js';
import { isFields } from './form/shape.js';
import { recordPath } from './kinds/all.js';
import type { Kind } from './kinds/kind.js';

type Listed = Pick<RecordView, 'key' | 'record'>;

function valueAt(value: unknown, [name, ...rest]: string[]): unknown {
  if (name === undefined) return value;
  if (Array.isArray(value)) return value.map((item) => valueAt(item, [name, ...rest]));
  return isFields(value) ? valueAt(value[name], rest) : undefined;
}

/** The kind's columns, and for the CSV every other field but the secrets. A default is shown in grey. */
export function recordColumns(kind: Kind): Column<Listed>[] {
  const paths = Object.keys(kind.fields);
  const isLeaf = (path: string): boolean => !paths.some((other) => other.startsWith(`${path}.`));
  const others = paths.filter(
    (path) =>
      !kind.columns.includes(path) &&
      !kind.fields[path]!.secret &&
      (isLeaf(path) || path === 'run') &&
      !path.startsWith('run.'),
  );
  return [...kind.columns, ...others].map((path, at) => {
    const texts = kind.fields[path]!;
    const parts = path.split('.');
    const parent = kind.fields[parts.slice(0, -1).join('.')];
    const text = ({ record }: Listed): string => labelOf(texts, valueAt(record, parts));
    return {
      label:
        parent && at >= kind.columns.length
          ? `${parent.label}: ${texts.label}`
          : path === 'rights.file'
            ? parent!.label
            : texts.label,
      csvOnly: at >= kind.columns.length,
      wrap: at > 0 && !texts.choices && !texts.suggest && texts.fallback === undefined,
      text,
      cell: (row) => {
        if (at === 0)
          return (
            <Anchor component={Link} href={recordPath(kind, row.key)} size="sm" fw={600}>
              {text(row) || row.key}
            </Anchor>
          );
        const siblings = valueAt(row.record, parts.slice(0, -1));
        const byDefault =
          valueAt(row.record, parts) === undefined &&
          isFields(siblings) &&
          (!texts.when || texts.when(siblings, row.record));
        return (
          <Text size="sm" c={byDefault ? 'dimmed' : undefined} lineClamp={3}>
            {byDefault ? labelOf(texts, texts.fallback) : text(row)}
          </Text>
        );
      },
    };
  });
}
