import { failure } from './failures.js';
import type { Endpoint, TransportError } from './transport.js';

/** Silence is counted in ticks, not by the clock, so a stall of our own event loop is not blamed on the server. */
const TICKS = 8;
const GOODBYE_MS = 1000;

/**
 * The fate of one connection. Its first failure releases every resource and rejects every wait,
 * so nothing depends on a library calling back.
 */
export class Lifeline {
  /** Reads progress that raises no event. Any change in its value counts. */
  gauge: (() => string) | undefined;

  private error: TransportError | undefined;
  private readonly listeners = new Set<(error: TransportError) => void>();
  private timer: NodeJS.Timeout | undefined;
  private waiting = 0;
  private activity = '';
  private silentTicks = 0;
  private reading: string | undefined;

  constructor(readonly endpoint: Endpoint) {}

  get ended(): boolean {
    return this.error !== undefined;
  }

  check(): void {
    if (this.error) throw this.error;
  }

  /** Returns a function that takes the listener off again. */
  onEnd(listener: (error: TransportError) => void): () => void {
    if (this.error) listener(this.error);
    else this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Returns the first failure, which is the cause of any later ones. */
  fail(error: TransportError): TransportError {
    if (this.error) return this.error;
    this.error = error;
    clearInterval(this.timer);
    for (const listener of this.listeners) listener(error);
    this.listeners.clear();
    return error;
  }

  drop(): void {
    if (!this.error) this.fail(failure(this.endpoint, 'connection', 'the connection was closed on our side'));
  }

  /** Gives a farewell a moment to finish, then drops the connection. */
  async dropAfter(goodbye: () => Promise<unknown>): Promise<void> {
    if (this.error) return;
    const timer = setTimeout(() => this.drop(), GOODBYE_MS);
    try {
      await this.whileAlive(goodbye());
    } catch {
      // The work is done; how the server takes the farewell does not matter.
    } finally {
      clearTimeout(timer);
      this.drop();
    }
  }

  /** Waits for something of our own: no deadline, but no longer than the connection lives. */
  whileAlive<T>(work: Promise<T>): Promise<T> {
    // Promise.race against one long-lived promise would keep every chunk of a transfer in memory.
    return new Promise<T>((resolve, reject) => {
      const forget = this.onEnd(reject);
      void work.then(resolve, reject).then(forget);
    });
  }

  /** Waits for the server, under the no-progress deadline. `activity` completes "while …". */
  async wait<T>(activity: string, work: Promise<T>): Promise<T> {
    this.activity = activity;
    this.silentTicks = 0;
    this.reading = undefined;
    this.waiting++;
    if (!this.error) this.timer ??= setInterval(() => this.tick(), (this.endpoint.timeoutSeconds * 1000) / TICKS);
    try {
      return await this.whileAlive(work);
    } finally {
      this.waiting--;
    }
  }

  private tick(): void {
    if (this.waiting === 0) {
      clearInterval(this.timer);
      this.timer = undefined;
      return;
    }
    // The gauge may be costly, so a transfer that keeps raising events never reads it.
    if (++this.silentTicks === 1) return;
    const reading = this.gauge?.();
    if (this.reading !== undefined && reading !== this.reading) this.silentTicks = 1;
    this.reading = reading;
    if (this.silentTicks <= TICKS) return;
    const cause = `no progress for ${this.endpoint.timeoutSeconds} s while ${this.activity}`;
    this.fail(failure(this.endpoint, 'connection', `${cause}; check the network, or raise \`timeoutSeconds\``));
  }
}

/** For a promise that is awaited later or never: its rejection must not count as unhandled. */
export function quiet<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}
