import { setImmediate } from 'node:timers/promises';

export const CUT_OFF = 'The host stopped while it ran, so it may be half done.';

/** The runs or firings that this node is carrying out. */
export class Pool<T extends object> {
  private readonly running = new Map<Promise<void>, T>();

  /** `carryOut` never rejects. */
  constructor(
    private readonly carryOut: (item: T) => Promise<void>,
    private readonly onEnd: () => void,
    private readonly stop: AbortSignal,
  ) {}

  items(): T[] {
    return [...this.running.values()];
  }

  /** Starts what `claim` gives, until it answers with a time to sleep. */
  async fill(claim: () => Promise<T | number>): Promise<number> {
    while (!this.stop.aborted) {
      const item = await claim();
      if (typeof item === 'number') return item;
      const work = this.carryOut(item).finally(() => {
        this.running.delete(work);
        this.onEnd();
      });
      this.running.set(work, item);
      // SQLite answers without a turn of the event loop, so a backlog of forwards would shut out everything else.
      await setImmediate();
    }
    return Infinity;
  }

  async idle(): Promise<void> {
    await Promise.all(this.running.keys());
  }
}
