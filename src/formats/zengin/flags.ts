import { UsageError } from '../../platform/errors.js';
import type { Framing, ReadOptions, Source } from './model.js';

/** The options of the command that the forms read. */
export interface FormFlags {
  to?: string;
  out?: string;
  newline?: Framing['newline'];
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

export const LINE_ENDS = { crlf: '\r\n', lf: '\n', cr: '\r', none: '' };

export const flagsOf = (options: ReadOptions): FormFlags => options.flags ?? {};

/** The output is a bank's fixed-length or CSV form, which has no room for a record's `extra`. */
export const dropsExtra = ({ to }: FormFlags): boolean => to !== undefined && !['csv', 'json', 'xml'].includes(to);

const LIST_FLAGS = ['typeCode', 'clientCode', 'clientName', 'date', 'account', 'cutNames'] as const;
const XML_FLAGS = [
  'edi',
  'messageId',
  'corporateNumber',
  'appHeader',
  'centreCode',
  'bankCentreCode',
  'businessService',
] as const;

function refuse(flags: FormFlags, names: readonly (keyof FormFlags)[], reason: string): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (given) throw new UsageError(`--${given.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)} ${reason}`);
}

/** Someone who gives `--date` must not be left thinking that the file has that date. */
export function refuseListOptions(options: ReadOptions, { takesColumns = false } = {}): void {
  const names = takesColumns ? LIST_FLAGS : [...LIST_FLAGS, 'columns' as const];
  refuse(flagsOf(options), names, 'has no effect on a file of this form, which is read as it is. Leave it out.');
}

export function refuseXmlOptions(flags: FormFlags): void {
  if (flags.to?.toLowerCase() !== 'xml') refuse(flags, XML_FLAGS, 'needs --to xml.');
}
