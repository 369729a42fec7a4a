import { DataError } from '../../platform/errors.js';
import type { ByteSink } from '../text/byte-sink.js';
import { isBare } from '../text/codecs/codec-for.js';
import { type Code, isEbcdic } from '../text/codes.js';
import { mapFromJis8, mapToJis8 } from '../text/jis8.js';
import { type BulkConverter, bulkConverter } from './bulk/bulk-converter.js';
import { checkRecordSize } from './framer.js';
import { headerWriter } from './headers.js';
import { Marks } from './marks.js';
import { type Form, Recoder } from './recoder.js';
import { closePrefix, openPrefix, refuseLineEnds } from './record-ends.js';
import type { OutputOptions, OutputSource, Shape, Tally } from './shape.js';

export function isConverted(shape: Shape, options: OutputOptions): boolean {
  return options.mode === 'text' && shape.code !== 'binary';
}

/** The `CCNV` map, if it applies to this source. */
export function byteMapOf(shape: Shape, options: OutputOptions): Uint8Array | undefined {
  if (options.mode === 'text') return undefined;
  if (isEbcdic(shape.code)) return options.toJis8 ? mapToJis8(shape.code, options.tables) : undefined;
  if (!options.toEbcdic || isEbcdic(shape.fieldCode ?? shape.code)) return undefined;
  return shape.code === 'jips-j' ? mapFromJis8('jips-e') : mapFromJis8('ebcdik', options.tables);
}

/** The codes that `CCNV` alone turns into another. */
const MAPPED_TEXT: Partial<Record<Code, Code>> = { 'jips-e': 'jips-j', ebcdik: 'shift_jis' };

/** Whether the user asked for a conversion that this source does not get. */
export function missesConversion(shape: Shape, options: OutputOptions): boolean {
  if (!options.asked || isConverted(shape, options)) return false;
  if (byteMapOf(shape, options)) return MAPPED_TEXT[shape.code] !== options.code;
  const { fieldCode, code } = shape;
  return (fieldCode ?? code) !== options.code || (!fieldCode && isBare(code, options.shifts) && shape.shifts !== false);
}

/** The form in which a source is written. */
export function outputForm(shape: Shape, options: OutputOptions): Form {
  if (!isConverted(shape, options)) {
    if (!byteMapOf(shape, options)) return shape.fieldCode ? { code: shape.fieldCode } : shape;
    // Spaces, line ends and headers are the same in JIS8 as in CP932.
    return { code: isEbcdic(shape.code) ? 'shift_jis' : 'ebcdik' };
  }
  const code = options.code ?? shape.code;
  return { code, shifts: options.shifts ?? (code === shape.code ? shape.shifts : undefined) };
}

type Ending = 'newline' | 'prefix' | 'none';

function endingOf(shape: Shape, options: OutputOptions): Ending {
  if (options.mode === 'libin' || options.prefixed) return 'prefix';
  if (options.recordSize !== undefined) return 'none';
  if (isConverted(shape, options) || shape.framing.kind === 'lines') return 'newline';
  return shape.framing.kind === 'libin' ? 'prefix' : 'none';
}

/** Writes the records of one source, one at a time: headers, conversion, padding or cutting, and the line end. */
export class OutputWriter {
  /** Present when whole runs of lines can be converted at once. */
  readonly bulk?: BulkConverter;
  private readonly recoder: Recoder;
  private readonly header?: (record: number) => Buffer;
  private readonly ending: Ending;
  private readonly marks: Marks;
  private readonly newline: Buffer;
  /** Present under `SCUT`. */
  private readonly trimmer?: Marks;
  private readonly mayHoldLineEnds: boolean;
  /** The bytes of a line end that each fixed record brings along. The record size does not count them. */
  private readonly ownLineEnd: number;

  constructor(
    source: OutputSource,
    private readonly options: OutputOptions,
    private readonly tally: Tally,
  ) {
    const { shape } = source;
    const { tables, substitute, recordSize } = options;
    const form = outputForm(shape, options);
    const isText = shape.framing.kind === 'lines';
    if (recordSize !== undefined) checkRecordSize(recordSize, form.code === 'utf-16');
    try {
      this.recoder = new Recoder(shape, form, {
        tables,
        isText,
        substitute,
        tally,
        byteMap: byteMapOf(shape, options),
      });
    } catch (error) {
      throw error instanceof DataError ? new DataError(`${source.label}: ${error.message}`) : error;
    }
    this.header = headerWriter(source, form.code, options);
    this.ending = endingOf(shape, options);
    this.marks = new Marks(form.code);
    this.newline = this.marks.newline(options.newline);
    if (options.cutSpaces && shape.code !== 'binary') this.trimmer = new Marks(shape.code);
    if (this.trimmer && this.ending === 'none' && recordSize === undefined) {
      throw new DataError(
        `${source.label}: SCUT=Y would run its fixed records together, since this output has no line ends. Leave out SCUT, or give OPT=(LIBIN).`,
      );
    }
    this.ownLineEnd = shape.framing.kind === 'fixed' ? (shape.framing.lineEnd ?? 0) : 0;
    // U+0085 becomes a line end in EBCDIC.
    this.mayHoldLineEnds = !isText || isEbcdic(form.code);
    const plainLines = isText && this.ending === 'newline' && !this.header && !this.trimmer;
    if (plainLines && hasAsciiLineEnds(shape.code)) this.bulk = bulkConverter(this.recoder.codecs, this.newline);
  }

  write(bytes: Buffer, start: number, end: number, record: number, sink: ByteSink): void {
    const { recordSize, cutLong } = this.options;
    const begin = this.ending === 'prefix' ? openPrefix(sink) : sink.length;
    if (this.header) sink.append(this.header(record));
    const body = sink.length;
    const stop = end;
    end -= this.ownLineEnd;
    if (this.trimmer) end = this.trimmer.trimmedEnd(bytes, start, end);

    if (recordSize !== undefined && cutLong && body - begin <= recordSize) {
      if (this.recoder.writeCut(bytes, start, end, recordSize - (body - begin), sink)) this.tally.cut++;
    } else {
      this.recoder.write(bytes, start, end, sink);
    }
    if (recordSize !== undefined) {
      if (sink.length - begin > recordSize) throw tooLong(sink.length - begin, body - begin, recordSize);
      sink.padTo(begin + recordSize, this.marks.space);
    }

    if (this.ownLineEnd > 0 && this.ending === 'none') this.recoder.write(bytes, stop - this.ownLineEnd, stop, sink);
    if (this.ending === 'prefix') closePrefix(sink, begin);
    if (this.ending === 'newline') {
      if (this.mayHoldLineEnds) refuseLineEnds(sink, body, this.marks);
      sink.append(this.newline);
    }
    this.tally.records++;
  }
}

function hasAsciiLineEnds(code: Code): boolean {
  return code !== 'utf-16' && !isEbcdic(code);
}

function tooLong(length: number, headers: number, size: number): DataError {
  const included = headers > 0 ? ` (${headers} of them headers)` : '';
  const cutting = headers <= size ? ', or give LNCHK=N to cut long records' : '';
  return new DataError(
    `${length} bytes${included} do not fit the record size of ${size}. Raise the size${cutting}.`,
    'LNERR',
  );
}
