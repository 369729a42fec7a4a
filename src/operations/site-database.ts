import { existsSync } from 'node:fs';
import { DataSource } from 'typeorm';
import { migrations } from '../../migrations/index.js';
import { postgresOptions, refuseNewerFormat } from '../platform/database/database.js';
import { codeOf, DataError, messageOf, UsageError, ZashikiError } from '../platform/errors.js';
import type { Settings } from '../platform/settings.js';

// These connections neither migrate nor join the site, so they may be opened beside a running host of any release.

export function connectPostgres(url: string): Promise<DataSource> {
  return new DataSource({ ...postgresOptions(url), migrations }).initialize().catch((error: unknown) => {
    throw new ZashikiError(
      'unreachable',
      `The database that ZASHIKI_DATABASE_URL names cannot be used (${messageOf(error) || codeOf(error)}). Check that it exists, and that PostgreSQL runs.`,
    );
  });
}

export function readSqlite(path: string): Promise<DataSource> {
  return new DataSource({ type: 'better-sqlite3', database: path, readonly: true }).initialize();
}

export async function holdsSite(source: DataSource): Promise<boolean> {
  const runner = source.createQueryRunner();
  return runner.hasTable('migrations').finally(() => runner.release());
}

export async function using<T>(opening: Promise<DataSource>, work: (source: DataSource) => Promise<T>): Promise<T> {
  const source = await opening;
  return work(source).finally(() => source.destroy());
}

/** Gives `work` the database that a host with these settings uses, to read. */
export async function readSite<T>(settings: Settings, work: (source: DataSource) => Promise<T>): Promise<T> {
  const { databaseUrl, home, storeFolder } = settings;
  const remedy = "Run this on the host's machine, as its user and with its ZASHIKI_… settings.";
  const file = home.path('zashiki.sqlite');
  if (!databaseUrl && !existsSync(file)) throw new UsageError(`There is no database in ${home.folder}. ${remedy}`);
  return using(databaseUrl ? connectPostgres(databaseUrl) : readSqlite(file), async (source) => {
    if (!(await holdsSite(source))) throw new UsageError(`No host has used this database. ${remedy}`);
    if (!existsSync(storeFolder)) throw new UsageError(`There is no store at ${storeFolder}. ${remedy}`);
    await refuseNewerFormat(source);
    return work(source);
  }).catch((error: unknown) => {
    if (!/^SQLITE_(NOTADB|CORRUPT)/.test(codeOf(error) ?? '')) throw error;
    throw new DataError(`${file} is damaged (${messageOf(error)}). Restore a backup.`);
  });
}
