import 'reflect-metadata';
import { restore, type RestoreOptions } from './operations/backup/restore.js';
import type { Restored } from './operations/maintenance.schema.js';
import type { Settings } from './platform/settings.js';

// What the commands that open the database themselves, without a host, can do.

export { backUp, verifyBackup } from './operations/backup/backup.js';
export { moveToPostgres } from './operations/move-to-postgres.js';
export { verifySite } from './operations/verify.js';

export async function restoreSite(settings: Settings, folder: string, options: RestoreOptions): Promise<Restored> {
  return restore(settings, (await import('./app.module.js')).entities, folder, options);
}
