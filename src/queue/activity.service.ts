import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Cluster } from '../platform/cluster.js';
import type { Signal } from '../platform/signal.js';

export type Phase = 'preparing' | 'delivering' | 'collecting' | 'finishing' | 'cancelling' | 'failing';

/** A transfer that this process is running. */
export class Activity {
  phase: Phase = 'preparing';
  bytes = 0;
  readonly stop = new AbortController();

  constructor(
    readonly requestId: number,
    /** By `performance.now()`. */
    public movedAt: number,
    /** Throws if this node may no longer work. */
    readonly checkLease: () => void,
  ) {}

  enter(phase: Phase): void {
    if (this.phase !== 'cancelling') this.phase = phase;
    this.movedAt = performance.now();
  }

  moved(bytes = this.bytes): void {
    this.checkLease();
    this.bytes = bytes;
    this.movedAt = performance.now();
  }

  cancel(): void {
    this.phase = 'cancelling';
    this.stop.abort();
  }
}

type Progress = Pick<Activity, 'phase' | 'bytes'>;

const REPORT_MS = 1000;

/** The transfers of this node by request ID, and what the other nodes have told of theirs. */
@Injectable()
export class Activities extends Map<number, Activity> implements OnModuleDestroy {
  private readonly elsewhere = new Map<number, Progress & { heardAt: number }>();
  private readonly cancelled: Signal<number>;
  private readonly timer?: NodeJS.Timeout;

  constructor(cluster: Cluster) {
    super();
    this.cancelled = cluster.signal('cancel');
    this.cancelled.listen((id) => this.get(id)?.cancel());
    if (!cluster.lost) return;
    const reports = cluster.signal<[number, Progress]>('progress');
    reports.listen(([id, progress]) => this.elsewhere.set(id, { ...progress, heardAt: performance.now() }));
    this.timer = setInterval(() => {
      for (const [id, { phase, bytes }] of this) reports.emit([id, { phase, bytes }]);
      for (const [id, { heardAt }] of this.elsewhere)
        if (performance.now() - heardAt > 3 * REPORT_MS) this.elsewhere.delete(id);
    }, REPORT_MS).unref();
  }

  onModuleDestroy(): void {
    clearInterval(this.timer);
  }

  /** On whichever node it runs. */
  progressOf(id: number): Progress | undefined {
    return this.get(id) ?? this.elsewhere.get(id);
  }

  cancel(id: number): void {
    this.cancelled.emit(id);
  }
}
