import type Sqlite from 'better-sqlite3';
import { DataSource, type DataSourceOptions, type Driver, type EntityManager } from 'typeorm';
import { migrations } from '../../../migrations/index.js';
import { ZashikiError } from '../errors.js';
import { SnakeCaseColumns } from './naming.js';

/** An open transaction. A function that takes one never opens another. */
export type Tx = EntityManager;
export type Entities = (new () => object)[];

export function sqliteOptions(path: string): DataSourceOptions {
  return {
    type: 'better-sqlite3',
    database: path,
    statementCacheSize: 500,
    prepareDatabase: (sqlite: Sqlite.Database) => {
      sqlite.pragma('journal_mode = WAL');
      sqlite.pragma('synchronous = FULL');
    },
  };
}

/**
 * The one gate to the database. TypeORM gives SQLite a single connection, on which overlapping transactions would
 * commit and roll back each other's rows, so there they run one after another. Do no network or payload I/O inside.
 */
export class Database {
  private tail: Promise<unknown> = Promise.resolve();
  private readonly hooks = new WeakMap<Tx, Set<() => void>>();

  private constructor(readonly source: DataSource) {}

  static async open(options: DataSourceOptions, entities: Entities): Promise<Database> {
    const source = new DataSource({ ...options, entities, migrations, namingStrategy: new SnakeCaseColumns() });
    if (options.type === 'better-sqlite3') bindIntegers(source.driver);
    await source.initialize();
    try {
      await refuseNewerFormat(source);
      await source.runMigrations({ transaction: 'all' });
    } catch (error) {
      await source.destroy();
      throw error;
    }
    return new Database(source);
  }

  transaction<T>(work: (tx: Tx) => Promise<T>): Promise<T> {
    if (this.source.options.type !== 'better-sqlite3') return this.run(work);
    const result = this.tail.then(() => this.run(work));
    this.tail = result.catch(() => undefined);
    return result;
  }

  /** Runs `hook` once, if and when the transaction has committed. */
  afterCommit(tx: Tx, hook: () => void): void {
    this.hooks.get(tx)?.add(hook);
  }

  async close(): Promise<void> {
    await this.tail;
    await this.source.destroy();
  }

  // Plain BEGIN and COMMIT: SQLite rolls back by itself on a full disk, which upsets TypeORM's count of nesting.
  private async run<T>(work: (tx: Tx) => Promise<T>): Promise<T> {
    const runner = this.source.createQueryRunner();
    const hooks = new Set<() => void>();
    this.hooks.set(runner.manager, hooks);
    let result: T;
    try {
      await runner.query('BEGIN');
      result = await work(runner.manager);
      await runner.query('COMMIT');
    } catch (error) {
      await runner.query('ROLLBACK').catch(() => undefined);
      throw error;
    } finally {
      await runner.release();
    }
    for (const hook of hooks) hook();
    return result;
  }
}

/** Runs SQL with `:name` placeholders on either database. */
export function query<Row>(tx: Tx, sql: string, values: Record<string, unknown> = {}): Promise<Row[]> {
  return tx.query(...tx.dataSource.driver.escapeQueryWithParameters(sql, values));
}

async function refuseNewerFormat(source: DataSource): Promise<void> {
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

/** TypeORM writes numbers into SQLite's SQL, so that each statement is prepared anew. A bigint it binds. */
function bindIntegers(driver: Driver): void {
  const escape = driver.escapeQueryWithParameters.bind(driver);
  const bound = (value: unknown): unknown =>
    Number.isInteger(value) ? BigInt(value as number) : Array.isArray(value) ? value.map(bound) : value;
  driver.escapeQueryWithParameters = (sql, values) =>
    escape(sql, Object.fromEntries(Object.entries(values ?? {}).map(([name, value]) => [name, bound(value)])));
}
