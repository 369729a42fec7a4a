import { rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { type DataSource, MigrationExecutor } from 'typeorm';
import { isDiskFull, messageOf, ZashikiError } from './errors.js';
import { syncFile, syncFolder } from './files.js';

/** Copies a SQLite database that migrations are about to change, beside itself. The name gives the first of them. */
export async function copyBeforeUpgrade(source: DataSource): Promise<void> {
  const { options } = source;
  if (options.type !== 'better-sqlite3') return;
  const pending = await new MigrationExecutor(source).getPendingMigrations();
  if (pending.length === 0 || pending.length === source.migrations.length) return;
  const copy = `${options.database}.before-${pending[0]!.timestamp}`;
  const unfinished = `${copy}.part`;
  try {
    await rm(unfinished, { force: true });
    await source.query('VACUUM INTO ?', [unfinished]);
    await syncFile(unfinished);
    await rename(unfinished, copy);
    await syncFolder(dirname(copy));
  } catch (error) {
    await rm(unfinished, { force: true });
    throw new ZashikiError(
      isDiskFull(error) ? 'no-space' : 'failed',
      `The database was not upgraded, since it could not be copied to ${copy} first (${messageOf(error)}). Make room for the copy, and start again.`,
    );
  }
}
