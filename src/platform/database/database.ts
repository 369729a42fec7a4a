import { DataSource, type DataSourceOptions, type EntityManager } from 'typeorm';
import { migrations } from '../../../migrations/index.js';
import { ZashikiError } from '../errors.js';
import { copyBeforeUpgrade } from '../upgrade-copy.js';
import type { Gate } from './gate.js';
import { SnakeCaseColumns } from './naming.js';
import { type Fence, migrateAlone, PostgresGate } from './postgres.js';
import { QuickManager } from './quick-manager.js';
import { SqliteGate } from './sqlite.js';

export { postgresOptions } from './postgres.js';
export { sqliteOptions } from './sqlite.js';

/** An open transaction. A function that takes one never opens another. */
export type Tx = EntityManager;
export type Entities = (new () => object)[];

export const isPostgres = (tx: Tx): boolean => tx.dataSource.options.type === 'postgres';

/** The one gate to the database. */
export class Database {
  private readonly hooks = new WeakMap<Tx, Set<() => void>>();

  private constructor(
    readonly source: DataSource,
    private readonly gate: Gate,
  ) {}

  static async open(options: DataSourceOptions, entities: Entities): Promise<Database> {
    const source = new DataSource({ ...options, entities, migrations, namingStrategy: new SnakeCaseColumns() });
    const postgres = options.type === 'postgres';
    const gate = postgres ? new PostgresGate(source) : new SqliteGate(source);
    await source.initialize();
    const migrate = async (): Promise<void> => {
      await refuseNewerFormat(source);
      await copyBeforeUpgrade(source);
      await source.runMigrations({ transaction: 'all' });
    };
    try {
      await (postgres ? migrateAlone(source, migrate) : migrate());
    } catch (error) {
      await source.destroy();
      throw error;
    }
    return new Database(source, gate);
  }

  /**
   * Runs `work` as if no other transaction ran beside it. It may be run again after a conflict, so it changes nothing
   * but rows, and does no network or payload I/O. `alone` makes all others wait.
   */
  async transaction<T>(work: (tx: Tx) => Promise<T>, { alone = false } = {}): Promise<T> {
    const hooks = new Set<() => void>();
    const result = await this.gate.run((runner) => {
      const manager = new QuickManager(this.source, runner);
      hooks.clear();
      this.hooks.set(manager, hooks);
      return work(manager);
    }, alone);
    for (const hook of hooks) hook();
    return result;
  }

  /** Runs `hook` once, if and when the transaction has committed. */
  afterCommit(tx: Tx, hook: () => void): void {
    this.hooks.get(tx)?.add(hook);
  }

  /** From now on a transaction commits only while the node holds its lease. */
  fenceWith(fence: Fence): void {
    if (this.gate instanceof PostgresGate) this.gate.fenceWith(fence);
  }

  async close(): Promise<void> {
    await this.gate.idle();
    await this.source.destroy();
  }
}

/** Stands after a table's name in SQL for `query`. SQLite has no statistics, and may else take an index that reads a whole queue. */
export const by = (index: string): string => `/* INDEXED BY ${index} */`;

/** Runs SQL with `:name` placeholders on either database. */
export function query<Row>(tx: Tx, sql: string, values: Record<string, unknown> = {}): Promise<Row[]> {
  const text = isPostgres(tx) ? sql : sql.replace(/\/\* (INDEXED BY \w+) \*\//g, '$1');
  return tx.query(...tx.dataSource.driver.escapeQueryWithParameters(text, values));
}

export async function refuseNewerFormat(source: DataSource): Promise<void> {
  const runner = source.createQueryRunner();
  const exists = await runner.hasTable('migrations');
  await runner.release();
  const applied = exists ? await source.query<{ name: string }[]>('SELECT name FROM migrations') : [];
  const unknown = applied.find(({ name }) => !migrations.some((migration) => migration.name === name));
  if (unknown) {
    throw new ZashikiError(
      'conflict',
      `The database was written by a newer Zashiki (migration ${unknown.name}). Upgrade Zashiki.`,
    );
  }
}
