import { measured } from '../../platform/metrics.js';
import type { Reading, Sample } from './site-gauges.js';

const DIRECTIONS = ['deliver', 'collect'];
const OUTCOMES = ['done', 'retry', 'waiting', 'failed', 'cancelled', 'in-doubt'];
const EVENTS = ['stored', 'output', 'output-and-erased', 'purged'];

class Tally {
  private readonly byLabels = new Map<string, Sample>();

  add(labels: Record<string, string>, amount: number): void {
    const key = Object.values(labels).join(' ');
    this.byLabels.set(key, { labels, value: (this.byLabels.get(key)?.value ?? 0) + amount });
  }

  get samples(): Sample[] {
    return [...this.byLabels.values()];
  }
}

/** What this process has done since it started. */
export class Tallies {
  private readonly transfers = new Tally();
  private readonly transferBytes = new Tally();
  private readonly events = new Tally();
  private readonly eventBytes = new Tally();
  private readonly unlisten = [
    measured.attempt.listen(({ direction, state, bytes }) => {
      this.transfers.add({ direction, outcome: state === 'queued' ? 'retry' : state }, 1);
      if (state === 'done') this.transferBytes.add({ direction }, bytes);
    }),
    measured.entry.listen(({ event, bytes }) => {
      this.events.add({ event }, 1);
      this.eventBytes.add({ event }, bytes);
    }),
  ];

  /** Series start at zero, since Prometheus sees no increase in one that appears with its first failure. */
  constructor() {
    for (const direction of DIRECTIONS) {
      this.transferBytes.add({ direction }, 0);
      for (const outcome of OUTCOMES) this.transfers.add({ direction, outcome }, 0);
    }
    for (const event of EVENTS) for (const tally of [this.events, this.eventBytes]) tally.add({ event }, 0);
  }

  stop(): void {
    for (const unlisten of this.unlisten) unlisten();
  }

  read(): Reading[] {
    return [
      { name: 'transfers_total', help: 'Attempts of requests, by how they ended.', samples: this.transfers.samples },
      {
        name: 'transfer_bytes_total',
        help: 'Bytes of the requests that are done.',
        samples: this.transferBytes.samples,
      },
      { name: 'entry_events_total', help: 'What happened to entries, on every road.', samples: this.events.samples },
      { name: 'entry_bytes_total', help: 'The stored sizes of those entries.', samples: this.eventBytes.samples },
    ];
  }
}
