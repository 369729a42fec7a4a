import { setTimeout } from 'node:timers/promises';
import type { Client, QueryResult } from 'pg';
import type { DataSource, DataSourceOptions, QueryRunner } from 'typeorm';
import { codeOf, messageOf, ZashikiError } from '../errors.js';
import type { Attempt, Gate } from './gate.js';

/** The database's own time in milliseconds. Leases use no other clock. */
export const DATABASE_NOW = '(extract(epoch FROM clock_timestamp()) * 1000)::bigint';

const OPTIMISTIC_TRIES = 1;
const RECONNECT_MS = 200;
/** A serialisation failure and a deadlock. PostgreSQL can report the first even to a transaction that runs alone. */
const CONFLICTS = ['40001', '40P01'];
/** A conflict only if a transaction beside this one may just have taken the key. */
const KEY_TAKEN = '23505';
const MIGRATION_LOCK = 0x7a617368;

/** `stallMs`: PostgreSQL ends a transaction that has been silent for so long, so that a frozen node blocks no other. */
export function postgresOptions(url: string, stallMs = 0): DataSourceOptions {
  return {
    type: 'postgres',
    url,
    parseInt8: true,
    installExtensions: false,
    applicationName: 'zashiki',
    poolErrorHandler: () => undefined,
    extra: { idle_in_transaction_session_timeout: stallMs, keepAlive: true, connectionTimeoutMillis: 30_000 },
  };
}

/** The server is down, restarting or out of reach, or has ended this connection. */
export function isDisconnect(error: unknown): boolean {
  if (error instanceof ZashikiError) return false;
  return (
    /^(08...|57P0[123]|25P03|53300|ECONN\w+|EPIPE|ETIMEDOUT|E(HOST|NET)UNREACH|ENOTFOUND|EAI_AGAIN)$/.test(
      codeOf(error) ?? '',
    ) || /Connection terminated|not queryable|timeout exceeded when trying to connect/i.test(messageOf(error))
  );
}

/** Nodes that start together migrate one after another, and none changes the tables under a running node. */
export async function migrateAlone(source: DataSource, migrate: () => Promise<void>): Promise<void> {
  const runner = source.createQueryRunner();
  try {
    await runner.query(`SELECT pg_advisory_lock(${MIGRATION_LOCK})`);
    if ((await runner.hasTable('nodes')) && (await source.showMigrations())) {
      const [node] = (await runner.query(`SELECT machine FROM nodes WHERE lease_until > ${DATABASE_NOW}`)) as {
        machine: string;
      }[];
      if (node) {
        throw new ZashikiError(
          'conflict',
          `This version must upgrade the database, but an older node runs on ${node.machine}. Stop every node, then start the new ones.`,
        );
      }
    }
    await migrate();
  } finally {
    await runner.query('SELECT pg_advisory_unlock_all()').catch(() => undefined);
    await runner.release();
  }
}

/** What makes a transaction a node's. */
export interface Fence {
  node: string;
  lost: AbortSignal;
  /** Throws once the lease has ended. */
  check(): void;
  lose(cause: string): never;
}

/**
 * Transactions run side by side, and are serialisable. One that conflicts is run again, alone:
 * each takes a lock on the table `migrations`, shared or exclusive, which unlike a function call fixes no snapshot.
 */
export class PostgresGate implements Gate {
  private fence?: Fence;
  private readonly inUse = new Map<QueryRunner, Client>();

  constructor(private readonly source: DataSource) {}

  fenceWith(fence: Fence): void {
    this.fence = fence;
    // A server that has vanished would keep these waiting, and with them the node's next start.
    fence.lost.addEventListener('abort', () => this.inUse.forEach((client) => client.connection.stream.destroy()));
  }

  async run<T>(attempt: Attempt<T>, alone: boolean): Promise<T> {
    for (let conflicts = alone ? OPTIMISTIC_TRIES : 0; ;) {
      this.fence?.check();
      const runner = this.source.createQueryRunner();
      let committing = false;
      try {
        await this.begin(runner, conflicts >= OPTIMISTIC_TRIES);
        const result = await attempt(runner);
        committing = true;
        await runner.query('COMMIT');
        return result;
      } catch (error) {
        await runner.query('ROLLBACK').catch(() => undefined);
        if (this.fence && (runner.isReleased || isDisconnect(error))) {
          // Nobody knows whether it committed. Starting anew from the rows, as after a crash, is right either way.
          this.fence.check();
          if (committing) this.fence.lose('The connection to PostgreSQL broke during a commit.');
          await setTimeout(RECONNECT_MS);
        } else if (
          CONFLICTS.includes(codeOf(error) ?? '') ||
          (codeOf(error) === KEY_TAKEN && conflicts < OPTIMISTIC_TRIES)
        )
          conflicts++;
        else throw error;
      } finally {
        this.inUse.delete(runner);
        await runner.release();
      }
    }
  }

  idle(): Promise<unknown> {
    return Promise.resolve();
  }

  private async begin(runner: QueryRunner, alone: boolean): Promise<void> {
    // The driver's own client, since TypeORM takes one statement at a time and this saves two round trips.
    const client = (await runner.connect()) as Client;
    this.inUse.set(runner, client);
    const results: unknown = await client.query(
      `BEGIN ISOLATION LEVEL SERIALIZABLE; LOCK TABLE migrations IN ${alone ? 'EXCLUSIVE' : 'ROW SHARE'} MODE;
       ${this.fence ? `SELECT 1 FROM nodes WHERE id = '${this.fence.node}'` : ''}`,
    );
    if ((results as QueryResult[])[2]?.rowCount === 0) this.fence!.lose('Another node has taken over its work.');
  }
}
