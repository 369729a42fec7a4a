import type { ReadOptions, Source } from './model.js';

/** The options of the command that the forms read. */
export interface FormFlags {
  to?: string;
  out?: string;
  newline?: string;
  outCode?: string;
  code?: string;
  columns?: string;
  cutNames?: boolean;
  typeCode?: string;
  clientCode?: string;
  clientName?: string;
  date?: string;
  account?: string;
  edi?: () => Promise<Source>;
  messageId?: string;
  corporateNumber?: string;
  appHeader?: boolean;
  centreCode?: string;
  bankCentreCode?: string;
  businessService?: string;
}

export const flagsOf = (options: ReadOptions): FormFlags => options.flags ?? {};

/** The output is a bank's fixed-length or CSV form, which has no room for a record's `extra`. */
export const dropsExtra = ({ to }: FormFlags): boolean => to !== undefined && !['csv', 'json', 'xml'].includes(to);
