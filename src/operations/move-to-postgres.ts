import { existsSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { movedDatabase } from '../platform/absent-database.js';
import { Database, sqliteOptions } from '../platform/database/database.js';
import { lockHome } from '../platform/database/home-lock.js';
import { UsageError, ZashikiError } from '../platform/errors.js';
import { syncFolder } from '../platform/files.js';
import type { Settings } from '../platform/settings.js';
import type { Moved } from './maintenance.schema.js';
import { connectPostgres, using } from './site-database.js';
import { refuseUsedPostgres, sqliteToPostgres } from './tables/convert.js';

/** Payloads and keys stay where they are. The host is stopped throughout, so open requests simply go on afterwards. */
export async function moveToPostgres({ databaseUrl, home }: Settings): Promise<Moved> {
  const file = home.path('zashiki.sqlite');
  if (!databaseUrl) throw new UsageError('Set ZASHIKI_DATABASE_URL to the new, empty database: postgres://…');
  if (!existsSync(file)) throw new UsageError(`There is no SQLite database in ${home.folder}. Check ZASHIKI_HOME.`);
  const unlock = lockHome(home);
  try {
    const tables = await using(connectPostgres(databaseUrl), async (postgres) => {
      await refuseUsedPostgres(postgres);
      await (await Database.open(sqliteOptions(file), [])).close();
      if (existsSync(`${file}-wal`))
        throw new ZashikiError('conflict', `Another program, perhaps a backup, has ${file} open. Let it end first.`);
      return sqliteToPostgres(file, postgres);
    });
    // A host started without ZASHIKI_DATABASE_URL must not find the same requests and run them again.
    const formerDatabase = movedDatabase(home);
    await rename(file, formerDatabase);
    await syncFolder(home.folder);
    return { tables, formerDatabase };
  } finally {
    unlock();
  }
}
