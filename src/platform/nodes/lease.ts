import type { Fence } from '../database/postgres.js';
import { ZashikiError } from '../errors.js';

/** The node stops this much before PostgreSQL lets another take over. */
const SAFE_SHARE = 0.9;

export interface Moment {
  steady: number;
  wall: number;
}

/** Both clocks, since the steady one stands still while a virtual machine is paused. */
export const moment = (): Moment => ({ steady: performance.now(), wall: Date.now() });

/** A node's right to work, as the node itself can tell without asking. Once lost it never comes back. */
export class Lease implements Fence {
  private readonly ending = new AbortController();
  readonly lost: AbortSignal = this.ending.signal;
  private timer?: NodeJS.Timeout;

  constructor(
    readonly node: string,
    readonly ms: number,
    private since: Moment,
  ) {
    this.renewed(since);
  }

  /** `asked`: when the renewal was sent. */
  renewed(asked: Moment): void {
    this.since = asked;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.expire(), asked.steady + this.ms * SAFE_SHARE - performance.now()).unref();
  }

  /** A process that was frozen hears from its sockets before its timers, so whatever acts asks this first. */
  check(): void {
    const now = moment();
    if (Math.max(now.steady - this.since.steady, now.wall - this.since.wall) > this.ms * SAFE_SHARE) this.expire();
    this.lost.throwIfAborted();
  }

  lose(cause: string): never {
    this.end(cause);
    throw this.lost.reason;
  }

  end(cause: string): void {
    clearTimeout(this.timer);
    this.ending.abort(new LeaseLost(cause));
  }

  private expire(): void {
    this.end(`It could not renew its lease within ${this.ms / 1000} seconds (ZASHIKI_LEASE_SECONDS).`);
  }
}

export class LeaseLost extends ZashikiError {
  constructor(cause: string) {
    super('unreachable', `This node has stopped working, and joins its site again. ${cause}`);
  }
}
