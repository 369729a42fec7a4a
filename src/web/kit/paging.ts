import type { ReactNode } from 'react';

export interface Column<Row> {
  label: string;
  /** The cell in the CSV, and on the screen unless `cell` draws it. Without it the column is not exported. */
  text?: (row: Row) => string | number | null | undefined;
  cell?: (row: Row) => ReactNode;
  csvOnly?: boolean;
  align?: 'right';
  /** Long text may take several lines. */
  wrap?: boolean;
  width?: number;
}

export interface PageOf<Row> {
  rows: Row[];
  /** The cursor of the next page, if there is one. */
  next?: string | number | null;
  total?: number;
}

export type LoadPage<Row> = (page: { cursor: string | undefined; limit: number }) => Promise<PageOf<Row>>;
