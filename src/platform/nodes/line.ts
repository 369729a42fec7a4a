import { setTimeout } from 'node:timers/promises';
import pg from 'pg';
import { DATABASE_NOW } from '../database/postgres.js';
import { messageOf } from '../errors.js';
import type { Log } from '../log.js';
import { type Lease, moment } from './lease.js';

const CHANNEL = 'zashiki';
const RENEWALS_IN_A_LEASE = 5;
const RECONNECT_MS = 200;
/** A notification holds 8,000 bytes. */
const MAX_BATCH_BYTES = 7000;

export interface Listener {
  hear(name: string, value: unknown): void;
  /** The line was down, so that notifications may have been missed. */
  reconnected(): void;
}

/** A node's own connection to PostgreSQL: it renews the lease, and carries signals by LISTEN and NOTIFY. */
export class Line {
  private client?: pg.Client;
  /** Each is `[name, value]` as JSON. */
  private readonly outgoing = new Set<string>();
  private sending?: Promise<void>;

  constructor(
    private readonly url: string,
    private readonly lease: Lease,
    private readonly listener: Listener,
    private readonly log: Log,
  ) {}

  async open(): Promise<void> {
    await this.connect();
    void this.keep();
  }

  send(name: string, value: unknown): void {
    this.outgoing.add(JSON.stringify(value === undefined ? [name] : [name, value]));
    this.sending ??= this.flush().finally(() => (this.sending = undefined));
  }

  async close(): Promise<void> {
    if (!this.lease.lost.aborted) await this.sending;
    this.drop();
  }

  private async connect(): Promise<pg.Client> {
    const patience = this.lease.ms / 3;
    const client = new pg.Client({
      connectionString: this.url,
      application_name: `zashiki node ${this.lease.node}`,
      connectionTimeoutMillis: Math.max(patience, 2000),
      query_timeout: Math.max(patience, 2000),
    });
    client.on('error', () => this.client === client && this.drop());
    client.on('notification', ({ payload = '' }) => {
      if (this.lease.lost.aborted || !payload.startsWith('[')) return;
      const [from, ...signals] = JSON.parse(payload) as [string, ...[string, unknown][]];
      if (from !== this.lease.node) for (const [name, value] of signals) this.listener.hear(name, value);
    });
    try {
      await client.connect();
      await client.query(`LISTEN ${CHANNEL}`);
    } catch (error) {
      client.connection.stream.destroy();
      throw error;
    }
    return (this.client = client);
  }

  private drop(): void {
    this.client?.connection.stream.destroy();
    this.client = undefined;
  }

  private async keep(): Promise<void> {
    const { lease } = this;
    for (let failing = false; !lease.lost.aborted;) {
      try {
        const kept = this.client;
        const client = kept ?? (await this.connect());
        lease.check();
        const asked = moment();
        const { rowCount } = await client.query(`UPDATE nodes SET lease_until = ${DATABASE_NOW} + $1 WHERE id = $2`, [
          lease.ms,
          lease.node,
        ]);
        if (rowCount === 0) lease.lose('Another node has taken over its work.');
        lease.renewed(asked);
        if (!kept) {
          await this.flush();
          this.listener.reconnected();
        }
        failing = false;
      } catch (error) {
        this.drop();
        if (!failing && !lease.lost.aborted) this.log.warn('the lease was not renewed', { cause: messageOf(error) });
        failing = true;
      }
      await setTimeout(failing ? RECONNECT_MS : Math.min(lease.ms / RENEWALS_IN_A_LEASE, 2000), undefined, {
        ref: false,
      });
    }
    this.drop();
  }

  private async flush(): Promise<void> {
    await Promise.resolve();
    while (this.client && this.outgoing.size > 0) {
      const batch: string[] = [];
      let bytes = 0;
      for (const signal of this.outgoing) {
        if ((bytes += Buffer.byteLength(signal) + 1) > MAX_BATCH_BYTES && batch.length > 0) break;
        this.outgoing.delete(signal);
        batch.push(signal);
      }
      // Signals only hurry the others up: after a break every node reads the rows again.
      await this.client
        .query('SELECT pg_notify($1, $2)', [CHANNEL, `["${this.lease.node}",${batch.join()}]`])
        .catch(() => this.drop());
    }
  }
}
