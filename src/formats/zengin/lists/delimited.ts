import type { BankLayout, FieldSpec } from '../layout.js';

/** A bank's CSV of rows alone, with one column for each field of the layout. */
export interface Delimited {
  layout: BankLayout;
  /** The numbers of columns that a row may have. Default: all of them. */
  widths?: number[];
  /** The user of the bank's program chooses the columns: one of these sets of keys must be among them. */
  mapped?: string[][];
}

export function rowsAlone(
  names: Pick<BankLayout, 'id' | 'name'>,
  data: FieldSpec[],
  options?: Omit<Delimited, 'layout'>,
): Delimited {
  const amount = data.some(({ key }) => key === 'amount') ? { sum: ['amount'] } : undefined;
  return { layout: { ...names, namedOnly: true, amount, records: { data } }, ...options };
}
