import { Anchor, Code } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { formatTime } from '../kit/format.js';
import { HostText } from '../kit/host-text.js';
import { t } from '../kit/i18n.js';
import type { Column } from '../kit/paging.js';
import { type Label, Status } from './labels.js';

export const withName = (id: string, name: string | null): string => (name ? `${name} (${id})` : id);

export function To({ href, children }: { href: string; children: ReactNode }): ReactNode {
  return (
    <Anchor component={Link} href={href} fz="inherit" fw={500}>
      {children}
    </Anchor>
  );
}

/** A name over its code. */
export function Named({ id, name, href }: { id: string; name: string | null; href?: string }): ReactNode {
  return (
    <div className="named">
      <div title={name ?? id}>{href ? <To href={href}>{name ?? id}</To> : (name ?? id)}</div>
      {name && <small>{id}</small>}
    </div>
  );
}

/** One cell on the screen, and two in the CSV. */
export function namedColumns<Row>(
  label: string,
  read: (row: Row) => { id: string; name: string | null; href?: string },
): Column<Row>[] {
  return [
    { label, text: (row) => read(row).id, cell: (row) => <Named {...read(row)} /> },
    { label: t(`${label}名`, `${label} name`), text: (row) => read(row).name, csvOnly: true },
  ];
}

export function timeColumn<Row>(label: string, read: (row: Row) => string | null): Column<Row> {
  return { label, text: (row) => formatTime(read(row)), cell: (row) => formatTime(read(row)).slice(0, 16) };
}

export function statusColumn<Row>(read: (row: Row) => Label): Column<Row> {
  return { label: t('状態', 'State'), text: (row) => read(row)[0], cell: (row) => <Status label={read(row)} /> };
}

export function messageColumn<Row>(read: (row: Row) => string | null): Column<Row> {
  return {
    label: t('メッセージ', 'Message'),
    wrap: true,
    text: read,
    cell: (row) => <HostText brief>{read(row)}</HostText>,
  };
}

/** Rows without a value are left out. */
export function Facts({ rows, wide }: { rows: [label: string, value: ReactNode][]; wide?: true }): ReactNode {
  return (
    <dl className="facts" data-wide={wide}>
      {rows
        .filter(([, value]) => value === 0 || Boolean(value))
        .map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

export function Output({ text }: { text: string }): ReactNode {
  return (
    <Code block mah={320} tabIndex={0} role="group" aria-label={t('出力', 'Output')}>
      {text}
    </Code>
  );
}
