import { Injectable } from '@nestjs/common';
import type { Entry } from '../../entries/entry.entity.js';
import { ExtractionContent } from '../../entries/extraction-content.service.js';
import { newTally, type OutputOptions } from '../../formats/records/shape.js';
import { DAY } from '../../platform/clock.js';
import { DataError } from '../../platform/errors.js';
import { Recent } from './recent.js';

/** Names the bytes that a terminal gets for an entry. */
export const versionOf = (entry: Entry, output: OutputOptions): string =>
  JSON.stringify([entry.id, entry.deliveredRecords, output]);

/** Clients check a download against the listed size, and only a conversion can tell that. */
@Injectable()
export class ConvertedSizes {
  private readonly sizes = new Recent<Promise<number>>(20_000, 30 * DAY);

  constructor(private readonly content: ExtractionContent) {}

  /** The stored size if the entry cannot be converted. Its download tells why. */
  of(entry: Entry, output: OutputOptions): Promise<number> {
    const version = versionOf(entry, output);
    let size = this.sizes.get(version);
    if (!size) {
      size = this.measure(entry, output).catch((error: unknown) => {
        if (!(error instanceof DataError)) this.sizes.delete(version);
        return entry.bytes;
      });
      this.sizes.set(version, size);
    }
    return size;
  }

  learn(entry: Entry, output: OutputOptions, size: number): void {
    this.sizes.set(versionOf(entry, output), Promise.resolve(size));
  }

  private async measure(entry: Entry, output: OutputOptions): Promise<number> {
    let size = 0;
    for await (const chunk of this.content.renderForTerminal([entry], output, newTally())) size += chunk.length;
    return size;
  }
}
