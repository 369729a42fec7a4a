import type { BankLayout, RecordKind } from './layout.js';

export interface BankRecord {
  kind: RecordKind;
  /**
   * By field key. Text has no trailing spaces, a number no leading zeros, and a blank field is ''. An absent value is
   * written as the field's default, or computed if it is a total. A short code gets its leading zeros back.
   */
  values: Record<string, string | undefined>;
  /** Where a person finds it, if the file is not fixed-length: `line 3`. */
  place?: string;
  /** What the source says and the layout has no field for. CSV and JSON output keep it. */
  extra?: Record<string, unknown>;
}

export interface BankProblem {
  severity: 'error' | 'warning';
  /** From 1. */
  record: number;
  /** In the record, from 1; null where the file is not fixed-length. */
  byte: number | null;
  /** The 項目名; null when it is about a whole record or the file. */
  field: string | null;
  /** The cause, then the remedy. */
  message: string;
  remedy: string;
  place?: string;
}

export interface Finding {
  severity: BankProblem['severity'];
  /** Default: the record that the reader yields next. */
  record?: number;
  byte?: number;
  field?: string;
  place?: string;
  /** Whole sentences. */
  cause: string;
  remedy: string;
}

export type Report = (finding: Finding) => void;

export interface Subfile {
  /** Data records. */
  count: number;
  amount: number;
  header: Record<string, string>;
  /** What the trailer should say, by its keys. */
  totals: Record<string, number>;
  /** What it does say. */
  trailer?: Record<string, string>;
}

export const BANK_CODES = ['jis', 'ebcdic'] as const;
export const BANK_NEWLINES = ['crlf', 'lf', 'cr', 'none'] as const;

/** How the records of a fixed-length file are laid down. */
export interface Framing {
  code: (typeof BANK_CODES)[number];
  newline: (typeof BANK_NEWLINES)[number];
  /** The bytes of a line end as found, in hex: EBCDIC has several. */
  lineEnd?: string;
  /** Default: the last record has a line end like the others. */
  lastNewline?: boolean;
  /** The file ends in 0x1A. */
  eof?: boolean;
}

export interface CheckResult {
  valid: boolean;
  /** The layout's ID; null if the file is no bank file. */
  format: string | null;
  name: string | null;
  /** Of a fixed-length file. */
  framing?: Framing;
  records: number;
  subfiles: Subfile[];
  errors: number;
  warnings: number;
  /** Up to `MAX_PROBLEMS` of each severity, in the order of the file. */
  problems: BankProblem[];
}

/** A file that can be read any number of times. */
export interface Source {
  name: string;
  chunks(): AsyncIterable<Buffer>;
  /** Quicker, where there is one: each chunk is overwritten by the next. */
  glimpses?(): Iterable<Buffer>;
}

export interface ReadOptions {
  /** `--format`, as typed: a layout, or something that an input form knows. */
  format?: string;
  /** `--bank` */
  bank?: string;
  /** YYYY-MM-DD: the day against which dates without a year or an era are read. */
  today: string;
  /** The site's own. */
  layouts?: BankLayout[];
  /** All options of the command, for the forms that add their own. */
  flags?: Record<string, unknown>;
}

/** A file that is not fixed-length, as records. The engine checks their fields, order and totals. */
export interface Reading {
  layout: BankLayout;
  /** `computed`: the source has no trailer or end record, and the engine adds them. */
  totals: 'given' | 'computed';
  /** Called once for each pass. A `DataError` ends the pass and becomes a problem. */
  records(report: Report): AsyncIterable<BankRecord>;
}

export interface InputForm {
  /** `head` is the first 64 KiB. Undefined: the file is not of this form, or `options.format` names another. */
  open(source: Source, head: Buffer, options: ReadOptions): Promise<Reading | undefined>;
}

/** A file that has been checked and has no errors. */
export interface BankFile {
  layout: BankLayout;
  result: CheckResult;
  /** Every record, with every value filled in, trailers included. Secrets are not masked. Each call reads it again. */
  records(): AsyncIterable<BankRecord>;
}

export interface OutputForm {
  /** A string is written as UTF-8. `report` takes warnings; what cannot be written is a `DataError`. */
  write(file: BankFile, options: ReadOptions, report: Report): AsyncIterable<Buffer | string>;
}

/** What an entry remembers of a checked file, so that it is written as it came. Stored as JSON. */
export interface BankShape {
  /** The layout's ID. */
  format: string;
  typeCode?: string;
  /** What the file definition that it passed asked for. */
  rule: { format: string; bank?: string; holdsDuplicates: boolean };
  length: number;
  framing: Framing;
  codeTypeAt?: number;
  /** The totals of the end record, which joining must add up. `ofRecords` counts the end record itself. */
  endTotals: { offset: number; size: number; ofRecords: boolean }[];
}
