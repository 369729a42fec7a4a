import { DataError, UsageError } from '../../platform/errors.js';
import { UTF16_BOM, UTF8_BOM } from '../text/byte-order.js';
import { ByteSink } from '../text/byte-sink.js';
import { isEbcdic, type Newline } from '../text/codes.js';
import { Marks } from './marks.js';
import { Recoder } from './recoder.js';
import { closePrefix, openPrefix, refuseLineEnds } from './record-ends.js';
import { lineTooLong, MAX_RECORD_BYTES } from './record-errors.js';
import type { InputOptions, RecordStats, Shape, Tally } from './shape.js';
import { countRecord, newStats } from './stats.js';
import { cutsSpaces, planStore } from './store-plan.js';

const SHIFT_OUT = 0x0e;

/** Writes the records of an input as they are to be stored: `LENG`, then `SCUT`, then `KCNV` or `CCNV`. */
export class PartWriter {
  readonly sink = new ByteSink();
  stats: RecordStats = newStats();
  private shape: Shape;
  private readonly sourceMarks: Marks;
  private readonly marks: Marks;
  private newline: Buffer;
  private readonly cutter: Recoder;
  private readonly shortened = new ByteSink();
  private readonly recoder: Recoder;
  private readonly mapsIbmBytes: boolean;

  constructor(
    private readonly source: Shape,
    private readonly options: InputOptions,
    private readonly tally: Tally,
  ) {
    const { form, byteMap } = planStore(source, options);
    const { tables, substitute } = options;
    const isText = source.framing.kind === 'lines';
    this.shape = source;
    this.sourceMarks = new Marks(source.code);
    this.marks = new Marks(form.code);
    this.newline = this.marks.newline('lf');
    this.cutter = new Recoder(source, source, { tables, isText });
    this.recoder = new Recoder(source, form, { tables, isText, byteMap, substitute, tally });
    this.mapsIbmBytes = byteMap !== undefined && source.code.startsWith('ibm');
  }

  /** Stored lines all end as the first line of the input does. */
  adoptNewline(bytes: Buffer, at: number): void {
    const kind: Newline = this.sourceMarks.kindAt(bytes, at);
    this.newline = this.marks.newline(kind);
  }

  begin(shape: Shape): void {
    this.shape = shape;
    this.stats = newStats();
  }

  /** `stripped`: the bytes of the record header that stood before `start`. `LENG` counts them. */
  write(bytes: Buffer, start: number, end: number, stripped: number): void {
    const limit = (this.options.keepLength ?? Infinity) - stripped;
    if (limit < 0) throw new UsageError(`LENG counts the record header too, so it must be at least ${stripped}.`);
    if (end - start > limit) {
      const { shortened } = this;
      shortened.length = 0;
      if (this.cutter.writeCut(bytes, start, end, limit, shortened)) this.tally.cut++;
      if ('size' in this.shape.framing) shortened.padTo(limit, this.sourceMarks.space);
      [bytes, start, end] = [shortened.bytes, 0, shortened.length];
    }
    if (cutsSpaces(this.source, this.options)) end = this.sourceMarks.trimmedEnd(bytes, start, end);
    if (this.mapsIbmBytes) this.refuseKanji(bytes, start, end);
    this.frame(bytes, start, end);
    this.tally.records++;
  }

  private frame(bytes: Buffer, start: number, end: number): void {
    const { sink } = this;
    const { code, framing } = this.shape;
    if (this.stats.records === 0 && (framing.kind === 'lines' || framing.kind === 'fixed')) {
      // A reader drops one mark, so a first record that starts with U+FEFF needs one before it.
      if (code === 'utf-16') sink.append(UTF16_BOM);
      else if (code === 'utf-8' && bytes.subarray(start, Math.min(end, start + 3)).equals(UTF8_BOM))
        sink.append(UTF8_BOM);
    }
    const begin = framing.kind === 'libin' ? openPrefix(sink) : sink.length;
    this.recoder.write(bytes, start, end, sink);
    countRecord(this.stats, sink.length - begin);
    if (framing.kind === 'libin') closePrefix(sink, begin);
    if (framing.kind !== 'lines') return;
    if (sink.length - begin > MAX_RECORD_BYTES) throw lineTooLong();
    if (this.source.framing.kind !== 'lines' || isEbcdic(code)) refuseLineEnds(sink, begin, this.marks);
    sink.append(this.newline);
  }

  /** IBM kanji have no form in JIS8; mapped byte by byte they would pass for CP932. */
  private refuseKanji(bytes: Buffer, start: number, end: number): void {
    if (bytes.subarray(start, end).includes(SHIFT_OUT) && this.cutter.codecIfText(bytes, start, end)) {
      throw new DataError(`CCNV maps single bytes, but the record holds ${this.source.code} kanji. Use KCNV=S.`);
    }
  }
}
