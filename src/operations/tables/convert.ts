import Sqlite from 'better-sqlite3';
import { DataSource, MigrationExecutor } from 'typeorm';
import { migrations } from '../../../migrations/index.js';
import { ZashikiError } from '../../platform/errors.js';
import { holdsSite, using } from '../site-database.js';
import { PostgresTables } from './postgres-tables.js';
import { SqliteTables } from './sqlite-tables.js';
import { copyTables } from './tables.js';

/** Writes a snapshot of PostgreSQL as a new SQLite file of the same storage format. */
export async function postgresToSqlite(postgres: DataSource, path: string): Promise<void> {
  const runner = postgres.createQueryRunner();
  let sqlite: Sqlite.Database | undefined;
  try {
    await runner.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
    const applied = (await runner.query('SELECT name FROM migrations')) as { name: string }[];
    const same = migrations.filter((migration) => applied.some(({ name }) => name === migration.name));
    const empty = new DataSource({ type: 'better-sqlite3', database: path, migrations: same });
    await using(empty.initialize(), (source) => source.runMigrations());
    sqlite = new Sqlite(path).exec('BEGIN; PRAGMA defer_foreign_keys = ON');
    const to = new SqliteTables(sqlite);
    await copyTables(to.list(), new PostgresTables(runner), to);
    sqlite.exec('COMMIT');
  } finally {
    sqlite?.close();
    await runner.query('ROLLBACK').catch(() => undefined);
    await runner.release();
  }
}

export async function refuseUsedPostgres(postgres: DataSource): Promise<void> {
  if (!(await holdsSite(postgres))) return;
  throw new ZashikiError(
    'conflict',
    'A host has already used the database that ZASHIKI_DATABASE_URL names, and nothing in it is overwritten. Create a new database, and name that.',
  );
}

/** Makes the tables and fills them from a SQLite file of the present format, all or nothing. Returns the rows by table. */
export async function sqliteToPostgres(path: string, postgres: DataSource): Promise<Record<string, number>> {
  const runner = postgres.createQueryRunner();
  const sqlite = new Sqlite(path, { fileMustExist: true });
  try {
    await runner.startTransaction();
    await new MigrationExecutor(postgres, runner).executePendingMigrations();
    const from = new SqliteTables(sqlite);
    const counts = await copyTables(from.list(), from, new PostgresTables(runner));
    // Without statistics the first queries would read whole tables.
    for (const name of Object.keys(counts)) await runner.query(`ANALYZE "${name}"`);
    await runner.commitTransaction();
    return counts;
  } catch (error) {
    await runner.rollbackTransaction().catch(() => undefined);
    throw error;
  } finally {
    sqlite.close();
    await runner.release();
  }
}
