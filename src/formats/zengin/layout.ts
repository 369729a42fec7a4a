export const RECORD_KINDS = ['header', 'data', 'trailer', 'end'] as const;
export type RecordKind = (typeof RECORD_KINDS)[number];

/** データ区分 */
export const RECORD_TYPES: Record<RecordKind, string> = { header: '1', data: '2', trailer: '8', end: '9' };

/** Compares the value of a field of the same record; for a total, of each data record. Blank is ''. */
export type Condition = { field: string; is: string[] } | { field: string; not: string[] };

/** In a trailer it covers the subfile, in the end record the file. */
export type Total =
  { count: 'data'; where?: Condition } | { count: 'records' | 'headers' } | { sum: string[]; where?: Condition };

/** `name` and `edi` are the two sets of a request. `half-width` is any JIS8 character; `any` includes kanji. */
export type Charset = 'name' | 'edi' | 'half-width' | 'any';

/** `YYMMDD` and `YYMM` are 和暦, without an era mark. */
export type DateForm = 'MMDD' | 'YYMMDD' | 'YYMM' | 'YYYYMMDD' | 'HHMM';

export interface FieldSpec {
  /** The engine itself knows `recordType`, `typeCode` and `codeType` (データ区分, 種別コード, コード区分). */
  key: string;
  /** The 項目名 of the bank's table. */
  label: string;
  /** In bytes. */
  size: number;
  /** `number` and `code` are both N: the value of a code keeps its leading zeros. `text` and `filler` are C. */
  type: 'number' | 'code' | 'text' | 'filler';
  /** What a field of spaces is. Default: an error for N, `ok` for C. A date that may be blank may also be zeros. */
  blank?: 'ok' | 'warning' | 'error';
  /** N only: spaces may stand before or after the digits, and are written there. */
  spaces?: 'before' | 'after';
  /** N only: the digits may stop short of the end. The bank puts zeros before them, and so does the writer. */
  short?: boolean;
  /** A number may start with `-`. */
  signed?: boolean;
  /** The allowed values; '' is blank. */
  values?: string[];
  /** Further values, which only some banks accept: a warning. */
  tolerated?: string[];
  /** Written where a record has no value. Default: the first of `values`, else zeros for N and spaces for C. */
  default?: string;
  /** Default: `name`. */
  charset?: Charset;
  date?: DateForm;
  businessDay?: boolean;
  /** Of several, the first is written and each is accepted. */
  total?: Total | Total[];
  /** A branch belongs to the nearest bank before it in the record. */
  lookUp?: 'bank' | 'branch';
  /** A number that should not be 0: a warning. */
  positive?: boolean;
  /** The bank ignores the field, so nothing is checked. */
  unchecked?: boolean;
  /** Masked in messages, and in every output but the bank's own form. */
  secret?: boolean;
}

/** While the condition holds, `fields` take the place of the neighbouring fields that `replaces` names. */
export interface Variant {
  kind: RecordKind;
  when: Condition;
  replaces: string[];
  fields: FieldSpec[];
}

/** The record being checked. */
export interface RecordView {
  text(key: string): string;
  /** 0 when blank; NaN when it is no number, which has been reported already. */
  number(key: string): number;
  problem(severity: 'error' | 'warning', key: string, cause: string, remedy: string): void;
}

/** Checks that a table cannot state. Made anew for each pass over a file. */
export type Rules = Partial<Record<RecordKind, (record: RecordView) => void>>;

export interface Limits {
  rows?: number;
  /** More rows are a warning. */
  usualRows?: number;
  subfiles?: number;
  bytes?: number;
}

export interface BankLayout {
  /** What `--format` and a file definition call it. */
  id: string;
  name: string;
  /** Bytes of a record without its line end. Absent: the format has no fixed-length form. */
  length?: number;
  /** Only read when named, because its 種別コード belongs to a more usual format. */
  namedOnly?: boolean;
  /** A format of rows alone has only `data`. */
  records: { data: FieldSpec[] } & Partial<Record<RecordKind, FieldSpec[]>>;
  variants?: Variant[];
  /** A header may follow data, and the trailer and the end record are optional. */
  loose?: boolean;
  /** What adds up to a subfile's amount. */
  amount?: { sum: string[]; where?: Condition };
  /** The fields that make two files the same payments. Absent: a second arrival is never held. */
  identity?: { header: string[]; data: string[] };
  /** The most that any documented bank takes. */
  limits?: Limits;
  rules?: () => Rules;
  /** For a format whose widths are a setting: the layout that the start of a file shows. */
  fit?: (head: Buffer) => BankLayout;
}

export type FieldOptions = Omit<FieldSpec, 'key' | 'label' | 'size' | 'type'>;

const maker =
  (type: FieldSpec['type']) =>
  (key: string, label: string, size: number, options?: FieldOptions): FieldSpec => ({
    key,
    label,
    size,
    type,
    ...options,
  });

export const number = maker('number');
export const code = maker('code');
export const text = maker('text');
export const filler = (size: number, key = 'filler'): FieldSpec => maker('filler')(key, 'ダミー', size);
export const recordType = (kind: RecordKind): FieldSpec =>
  code('recordType', 'データ区分', 1, { values: [RECORD_TYPES[kind]] });
export const typeCode = (...values: string[]): FieldSpec => code('typeCode', '種別コード', 2, { values });
export const codeType = (): FieldSpec => code('codeType', 'コード区分', 1, { values: ['0', '1'], tolerated: [''] });

/** The fields of one kind of record, those of its variants included, each key once. */
export function fieldsOf(layout: BankLayout, kind: RecordKind): FieldSpec[] {
  const variants = (layout.variants ?? []).filter((variant) => variant.kind === kind);
  const all = [...(layout.records[kind] ?? []), ...variants.flatMap((variant) => variant.fields)];
  return all.filter((field, index) => all.findIndex((other) => other.key === field.key) === index);
}

export const MASK = '****';

export function maskSecrets<T extends Record<string, string | undefined>>(
  layout: BankLayout,
  kind: RecordKind,
  values: T,
): T {
  const secrets = layout.records[kind]?.filter(({ key, secret }) => secret && values[key]) ?? [];
  return secrets.length === 0 ? values : { ...values, ...Object.fromEntries(secrets.map(({ key }) => [key, MASK])) };
}
