import { chmod, mkdir, readdir } from 'node:fs/promises';
import { Clock } from './clock.js';
import { Cluster } from './cluster.js';
import { Database, type Entities, sqliteOptions } from './database/database.js';
import { lockHome } from './database/home-lock.js';
import { messageOf, UsageError } from './errors.js';
import { readOrCreateSecret } from './files.js';
import { Log } from './log.js';
import type { Platform } from './platform.module.js';
import { Secrets } from './secrets.js';
import type { Settings } from './settings.js';
import { Shutdown } from './shutdown.js';

async function makeFolder(variable: string, folder: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    // A folder that was made for us, as a container's volume is, becomes private too.
    if ((await readdir(folder)).length === 0) await chmod(folder, 0o700).catch(() => undefined);
  } catch (error) {
    throw new UsageError(`${variable} must be a folder that this user can write to: ${messageOf(error)}`);
  }
}

/** Takes the home for this process, and opens its database. */
export async function openPlatform(
  settings: Settings,
  entities: Entities,
): Promise<Platform & { close: () => Promise<void> }> {
  const { home } = settings;
  await makeFolder('ZASHIKI_HOME', home.folder);
  await makeFolder('ZASHIKI_STORE_DIR', settings.storeFolder);
  const unlock = lockHome(home);
  try {
    const secrets = new Secrets(settings.secretKey ?? (await readOrCreateSecret(home.path('secret.key'))));
    const database = await Database.open(sqliteOptions(home.path('zashiki.sqlite')), entities);
    const close = (): Promise<void> => database.close().finally(unlock);
    return {
      settings,
      secrets,
      database,
      cluster: new Cluster(database),
      log: new Log(settings.logLevel),
      clock: new Clock(),
      shutdown: new Shutdown(),
      close,
    };
  } catch (error) {
    unlock();
    throw error;
  }
}
