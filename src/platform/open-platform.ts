import { chmod, mkdir, readdir } from 'node:fs/promises';
import { refuseAbsentDatabase, refuseAbsentStore } from './absent-database.js';
import { Clock } from './clock.js';
import { Cluster } from './cluster.js';
import { Database, type Entities, postgresOptions, sqliteOptions } from './database/database.js';
import { lockHome } from './database/home-lock.js';
import { isDisconnect } from './database/postgres.js';
import { codeOf, messageOf, UsageError, ZashikiError } from './errors.js';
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

function unusable(error: unknown): ZashikiError {
  const message = `The database that ZASHIKI_DATABASE_URL names cannot be used (${messageOf(error) || codeOf(error)}).`;
  return isDisconnect(error)
    ? new ZashikiError('unreachable', `${message} Start PostgreSQL, or correct its address.`)
    : new UsageError(`${message} The database must exist, and its user must be allowed to create tables in it.`);
}

/** The site's database, migrated: PostgreSQL if one is set, else SQLite in the home. */
export async function openDatabase({ databaseUrl, home, leaseMs }: Settings, entities: Entities): Promise<Database> {
  refuseAbsentDatabase({ home, databaseUrl });
  if (!databaseUrl) return Database.open(sqliteOptions(home.path('zashiki.sqlite')), entities);
  return Database.open(postgresOptions(databaseUrl, leaseMs), entities).catch((error: unknown) => {
    throw error instanceof ZashikiError ? error : unusable(error);
  });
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
    const log = new Log(settings.logLevel);
    const database = await openDatabase(settings, entities);
    const cluster = new Cluster(database, log);
    const close = (): Promise<void> =>
      cluster
        .leave()
        .then(() => database.close())
        .finally(unlock);
    try {
      if (settings.databaseUrl) await cluster.join(settings.databaseUrl, settings, secrets);
      await refuseAbsentStore(settings, database);
    } catch (error) {
      await close();
      throw isDisconnect(error) ? unusable(error) : error;
    }
    return { settings, secrets, database, cluster, log, clock: new Clock(), shutdown: new Shutdown(), close };
  } catch (error) {
    unlock();
    throw error;
  }
}
