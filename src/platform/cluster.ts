import { randomBytes } from 'node:crypto';
import { type Database, query, type Tx } from './database/database.js';
import { DATABASE_NOW } from './database/postgres.js';
import type { Log } from './log.js';
import { joinSite } from './nodes/join.js';
import { Lease, moment } from './nodes/lease.js';
import type { Line } from './nodes/line.js';
import type { Secrets } from './secrets.js';
import type { Settings } from './settings.js';
import { Signal } from './signal.js';

/**
 * Cleans up the rows that belong to no node in `living`. The nodes in `silent` have only stopped renewing their leases:
 * they may be frozen, with connections still open.
 */
export type Recovery = (tx: Tx, living: string[], silent: string[]) => Promise<void>;

/** After PostgreSQL's own restart, each node has one lease's time to come back. */
const EXPIRED = `lease_until < ${DATABASE_NOW} AND pg_postmaster_start_time() + :ms * interval '1 ms' < now()`;
const WATCH_MS = 1000;

/** The hosts that serve one site. On SQLite there is only this one, and it needs no lease. */
export class Cluster {
  /** New at each start. Work in progress carries it in a `node` column. */
  readonly node = randomBytes(6).toString('hex');
  /** Signals may have been missed, or a node has gone: read the rows again. */
  readonly shaken = new Signal();
  private readonly signals = new Map<string, Signal<unknown>>();
  private readonly recoveries: Recovery[] = [];
  private lease?: Lease;
  private line?: Line;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly database: Database,
    private readonly log: Log,
  ) {}

  /** Fires when this node may no longer work. */
  get lost(): AbortSignal | undefined {
    return this.lease?.lost;
  }

  async join(url: string, settings: Settings, secrets: Secrets): Promise<void> {
    const { Line } = await import('./nodes/line.js');
    const asked = moment();
    await joinSite(this.node, this.database, settings, secrets);
    this.lease = new Lease(this.node, settings.leaseMs, asked);
    this.database.fenceWith(this.lease);
    const hear = (name: string, value: unknown): void =>
      name === 'shaken' ? this.shaken.emit() : this.signals.get(name)?.tell(value);
    this.line = new Line(url, this.lease, { hear, reconnected: () => this.shake() }, this.log);
    await this.line.open();
  }

  /** Throws if this node may no longer work. Ask right before anything that the world outside can see. */
  readonly checkLease = (): void => this.lease?.check();

  /** A signal that is heard on every node. Its values are small and survive JSON. */
  signal<T = void>(name: string): Signal<T> {
    if (!this.signals.has(name)) this.signals.set(name, new Signal((value) => this.line?.send(name, value)));
    return this.signals.get(name) as Signal<T>;
  }

  async living(tx: Tx): Promise<string[]> {
    return this.lease ? (await query<{ id: string }>(tx, 'SELECT id FROM nodes')).map(({ id }) => id) : [this.node];
  }

  /** Runs `recovery` now, and again whenever a node has gone. Call it while the host starts. */
  recover(recovery: Recovery): Promise<void> {
    this.recoveries.push(recovery);
    return this.database.transaction(async (tx) => recovery(tx, await this.living(tx), []));
  }

  /** Begins to take over from nodes whose lease has ended. Every recovery is known by now. */
  watch(): void {
    const { lease } = this;
    if (!lease || lease.lost.aborted) return;
    this.timer = setTimeout(() => {
      void this.takeOver(EXPIRED, true)
        .catch((error) => this.log.error('the work of a lost node was not taken over', error))
        .then(() => this.watch());
    }, WATCH_MS);
  }

  /** Hands over what is left of this node's work. One that never got as far as `watch` leaves that to the others. */
  async leave(): Promise<void> {
    clearTimeout(this.timer);
    if (this.timer && !this.lease!.lost.aborted)
      await this.takeOver('id = :node', false).catch((error) => this.log.error('the node did not sign off', error));
    await this.line?.close();
    this.lease?.end('It was stopped.');
  }

  private async takeOver(which: string, silent: boolean): Promise<void> {
    const gone = await this.database.transaction(async (tx) => {
      const values = { ms: this.lease!.ms, node: this.node };
      const nodes = await query<{ id: string; machine: string }>(
        tx,
        `SELECT id, machine FROM nodes WHERE ${which}`,
        values,
      );
      if (nodes.length === 0) return nodes;
      const ids = nodes.map(({ id }) => id);
      await query(tx, 'DELETE FROM nodes WHERE id IN (:...ids)', { ids });
      const living = await this.living(tx);
      for (const recovery of this.recoveries) await recovery(tx, living, silent ? ids : []);
      return nodes;
    });
    if (silent) for (const { id, machine } of gone) this.log.warn('a node has lost its lease', { node: id, machine });
    if (gone.length === 0) return;
    if (silent) this.shake();
    else this.line!.send('shaken', undefined);
  }

  private shake(): void {
    this.shaken.emit();
    this.line!.send('shaken', undefined);
  }
}
