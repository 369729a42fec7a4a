import { file } from './file-spec.js';
import { ID_LENGTH, parseId } from './identifiers.js';
import { COMMON, kind, range } from './shared-parameters.js';
import { choice, field, type Parameter, yesNo } from './values.js';

const pattern = (name: string, help: string): Parameter =>
  field(name, 'pattern', help, (text) => parseId(text, ID_LENGTH, true));

const ENTRIES = {
  WXKB: { ...kind, help: 'FM, FM1: only data files, or only reports' },
  FLID: pattern('fileId', 'FM, FM1: only these file IDs; * stands for any characters'),
  AKSCD: pattern('destination', 'FM, FM1: only these destinations'),
  HKSCD: pattern('origin', 'FM, FM1: only these origins'),
  GMODE: { ...range, help: 'FM, FM1: pending entries, or done ones too (default)' },
};

/** The parameters that belong to each TYPE. */
export const LISTING_PARAMETERS = {
  KS: {
    KSCD: pattern('code', 'KS: only these subscribers'),
    KSKB: choice(
      'subscriberKind',
      { T: 'terminal', H: 'host', '*': 'shared' },
      'KS: only terminal, host or shared ones',
    ),
  },
  FM: ENTRIES,
  FM1: ENTRIES,
  WS: {
    TRMID: pattern('id', 'WS: only these terminals'),
    CPRT: yesNo('withPrinters', 'WS: add the printers that each controls'),
  },
};
export type ListingType = keyof typeof LISTING_PARAMETERS;

export const LIST = {
  TYPE: choice(
    'type',
    { KS: 'KS', FM: 'FM', FM1: 'FM1', WS: 'WS' },
    'subscribers, entries by file ID, entries by destination, or terminals',
  ),
  PRFILE: file('outputFile', 'the file to write (default: standard output)'),
  FORMAT: choice(
    'format',
    { 'TEXT|REPORT': 'text', CSV: 'csv', JSON: 'json' },
    'a report that lset takes (default), CSV or JSON',
  ),
  ...LISTING_PARAMETERS.KS,
  ...ENTRIES,
  ...LISTING_PARAMETERS.WS,
  ...COMMON,
};
