import type { Ending } from './item.js';
import { Ranges } from './ranges.js';

/** What one user has of one entry, over all its downloads. It decides when a download is complete. */
export class Progress {
  /** Read by downloads that ended in good order. */
  private readonly received = new Ranges();
  /** Also what was sent into connections that were then lost, of which the client has an unknown part. */
  private readonly sent = new Ranges();

  constructor(private readonly size: number) {}

  /** A download that begins now may be the resumption of one that got this far. */
  get resumable(): number {
    return this.sent.prefix;
  }

  /** Whether the client now has every byte. `resumable` is as it was when this download began. */
  settle(read: Ranges, how: Ending, resumable: number): boolean {
    if (how === 'stopped') return false;
    this.sent.addAll(read);
    if (how === 'cut') return false;
    this.received.addAll(read);
    // By asking for just the rest, the client says that it has what comes before.
    if (read.end === this.size && read.start <= resumable) this.received.add(0, read.start);
    return this.received.prefix === this.size;
  }
}
