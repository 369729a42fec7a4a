import { setTimeout as pause } from 'node:timers/promises';
import type { Database, Tx } from '../platform/database/database.js';
import type { Log } from '../platform/log.js';

const LONGEST_SLEEP_MS = 60_000;
const AFTER_ERROR_MS = 1000;

/** Does its work whenever it is woken, one turn at a time. The work says how long it may then sleep. */
export class Pump {
  private turn?: Promise<void>;
  private again = false;
  private stopped = false;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly work: () => Promise<number>,
    private readonly onError: (error: unknown) => void,
  ) {}

  readonly wake = (): void => {
    this.again = true;
    if (this.stopped || this.turn) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void (this.turn = this.run()), 0);
  };

  async stop(): Promise<void> {
    this.stopped = true;
    await this.turn;
    clearTimeout(this.timer);
  }

  private async run(): Promise<void> {
    this.again = false;
    const ms = await this.work().catch((error: unknown) => {
      this.onError(error);
      this.again = false;
      return AFTER_ERROR_MS;
    });
    this.turn = undefined;
    this.timer = setTimeout(this.wake, this.again ? 0 : Math.min(Math.max(ms, 0), LONGEST_SLEEP_MS));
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
