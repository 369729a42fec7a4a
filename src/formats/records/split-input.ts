import { Census } from './census.js';
import { batches, checkRecordSize } from './framer.js';
import { HeaderReader } from './headers.js';
import { PartWriter } from './part-writer.js';
import { locate } from './record-errors.js';
import type { InputOptions, OpenBytes, PartHeader, RecordStats, Shape, Tally } from './shape.js';
import { storedShape, type Stripping } from './store-plan.js';

export type InputEvent =
  | { type: 'start'; header?: PartHeader; shape: Shape }
  | { type: 'data'; bytes: Buffer }
  | { type: 'end'; stats: RecordStats };

/**
 * The entries that an input becomes, each as `start`, any number of `data`, and `end`. There is at least one,
 * which may be empty. `shape` is what `surveyInput` found.
 */
export async function* splitInput(
  open: OpenBytes,
  shape: Shape,
  options: InputOptions,
  tally: Tally,
): AsyncIterable<InputEvent> {
  if (options.keepLength !== undefined) checkRecordSize(options.keepLength, shape.code === 'utf-16');
  const parts = new Parts(shape, options, tally, await strippingOf(open, shape, options));
  for await (const { bytes, bounds, before } of batches(open(), shape)) {
    if (before === 0 && shape.framing.kind === 'lines') parts.writer.adoptNewline(bytes, bounds[1]!);
    for (let index = 0; index < bounds.length; index += 2) {
      const record = before + index / 2 + 1;
      try {
        parts.addRecord(bytes, bounds[index]!, bounds[index + 1]!, record);
      } catch (error) {
        throw locate(error, undefined, record);
      }
    }
    yield* parts.drain();
  }
  parts.end();
  yield* parts.drain();
}

/** Under `HDKB=C` fixed records stay fixed only if all or none have a header, and the shape is told beforehand. */
async function strippingOf(open: OpenBytes, shape: Shape, options: InputOptions): Promise<Stripping> {
  if (options.headers !== 'strip' || shape.framing.kind !== 'fixed') return 'none';
  const census = new Census(shape, 'strip');
  for await (const batch of batches(open(), shape)) census.add(batch);
  if (census.recordHeaders === 0) return 'none';
  return census.recordHeaders + census.headerRecords === census.stats.records ? 'all' : 'some';
}

/** Decides where each entry starts. */
class Parts {
  readonly writer: PartWriter;
  private readonly headers: HeaderReader;
  private events: InputEvent[] = [];
  private started = false;
  /** The record header that the records of the current part share. */
  private shared?: Buffer;

  constructor(
    private readonly shape: Shape,
    private readonly options: InputOptions,
    tally: Tally,
    private readonly stripping: Stripping,
  ) {
    this.writer = new PartWriter(shape, options, tally);
    this.headers = new HeaderReader(shape, options.headers, options.tables);
  }

  addRecord(bytes: Buffer, start: number, end: number, record: number): void {
    // In a report a carriage return alone overprints, so each line keeps its own end.
    if (this.options.headers.startsWith('report') && this.shape.framing.kind === 'lines' && end < bytes.length)
      this.writer.adoptNewline(bytes, end);
    do {
      const next = this.headers.endOfPiece(bytes, start, end);
      this.add(bytes, start, next, record);
      start = next;
    } while (start < end);
  }

  private add(bytes: Buffer, start: number, end: number, record: number): void {
    const { headers } = this;
    const acts = this.options.headers !== 'strip' && this.options.headers !== 'report-strip';
    if (headers.isHeaderRecord(bytes, start, end)) {
      if (acts) this.start(headers.readHeaderRecord(bytes.subarray(start, end), record));
      return;
    }
    const stripped = headers.hasRecordHeader(bytes, start, end) ? headers.size : 0;
    if (acts && stripped > 0) {
      if (this.shared?.compare(bytes, start, start + stripped) !== 0) {
        this.shared = Buffer.from(bytes.subarray(start, start + stripped));
        this.start(headers.readRecordHeader(this.shared, record));
      }
    } else if (!this.started || this.shared) {
      this.shared = undefined;
      this.start();
    }
    this.writer.write(bytes, start + stripped, end, stripped);
  }

  end(): void {
    if (!this.started) this.start();
    this.close();
  }

  drain(): InputEvent[] {
    this.flush();
    return this.events.splice(0);
  }

  private start(header?: PartHeader): void {
    if (this.started) this.close();
    this.started = true;
    const stripping = header?.kind === 'record-header' ? 'all' : this.stripping;
    const shape = storedShape(this.shape, this.options, stripping, this.headers.size);
    this.writer.begin(shape);
    this.events.push({ type: 'start', ...(header && { header }), shape });
  }

  private close(): void {
    this.flush();
    this.events.push({ type: 'end', stats: this.writer.stats });
  }

  private flush(): void {
    if (this.writer.sink.length > 0) this.events.push({ type: 'data', bytes: this.writer.sink.take() });
  }
}
