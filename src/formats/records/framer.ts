import { DataError, UsageError } from '../../platform/errors.js';
import { isBigEndian, markedCode, swapped, UTF16_BOM, UTF8_BOM } from '../text/byte-order.js';
import { isEbcdic } from '../text/codes.js';
import { Batch } from './batch.js';
import { pieces } from './pieces.js';
import { lineTooLong, locate, MAX_RECORD_BYTES } from './record-errors.js';
import type { Shape } from './shape.js';
import { type Splitter, splitterFor } from './splitters.js';

const END_OF_FILE = 0x1a;
/** A CR that waits for its LF, or an end-of-file mark, in UTF-16. */
const LONGEST_UNDECIDED = 2;

/** Turns the pieces of a source into runs of whole records. It drops a byte-order mark and a final 0x1A. */
export class Framer {
  private readonly splitter: Splitter;
  private rest: Buffer = Buffer.alloc(0);
  private offset = 0;
  private previous?: Batch;
  private bigEndian?: boolean;

  constructor(
    private readonly shape: Shape,
    private readonly label?: string,
  ) {
    checkFraming(shape);
    this.splitter = splitterFor(shape);
  }

  /** The records handed out so far. */
  get records(): number {
    return this.previous ? this.previous.before + this.previous.count : 0;
  }

  push(piece: Buffer): Batch | undefined {
    if (this.bigEndian === undefined) piece = this.begin(piece);
    if (this.bigEndian) piece = swapped(piece);
    const bytes = this.rest.length > 0 ? Buffer.concat([this.rest, piece]) : piece;
    const whole = this.splitter.whole(bytes);
    this.rest = bytes.subarray(whole);
    if (whole > 0) return this.batchOf(bytes.subarray(0, whole));
    if (this.rest.length > MAX_RECORD_BYTES + LONGEST_UNDECIDED) throw this.located(lineTooLong());
    return undefined;
  }

  end(): Batch | undefined {
    const rest = this.rest.subarray(0, this.rest.length - this.endMarkLength());
    if (rest.length === 0) return undefined;
    const fault = this.splitter.faultOfRest(rest);
    if (fault) throw this.located(new DataError(fault, 'LNERR'));
    return this.batchOf(rest);
  }

  private begin(head: Buffer): Buffer {
    const { code, framing } = this.shape;
    const isText = framing.kind === 'lines' || framing.kind === 'fixed';
    this.bigEndian = isText && code === 'utf-16' && isBigEndian(head);
    if (isText && markedCode(head) === code) this.offset = (code === 'utf-8' ? UTF8_BOM : UTF16_BOM).length;
    return head.subarray(this.offset);
  }

  private endMarkLength(): number {
    const { rest } = this;
    const { code, framing } = this.shape;
    if (code === 'binary' || isEbcdic(code)) return 0;
    const width = code === 'utf-16' && rest.length % 2 === 0 ? 2 : 1;
    if (rest.length < width || rest.readUIntLE(rest.length - width, width) !== END_OF_FILE) return 0;
    return framing.kind === 'lines' || (framing.kind === 'fixed' && rest.length === width) ? width : 0;
  }

  private batchOf(bytes: Buffer): Batch {
    const batch = new Batch(bytes, this.records, this.offset, this.splitter.bounds);
    // Only the first record can have begun in an earlier piece.
    if (bytes.length > MAX_RECORD_BYTES && batch.bounds[1]! > MAX_RECORD_BYTES) throw this.located(lineTooLong());
    this.offset += bytes.length;
    return (this.previous = batch);
  }

  private located(error: DataError): unknown {
    return locate(error, this.label, this.records + 1);
  }
}

export function checkFraming({ code, framing }: Shape): void {
  if (framing.kind === 'fixed') checkRecordSize(framing.size, code === 'utf-16');
  else if (framing.kind === 'blocks') checkRecordSize(framing.size, false);
}

export function checkRecordSize(size: number, wide: boolean): void {
  if (!Number.isInteger(size) || size < 1 || size > MAX_RECORD_BYTES) {
    throw new UsageError(`${size} is not a record size. Give 1 to ${MAX_RECORD_BYTES} bytes.`);
  }
  if (wide && size % 2 === 1) throw new UsageError(`A record of ${size} bytes cannot hold utf-16. Give an even size.`);
}

export async function* batches(source: AsyncIterable<Buffer>, shape: Shape, label?: string): AsyncGenerator<Batch> {
  const framer = new Framer(shape, label);
  for await (const piece of pieces(source)) {
    const batch = framer.push(piece);
    if (batch) yield batch;
  }
  const last = framer.end();
  if (last) yield last;
}
