import { UsageError } from '../../platform/errors.js';
import { type BankLayout, type FieldOptions, type Limits, RECORD_KINDS } from './layout.js';
import type { Framing } from './model.js';

/** What one bank's documents say where banks differ. */
export interface BankProfile {
  id: string;
  name: string;
  /** 銀行番号 of the header. */
  code?: string;
  /** Symbols beyond the usual `\｢｣()-/.`, in names. */
  symbols?: string;
  /** Characters that the bank changes as it reads them: a warning. Any other is an error. */
  converts?: RegExp;
  codes?: Framing['code'][];
  newlines?: Framing['newline'][];
  /** It goes by the contract, not by コード区分. */
  ignoresCodeType?: boolean;
  businessDayOnly?: boolean;
  /** By layout, or `*` for every request. */
  limits?: Record<string, Limits>;
  /** By layout, or `*` for every request; then by `kind.key`. */
  fields?: Record<string, Record<string, FieldOptions>>;
}

const only = (...values: string[]): FieldOptions => ({ values, tolerated: [] });
const REQUIRED: FieldOptions = { blank: 'error' };
const CODES_REQUIRED = {
  'header.accountNumber': REQUIRED,
  'data.bankCode': REQUIRED,
  'data.branchCode': REQUIRED,
  'data.newCode': only('0'),
};
const ZEROS: FieldOptions = { ...only('0000'), blank: 'error' };

export const PROFILES: BankProfile[] = [
  {
    id: 'mufg',
    name: '三菱UFJ銀行',
    code: '0005',
    symbols: '*&$,@=%+;',
    converts: /./,
    ignoresCodeType: true,
    limits: {
      '*': { bytes: 24 * 2 ** 20 },
      debit: { rows: 999_999 },
      'local-tax': { rows: 5000, subfiles: 100 },
    },
    fields: {
      '*': { 'header.codeType': only('0', '1', '') },
      transfer: {
        'header.accountType': only('1', '2', '9'),
        'data.clearingHouse': { values: [''], tolerated: ['0000'] },
        'data.accountType': only('1', '2', '4', '9'),
        'data.newCode': only('0'),
        'data.transferType': only('7', ''),
        'data.ediFlag': only('', 'X', 'Y'),
      },
    },
  },
  { id: 'smbc', name: '三井住友銀行', code: '0009', symbols: ',', converts: /[a-zｧ-ｰ･｡､]/, codes: ['jis'] },
  {
    id: 'aeon',
    name: 'イオン銀行',
    code: '0040',
    newlines: ['crlf', 'cr', 'lf'],
    limits: { '*': { rows: 50_000, subfiles: 1 } },
    fields: {
      '*': { ...CODES_REQUIRED, 'header.accountType': only('1'), 'data.clearingHouse': ZEROS },
      transfer: {
        'data.accountType': only('1', '2', '4', '9'),
        'data.transferType': only('0'),
        'data.ediFlag': only('', 'Y'),
      },
      payroll: { 'data.accountType': only('1', '2'), 'data.filler': only('') },
    },
  },
  {
    id: 'gunma',
    name: '群馬銀行',
    code: '0128',
    codes: ['jis'],
    newlines: ['crlf', 'none'],
    businessDayOnly: true,
    fields: {
      debit: { ...CODES_REQUIRED, 'header.accountType': only('1', '2', '9'), 'data.accountType': only('1', '2', '9') },
    },
  },
  {
    id: 'chiba',
    name: '千葉銀行',
    code: '0134',
    newlines: ['crlf', 'none'],
    businessDayOnly: true,
    fields: {
      transfer: {
        ...CODES_REQUIRED,
        'header.accountType': only('1', '2'),
        'data.clearingHouse': ZEROS,
        'data.accountType': only('1', '2', '4'),
        'data.transferType': only('7'),
        'data.ediFlag': only('', 'Y'),
      },
    },
  },
  {
    id: 'shinkin',
    name: '信用金庫',
    codes: ['jis'],
    fields: {
      '*': { 'data.newCode': only('0', '1', '2', '') },
      transfer: {
        'header.accountType': only('1', '2'),
        'data.accountType': only('1', '2', '4', '9'),
        'data.transferType': only('7', '8', ''),
        'data.ediFlag': only('', 'Y'),
      },
      payroll: {
        'header.accountType': only('1', '2'),
        'data.accountType': only('1', '2', '4', '9'),
        'data.filler': only('', '7', '8', '7Y', '8Y', ' Y'),
      },
      debit: { 'header.accountType': only('1', '2', '9', ''), 'data.accountType': only('1', '2', '3') },
    },
  },
];

/** The formats that a customer sends to move money. */
export const REQUESTS = ['transfer', 'payroll', 'debit', 'local-tax'];

export function findProfile(given: string): BankProfile {
  const wanted = given.toLowerCase();
  const found = PROFILES.find(({ id, name, code }) => [id, name.toLowerCase(), code].includes(wanted));
  if (found) return found;
  const known = PROFILES.map(({ id, code }) => (code ? `${id} (${code})` : id)).join(', ');
  throw new UsageError(`There is no profile for the bank "${given}". Leave it out, or use one of ${known}.`);
}

const partFor = <T>(format: string, table?: Record<string, T>): Partial<T> => ({
  ...(REQUESTS.includes(format) && table?.['*']),
  ...table?.[format],
});

export const limitsAt = (profile: BankProfile, format: string): Limits => partFor(format, profile.limits);

/** The layout as this bank has it. */
export function withProfile(layout: BankLayout, profile: BankProfile | undefined): BankLayout {
  if (!profile) return layout;
  const isRequest = REQUESTS.includes(layout.id);
  const changes = partFor(layout.id, profile.fields);
  if (profile.code && (isRequest || layout.id === 'debtor-master'))
    changes['header.bankCode'] = { ...only(profile.code), unchecked: false };
  const records = { ...layout.records };
  for (const kind of RECORD_KINDS) {
    const fields = records[kind]?.map((field) => ({ ...field, ...changes[`${kind}.${field.key}`] }));
    if (fields) records[kind] = fields;
  }
  return { ...layout, records, limits: { ...layout.limits, ...limitsAt(profile, layout.id) } };
}
