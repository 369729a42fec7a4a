import type Sqlite from 'better-sqlite3';
import type { DataSource, DataSourceOptions, Driver, QueryRunner } from 'typeorm';
import { directQuery } from './direct-query.js';
import type { Attempt, Gate } from './gate.js';

export function sqliteOptions(path: string): DataSourceOptions {
  return {
    type: 'better-sqlite3',
    database: path,
    prepareDatabase: (sqlite: Sqlite.Database) => {
      sqlite.pragma('journal_mode = WAL');
      sqlite.pragma('synchronous = FULL');
    },
  };
}

/**
 * TypeORM gives SQLite a single connection, on which overlapping transactions would commit and roll back each other's
 * rows, so they run one after another.
 */
export class SqliteGate implements Gate {
  private tail: Promise<unknown> = Promise.resolve();
  private runner?: QueryRunner;

  constructor(private readonly source: DataSource) {
    bindIntegers(source.driver);
  }

  run<T>(attempt: Attempt<T>): Promise<T> {
    const result = this.tail.then(() => this.once(attempt));
    this.tail = result.catch(() => undefined);
    return result;
  }

  idle(): Promise<unknown> {
    return this.tail;
  }

  // Plain BEGIN and COMMIT: SQLite rolls back by itself on a full disk, which upsets TypeORM's count of nesting.
  private async once<T>(attempt: Attempt<T>): Promise<T> {
    const runner = (this.runner ??= await this.directRunner());
    try {
      await runner.query('BEGIN');
      const result = await attempt(runner);
      await runner.query('COMMIT');
      return result;
    } catch (error) {
      await runner.query('ROLLBACK').catch(() => undefined);
      throw error;
    }
  }

  /** Migrations keep TypeORM's own runner, since statements that are kept prepared must not see the tables change. */
  private async directRunner(): Promise<QueryRunner> {
    const usual = this.source.createQueryRunner();
    const query = directQuery((await usual.connect()) as Sqlite.Database);
    return Object.assign(Object.create(usual) as QueryRunner, { query });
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
