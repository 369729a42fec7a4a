import { DataError } from '../../platform/errors.js';
import { UTF8_BOM } from '../text/byte-order.js';
import type { Code, TextCode } from '../text/codes.js';
import type { SiteTables } from '../text/site-tables.js';
import { decodeText, encodeText } from '../text/text.js';
import type { HeaderMode, InputOptions, OutputOptions, OutputSource, PartHeader, Shape } from './shape.js';

const KEYWORD = 'AZ-HEADER ';
const SSF_FREE_COLUMNS = 6;
const SEPARATOR = '\x1e';
/** Header 1, in characters: separator, X, file ID, destination, origin, terminal, request flag, separator. */
const HEADER1_LENGTH = 60;
const HEADER2_LENGTH = 30;
const MAX_RECORD_NUMBER = 99_999_999;

/** Headers in binary data are ASCII. */
const textCodeOf = (code: Code): TextCode => (code === 'binary' ? 'utf-8' : code);

function matches(bytes: Buffer, at: number, end: number, mark: Buffer): boolean {
  if (end - at < mark.length) return false;
  for (let index = 0; index < mark.length; index++) if (bytes[at + index] !== mark[index]) return false;
  return true;
}

/** Recognises the headers that `HDKB` acts on. */
export class HeaderReader {
  /** The bytes in a record header. */
  readonly size: number;
  readonly looksForRecordHeaders: boolean;
  private readonly looksForHeaderRecords: boolean;
  private readonly code: TextCode;
  private readonly keywords: Buffer[];
  /** Of a report: the keyword after an SSF header, whose first six columns are free. */
  private readonly ssfKeyword?: Buffer;
  /** Of a report in lines: the keyword after a form feed, which GnuCOBOL writes without ending the line. */
  private readonly feedKeyword?: Buffer;
  private readonly opening: Buffer;
  private readonly closing: Buffer;

  constructor(
    shape: Shape,
    mode: HeaderMode,
    private readonly tables?: SiteTables,
  ) {
    const hasRecords = shape.framing.kind !== 'blocks';
    const report = mode === 'report-header' || mode === 'report-strip';
    this.looksForHeaderRecords = hasRecords && (mode === 'header-record' || mode === 'strip' || report);
    this.looksForRecordHeaders = hasRecords && (mode === 'record-header' || mode === 'strip');
    this.code = textCodeOf(shape.code);
    const keywords = (report ? ['', '\f', '1'] : ['']).map((newPage) => encodeText(newPage + KEYWORD, this.code));
    // Files that were joined with cat keep their byte-order marks. Missing such a header would misroute its records.
    this.keywords = keywords.flatMap((keyword) =>
      shape.code === 'utf-8' ? [keyword, Buffer.concat([UTF8_BOM, keyword])] : [keyword],
    );
    if (report) this.ssfKeyword = encodeText(`T ${KEYWORD}`, this.code);
    if (report && shape.framing.kind === 'lines') this.feedKeyword = keywords[1];
    this.opening = encodeText(`${SEPARATOR}X`, this.code);
    this.closing = encodeText(SEPARATOR, this.code);
    this.size = HEADER1_LENGTH * this.closing.length;
  }

  isHeaderRecord(bytes: Buffer, start: number, end: number): boolean {
    if (!this.looksForHeaderRecords) return false;
    for (const keyword of this.keywords) if (matches(bytes, start, end, keyword)) return true;
    if (!this.ssfKeyword) return false;
    const mark = this.code === 'utf-8' && matches(bytes, start, end, UTF8_BOM) ? UTF8_BOM.length : 0;
    return matches(bytes, start + mark + SSF_FREE_COLUMNS * this.closing.length, end, this.ssfKeyword);
  }

  holdsHeaderRecord(bytes: Buffer, start: number, end: number): boolean {
    return this.isHeaderRecord(bytes, start, end) || this.endOfPiece(bytes, start, end) < end;
  }

  /** Where the first piece of a line ends: a header record that lies between form feeds is a piece of its own. */
  endOfPiece(bytes: Buffer, start: number, end: number): number {
    const { feedKeyword } = this;
    if (!feedKeyword) return end;
    const { length } = this.closing;
    const next = this.isHeaderRecord(bytes, start, end) ? feedKeyword.subarray(0, length) : feedKeyword;
    for (let at = start + length; at < end; at += length)
      if (bytes[at] === next[0] && matches(bytes, at, end, next)) return at;
    return end;
  }

  hasRecordHeader(bytes: Buffer, start: number, end: number): boolean {
    return (
      this.looksForRecordHeaders &&
      matches(bytes, start, end, this.opening) &&
      matches(bytes, start + this.size - this.closing.length, end, this.closing)
    );
  }

  readHeaderRecord(bytes: Buffer, record: number): PartHeader {
    // The free columns of an SSF header need not be text.
    const text = this.decode(bytes.subarray(bytes.indexOf(this.keywords[0]!)));
    return { kind: 'header-record', record, parameters: text.slice(KEYWORD.length).trim() };
  }

  readRecordHeader(bytes: Buffer, record: number): PartHeader {
    const width = this.closing.length;
    const field = (start: number, length: number): string =>
      this.decode(bytes.subarray(start * width, (start + length) * width)).trim();
    return {
      kind: 'record-header',
      record,
      fileId: field(2, 16),
      destination: field(18, 16),
      origin: field(34, 16),
      terminal: field(50, 8),
      requestFlag: field(58, 1),
    };
  }

  private decode(bytes: Buffer): string {
    return decodeText(bytes, this.code, { tables: this.tables });
  }
}

/** Whether an input that starts with these bytes starts with a header that acts. Its code may not be known yet. */
export function startsWithHeader(head: Buffer, { code, framing, headers }: InputOptions): boolean {
  if (headers === 'strip' || headers === 'report-strip') return false;
  const start = head.subarray(0, UTF8_BOM.length).equals(UTF8_BOM) ? UTF8_BOM.length : 0;
  return (code ? [code] : (['utf-8', 'ebcdik'] as const)).some((candidate) => {
    const reader = new HeaderReader({ code: candidate, framing: framing ?? { kind: 'lines' } }, headers);
    return reader.isHeaderRecord(head, start, head.length) || reader.hasRecordHeader(head, start, head.length);
  });
}

/** The bytes of `RECSIZE` that `HDR1` and `HDR2` leave for the data. */
export function roomAfterHeaders({ recordSize, header1, header2, code }: OutputOptions): number | undefined {
  const characters = (header1 ? HEADER1_LENGTH : 0) + (header2 ? HEADER2_LENGTH : 0);
  const headers = characters * (code === 'utf-16' ? 2 : 1);
  if (recordSize === undefined || recordSize > headers) return recordSize && recordSize - headers;
  throw new DataError(
    `The ${headers} bytes of headers leave no room in records of ${recordSize}. Raise RECSIZE.`,
    'LNERR',
  );
}

/** Makes the bytes that `HDR1` and `HDR2` put before a record, given its number in the entry. */
export function headerWriter(
  { identity, label }: OutputSource,
  code: Code,
  { header1, header2, tables }: OutputOptions,
): ((record: number) => Buffer) | undefined {
  if (!header1 && !header2) return undefined;
  if (!identity) throw new DataError(`${label} is not an entry, so it has no HDR1 or HDR2. Leave them out.`);
  const encode = (text: string): Buffer => encodeText(text, textCodeOf(code), { tables });
  const space = encode(' ');
  const field = (value: string, length: number): Buffer => {
    const bytes = encode(value);
    const padded = Buffer.alloc(length * space.length, space);
    if (bytes.copy(padded) === bytes.length) return padded;
    throw new DataError(
      `${label}: "${value}" does not fit the ${length} bytes of its header field. Leave out HDR1 and HDR2.`,
    );
  };
  const { fileId, destination, origin, terminal, date, time } = identity;
  const separator = encode(SEPARATOR);
  const first = header1
    ? [
        separator,
        encode('X'),
        field(fileId, 16),
        field(destination, 16),
        field(origin, 16),
        field(terminal, 8),
        space,
        separator,
      ]
    : [];
  const second = header2 ? [separator, field(date, 8), field(time, 8), field('', 8), field('', 4), separator] : [];
  const header = Buffer.concat([...first, ...second]);
  if (!header2) return () => header;

  // The digits are consecutive in every code, so the number is written in place.
  const zero = encode('0')[0]!;
  const lastDigit = header.length - 6 * space.length;
  return (record) => {
    if (record > MAX_RECORD_NUMBER) throw new DataError('HDR2 counts only to 99,999,999 records. Leave it out.');
    for (let digit = 0, rest = record; digit < 8; digit++, rest = Math.floor(rest / 10)) {
      header[lastDigit - digit * space.length] = zero + (rest % 10);
    }
    return header;
  };
}
