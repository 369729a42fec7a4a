import { digestOf } from '../entries/payload-store.service.js';
import { newTally, type Tally } from '../formats/records/shape.js';
import { tallyNotes } from '../formats/tally-notes.js';
import type { Placement } from '../queue/journal.js';
import type { Transport } from '../transports/transport.js';
import { isRefusal, type Run } from './run.js';

export type Measure = NonNullable<Placement['content']>;

/** Bytes `from` to `to` of a stream. With `drain` the stream is read to its end all the same. */
export async function* section(
  chunks: AsyncIterable<Buffer>,
  from: number,
  to: number,
  drain: boolean,
): AsyncIterable<Buffer> {
  let at = 0;
  for await (const chunk of chunks) {
    const piece = chunk.subarray(Math.max(from - at, 0), Math.max(Math.min(to - at, chunk.length), 0));
    at += chunk.length;
    if (piece.length > 0) yield piece;
    if (at >= to && !drain) return;
  }
}

/** What goes into a remote file. It comes out the same each time that it is produced. */
export class Content {
  /** Known once the content has been produced to its end. */
  measure?: Measure;
  startsBankFile?: boolean;

  constructor(
    private readonly run: Run,
    readonly signature: string,
    private readonly render: (tally: Tally) => AsyncIterable<Buffer>,
  ) {}

  from(offset: number): AsyncIterable<Buffer> {
    return section(this.produce(), offset, Infinity, true);
  }

  /** A dry run: it finds bad data before anything is written where a consumer would see it. */
  async measured(): Promise<Measure> {
    if (!this.measure) for await (const chunk of this.produce()) void chunk;
    return this.measure!;
  }

  /** Whether the remote file has our bytes `from` to `to`, counted from its byte `base`; `undefined` if it cannot be read. */
  async isAt(transport: Transport, path: string, base: number, from: number, to: number): Promise<boolean | undefined> {
    try {
      const theirs = await digestOf(section(transport.read(path, base + from), 0, to - from, true));
      return theirs.sha256 === (await digestOf(section(this.produce(), from, to, false))).sha256;
    } catch (error) {
      if (isRefusal(error)) return undefined;
      throw error;
    }
  }

  private async *produce(): AsyncIterable<Buffer> {
    const tally = newTally();
    let bytes = 0;
    for await (const chunk of this.render(tally)) {
      this.run.signal.throwIfAborted();
      this.run.activity.moved((bytes += chunk.length));
      yield chunk;
    }
    this.startsBankFile = tally.startsBankFile;
    this.measure = { bytes, records: tally.records, notes: tallyNotes(tally) };
  }
}
