import { existsSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { DataSource } from 'typeorm';
import { AuditEvent } from '../../auth/auth.entity.js';
import { holdAfterRestore } from '../../automation/after-restore.js';
import { Entry } from '../../entries/entry.entity.js';
import { restoringFolder } from '../../platform/absent-database.js';
import { Database, type Entities, query, sqliteOptions, type Tx } from '../../platform/database/database.js';
import { lockHome } from '../../platform/database/home-lock.js';
import { ZashikiError } from '../../platform/errors.js';
import { syncFolder } from '../../platform/files.js';
import type { Settings } from '../../platform/settings.js';
import { Findings, type Restored } from '../maintenance.schema.js';
import { connectPostgres, using } from '../site-database.js';
import { refuseUsedPostgres, sqliteToPostgres } from '../tables/convert.js';
import { checkSecrets, secretKeyOf } from '../verify.js';
import { Copier } from './copier.js';
import { abandonExtractions, holdPendingEntries } from './hold-entries.js';
import { holdOpenRequests } from './hold-requests.js';
import { checkHomeFiles, restoreHome } from './home-files.js';
import { BackupFolder, type Manifest } from './manifest.js';

export interface RestoreOptions {
  holdTerminals?: boolean;
  /** The operator knows that no entry was output after the backup. */
  keepPending?: boolean;
}

/** What a restore cannot make safe by itself. */
async function warnings(tx: Tx): Promise<string[]> {
  const notes: string[] = [];
  const pending = await tx.countBy(Entry, { state: 'pending' });
  if (pending > 0) notes.push(`${pending} entry(s) are pending, and the next job or terminal takes them.`);
  if (await tx.existsBy(Entry, { state: 'held' }))
    notes.push('Held bank files may have been confirmed and sent since. Find that out before you confirm one.');
  const counted = await query<{ name: string }>(tx, `SELECT name FROM counters WHERE name LIKE 'name %' ORDER BY name`);
  if (counted.length > 0) {
    const patterns = counted.map(({ name }) => name.slice('name '.length)).join(', ');
    notes.push(`Names given to ${patterns} since the backup will be given again. Have those files taken away first.`);
  }
  return notes;
}

/** The site went on after the backup, and what it did then is lost. Nothing may be done again on a guess. */
async function distrust(
  tx: Tx,
  { takenAt }: Manifest,
  { holdTerminals, keepPending }: RestoreOptions,
): Promise<Pick<Restored, 'requestsInDoubt' | 'notes'>> {
  const now = Date.now();
  await abandonExtractions(tx);
  const open = await holdOpenRequests(tx, takenAt, now);
  const requestsInDoubt = open + (keepPending ? 0 : await holdPendingEntries(tx, takenAt, now));
  const notes = [...(await holdAfterRestore(tx, now)), ...(await warnings(tx))];
  if (holdTerminals) {
    await tx.query('UPDATE terminals SET held = true');
    notes.push('Every terminal is held, until zashiki terminal release ID.');
  }
  // Leases have ended, and a user may have logged out since.
  for (const table of ['nodes', 'sessions', 'setup_codes']) await tx.query(`DELETE FROM ${table}`);
  const detail = `the backup of ${takenAt}; ${requestsInDoubt} request(s) in doubt`;
  await tx.insert(AuditEvent, { at: now, actor: 'host', action: 'site.restored', target: null, detail });
  return { requestsInDoubt, notes };
}

/** The database comes last and whole, so a restore that was cut off can simply be run again. */
export async function restore(
  settings: Settings,
  entities: Entities,
  folder: string,
  options: RestoreOptions,
): Promise<Restored> {
  const { home, storeFolder, databaseUrl } = settings;
  const backup = new BackupFolder(folder);
  const manifest = await backup.open();
  const file = home.path('zashiki.sqlite');
  const workFolder = restoringFolder(home);
  const staged = join(workFolder, 'database.sqlite');
  const [copier, findings] = [new Copier(), new Findings()];

  const prepare = async (): Promise<Restored> => {
    await rm(workFolder, { recursive: true, force: true });
    await copier.copy(backup.path('database.sqlite'), staged);
    const database = await Database.open(sqliteOptions(staged), entities);
    try {
      const held = await database.transaction((tx) => distrust(tx, manifest, options));
      const files = await checkHomeFiles(manifest.home, backup.path('home'), findings);
      await restoreHome(files, backup.path('home'), home.folder, copier);
      await checkSecrets(database.source, await secretKeyOf(settings), findings);
      const copied = await copier.copyPayloads(database.source, backup.path('store'), storeFolder, findings);
      await copier.finish();
      return { takenAt: manifest.takenAt, ...held, ...copied, ...findings };
    } finally {
      await database.close();
    }
  };
  const intoPostgres = async (postgres: DataSource): Promise<Restored> => {
    await refuseUsedPostgres(postgres);
    const restored = await prepare();
    await sqliteToPostgres(staged, postgres);
    return restored;
  };

  for (const made of [home.folder, storeFolder]) await mkdir(made, { recursive: true, mode: 0o700 });
  const unlock = lockHome(home);
  try {
    if (existsSync(file) || existsSync(`${file}-wal`)) {
      throw new ZashikiError(
        'conflict',
        `${home.folder} already has a database, which is never overwritten. Move the home away, or use a new ZASHIKI_HOME.`,
      );
    }
    if (databaseUrl) return await using(connectPostgres(databaseUrl), intoPostgres);
    const restored = await prepare();
    await rename(staged, file);
    await syncFolder(home.folder);
    return restored;
  } finally {
    await rm(workFolder, { recursive: true, force: true });
    unlock();
  }
}
