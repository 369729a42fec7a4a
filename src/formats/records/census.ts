import type { Batch } from './batch.js';
import { HeaderReader } from './headers.js';
import type { HeaderMode, Shape } from './shape.js';
import { countRecord, newStats } from './stats.js';

/** Counts the records of an input, and the headers among them that `HDKB` acts on. */
export class Census {
  readonly stats = newStats();
  headerRecords = 0;
  recordHeaders = 0;
  private readonly headers: HeaderReader;

  constructor(shape: Shape, mode: HeaderMode) {
    this.headers = new HeaderReader(shape, mode);
  }

  add({ bytes, bounds }: Batch): void {
    for (let index = 0; index < bounds.length; index += 2) {
      const start = bounds[index]!;
      const end = bounds[index + 1]!;
      countRecord(this.stats, end - start);
      if (this.headers.holdsHeaderRecord(bytes, start, end)) this.headerRecords++;
      else if (this.headers.hasRecordHeader(bytes, start, end)) this.recordHeaders++;
    }
  }
}
