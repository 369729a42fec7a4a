import { setTimeout as pause } from 'node:timers/promises';
import type { Database, Tx } from '../platform/database/database.js';
import type { Log } from '../platform/log.js';

const LONGEST_SLEEP_MS = 60_000;
const AFTER_ERROR_MS = 1000;

/**
 * Does its work whenever it is woken, one turn at a time. The work says how long it may then sleep.
 * Wake-ups within `restMs` of a turn share the next one.
 */
export class Pump {
  private turn?: Promise<void>;
  private woken = false;
  private stopped = false;
  private restedAt = 0;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly work: () => Promise<number>,
    private readonly onError: (error: unknown) => void,
    private readonly restMs = 0,
  ) {}

  readonly wake = (): void => {
    if (this.woken) return;
    this.woken = true;
    if (!this.turn) this.sleep(this.restedAt - performance.now());
  };

  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    await this.turn;
  }

  private sleep(ms: number): void {
    clearTimeout(this.timer);
    if (this.stopped) return;
    this.timer = setTimeout(() => void (this.turn = this.run()), Math.min(Math.max(ms, 0), LONGEST_SLEEP_MS));
  }

  private async run(): Promise<void> {
    this.woken = false;
    const ms = await this.work().catch((error: unknown) => {
      this.onError(error);
      this.woken = false;
      return AFTER_ERROR_MS;
    });
    this.turn = undefined;
    this.restedAt = performance.now() + this.restMs;
    this.sleep(this.woken ? Math.min(ms, this.restMs) : ms);
  }
}

/** Keeps trying while the database cannot be written, as on a full disk. After a stop, recovery takes over. */
export async function insist<T>(
  { database, log, stop }: { database: Database; log: Log; stop: AbortSignal },
  work: (tx: Tx) => Promise<T>,
): Promise<T | undefined> {
  for (; ; await pause(AFTER_ERROR_MS)) {
    try {
      return await database.transaction(work);
    } catch (error) {
      if (stop.aborted) return undefined;
      log.error('the progress of a run or trigger could not be recorded', error);
    }
  }
}
