import type { Code, Newline, TextCode } from '../text/codes.js';
import type { SiteTables } from '../text/site-tables.js';
import type { BankShape } from '../zengin/model.js';

/** How a run of bytes falls into records. */
export type Framing =
  | { kind: 'lines' }
  /** Every record has this size; a short last record is an error. Its last `lineEnd` bytes are a line end. */
  | { kind: 'fixed'; size: number; lineEnd?: number }
  /** Binary data counted in pieces of this size (`DLENG`); the last may be short. */
  | { kind: 'blocks'; size: number }
  /** A two-byte big-endian length before each record. */
  | { kind: 'libin' };

/** All that is needed to read a payload. It is stored with the entry as JSON. */
export interface Shape {
  code: Code;
  framing: Framing;
  /** `false`: JIPS without KI/KO. */
  shifts?: boolean;
  /** Of `binary` records: the code of their text fields, in which padding and headers are written. */
  fieldCode?: TextCode;
  /** Of a checked 全銀 file, whose records every output keeps whole. */
  bank?: BankShape;
}

export interface RecordStats {
  records: number;
  /** Record lengths in bytes, without line ends or length prefixes; 0 when there is no record. */
  shortest: number;
  longest: number;
}

/** Opens the same bytes anew at each call. A buffer that was handed over is not written to again. */
export type OpenBytes = () => AsyncIterable<Buffer>;

/** `HDKB`: H, R, C and N. The last two are H and C for a report, whose header records start a page. */
export type HeaderMode = 'header-record' | 'record-header' | 'strip' | 'keep' | 'report-header' | 'report-strip';

export interface InputOptions {
  /** Absent: detected. */
  code?: Code;
  shifts?: boolean;
  fieldCode?: TextCode;
  /** Absent: lines for text, blocks of 256 for binary. */
  framing?: Framing;
  headers: HeaderMode;
  /** `LENG`: only this many bytes of each record count. */
  keepLength?: number;
  /** `SCUT` */
  cutSpaces?: boolean;
  /** `KCNV`: convert to this code before storing. */
  storeAs?: { code: TextCode; shifts?: boolean };
  /** `CCNV`: map single bytes between EBCDIC and JIS8 before storing. No effect on input that is in that system. */
  storeSystem?: 'jis8' | 'ebcdic';
  /** `SUBST`: stands in for a character that the target lacks. Absent: such a character is an error. */
  substitute?: string;
  tables?: SiteTables;
}

/** What a header in the input says about the records after it. */
export type PartHeader =
  | { kind: 'header-record'; record: number; parameters: string }
  /** Fields are trimmed; a blank field is the empty string. */
  | {
      kind: 'record-header';
      record: number;
      fileId: string;
      destination: string;
      origin: string;
      terminal: string;
      requestFlag: string;
    };

export interface OutputSource {
  open: OpenBytes;
  shape: Shape;
  /** Names the source in errors, such as `entry 0ABC…`. */
  label: string;
  /** `MHCNT`: leave out this many records, then write at most `take`. */
  skip?: number;
  take?: number;
  /** For `HDR1` and `HDR2`. `date` is YYYYMMDD and `time` is HHMMSSss. */
  identity?: { fileId: string; destination: string; origin: string; terminal: string; date: string; time: string };
}

export interface OutputOptions {
  /** `TEXT`, `BIN` and `LIBIN`. A source whose code is `binary` is never converted, whatever the mode. */
  mode: 'text' | 'binary' | 'libin';
  /** The code of text output. Absent: each source's own. */
  code?: TextCode;
  shifts?: boolean;
  /** The user asked for this conversion, so a source that passes unconverted is counted. */
  asked?: boolean;
  /** What was asked for in so many words. A bank file follows only this, not a terminal's defaults. */
  named?: { code?: Code; newline?: Newline };
  /** `LIBIN` with `OUTCODE`: converted records get length prefixes, not line ends. */
  prefixed?: boolean;
  newline: Newline;
  /** `RECFORM=FB`, `OLENG`: pad each record to this size and write no line ends. */
  recordSize?: number;
  /** `LNCHK=N`: cut a record that is longer than `recordSize`, and count it. */
  cutLong?: boolean;
  /** `SCUT` */
  cutSpaces?: boolean;
  /** `CCNV`: in the binary modes, map a source in EBCDIC to JIS8. */
  toJis8?: boolean;
  /** `CCNV=A`: in the binary modes, map any other source to EBCDIC. */
  toEbcdic?: boolean;
  header1?: boolean;
  header2?: boolean;
  /** Start UTF-8 output with a byte-order mark. */
  bom?: boolean;
  substitute?: string;
  tables?: SiteTables;
}

/** Counts what a conversion did, so that nothing is changed unseen. */
export interface Tally {
  records: number;
  substituted: number;
  /** Records that lost something other than padding to `LENG` or `LNCHK=N`. */
  cut: number;
  /** Entries that kept their bytes although a conversion was asked for. */
  unconverted?: number;
  /** The output is a bank file from its first record on, so it must not be appended to anything. */
  startsBankFile?: boolean;
  /** The output is HTML or PDF, which must not be appended either. */
  isDocument?: boolean;
}

export function countUnconverted(tally: Tally, count = 1): void {
  tally.unconverted = (tally.unconverted ?? 0) + count;
}

export function newTally(): Tally {
  return { records: 0, substituted: 0, cut: 0 };
}
