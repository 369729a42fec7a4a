import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from './errors.js';
import type { Home } from './home.js';
import type { Settings } from './settings.js';

/** Where `restore` prepares the database. It is left behind only by one that was killed. */
export const restoringFolder = (home: Home): string => join(home.folder, 'restoring');
export const movedDatabase = (home: Home): string => `${home.path('zashiki.sqlite')}.moved`;

/** A host must not begin an empty site where a real one is expected: jobs would find nothing to send, and succeed. */
export function refuseAbsentDatabase({ home, databaseUrl }: Pick<Settings, 'home' | 'databaseUrl'>): void {
  if (existsSync(home.path('zashiki.sqlite'))) return;
  if (existsSync(restoringFolder(home)))
    throw new UsageError(`A restore into ${home.folder} was cut off. Run zashiki restore again.`);
  if (!databaseUrl && existsSync(movedDatabase(home)))
    throw new UsageError(`The site in ${home.folder} has moved to PostgreSQL. Set ZASHIKI_DATABASE_URL.`);
}
