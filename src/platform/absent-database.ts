import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Database } from './database/database.js';
import { UsageError, ZashikiError } from './errors.js';
import type { Home } from './home.js';
import type { Settings } from './settings.js';

/** Where `restore` prepares the database. It is left behind only by one that was killed. */
export const restoringFolder = (home: Home): string => join(home.folder, 'restoring');
export const movedDatabase = (home: Home): string => `${home.path('zashiki.sqlite')}.moved`;

/** A host must not begin an empty site where a real one is expected: jobs would find nothing to send, and succeed. */
export function refuseAbsentDatabase({ home, databaseUrl }: Pick<Settings, 'home' | 'databaseUrl'>): void {
  const file = home.path('zashiki.sqlite');
  if (existsSync(file)) {
    if (!databaseUrl) return;
    throw new UsageError(
      `ZASHIKI_DATABASE_URL is set, but ${file} holds a site. Move it with zashiki move-to-postgres. If that is done, or it is not wanted, move the file away.`,
    );
  }
  if (existsSync(restoringFolder(home)))
    throw new UsageError(`A restore into ${home.folder} was cut off. Run zashiki restore again.`);
  if (!databaseUrl && existsSync(movedDatabase(home)))
    throw new UsageError(`The site in ${home.folder} has moved to PostgreSQL. Set ZASHIKI_DATABASE_URL.`);
  if (!databaseUrl && existsSync(home.path('node')))
    throw new UsageError(
      `${home.folder} is the home of a node on PostgreSQL. Set ZASHIKI_DATABASE_URL, or use a new ZASHIKI_HOME.`,
    );
}

/** On an empty mount point every delivery would fail, and the mount would later hide what had come in. */
export async function refuseAbsentStore({ storeFolder }: Settings, database: Database): Promise<void> {
  const payloads = join(storeFolder, 'payloads');
  if (existsSync(payloads)) return;
  const sql = 'SELECT 1 FROM entries WHERE payload IS NOT NULL LIMIT 1';
  if ((await database.transaction((tx) => tx.query<unknown[]>(sql))).length === 0) return;
  throw new ZashikiError(
    'unreachable',
    `The site has entries, but there is no ${payloads}. Mount the store, or correct ZASHIKI_STORE_DIR. If it is lost, restore a backup, or create that folder to go on without their data.`,
  );
}
