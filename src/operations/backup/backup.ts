import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { dirname, sep } from 'node:path';
import { digestOf } from '../../entries/payload-store.service.js';
import { whileHoldingPayloads } from '../../platform/backup-hold.js';
import { isoTime } from '../../platform/clock.js';
import { messageOf, sentence, UsageError, ZashikiError } from '../../platform/errors.js';
import { syncFile, syncFolder, writeDurably } from '../../platform/files.js';
import type { Settings } from '../../platform/settings.js';
import { version } from '../../platform/version.js';
import type { DataSource } from 'typeorm';
import { type BackedUp, type Checked, Findings } from '../maintenance.schema.js';
import { readSite, readSqlite, using } from '../site-database.js';
import { postgresToSqlite } from '../tables/convert.js';
import { checkSite } from '../verify.js';
import { Copier } from './copier.js';
import { backUpHome, checkHomeFiles } from './home-files.js';
import { BackupFolder, FORMAT, type Manifest } from './manifest.js';

async function begin(backup: BackupFolder, { home, storeFolder }: Settings): Promise<void> {
  if ([home.folder, storeFolder].some((folder) => (backup.folder + sep).startsWith(folder + sep)))
    throw new UsageError(`${backup.folder} is inside the home or the store. Name a folder elsewhere.`);
  try {
    await mkdir(backup.folder, { recursive: true, mode: 0o700 });
    if ((await readdir(backup.folder)).some((name) => name !== 'lost+found')) throw new Error('it is not empty');
    await writeFile(backup.path('UNFINISHED'), 'This backup is being written, or was cut off.\n', { flag: 'wx' });
  } catch (error) {
    throw new UsageError(`No backup can be written to ${backup.folder} (${messageOf(error)}). Name a new folder.`);
  }
}

async function write(backup: BackupFolder, source: DataSource, settings: Settings): Promise<BackedUp> {
  const database = backup.path('database.sqlite');
  const takenAt = isoTime(Date.now());
  await (settings.databaseUrl ? postgresToSqlite(source, database) : source.query('VACUUM INTO ?', [database]));
  await syncFile(database);

  const [copier, findings] = [new Copier(), new Findings()];
  const home = await backUpHome(settings.home.folder, backup.path('home'), copier);
  const copied = await using(readSqlite(database), (snapshot) =>
    copier.copyPayloads(snapshot, settings.storeFolder, backup.path('store'), findings),
  );
  await copier.finish();

  const { sha256: databaseSha256 } = await digestOf(database);
  const manifest: Manifest = { format: FORMAT, version: version(), takenAt, databaseSha256, home };
  await writeDurably(backup.path('backup.json'), `${JSON.stringify(manifest, null, 2)}\n`, 0o600);
  await rm(backup.path('UNFINISHED'));
  for (const folder of [backup.folder, dirname(backup.folder)]) await syncFolder(folder);
  const hasSecretKey = !settings.secretKey && home.some(({ path }) => path === 'secret.key');
  return { folder: backup.folder, takenAt, hasSecretKey, ...copied, ...findings };
}

/** The database at one moment, always as a SQLite file, with the payloads of that moment. Hosts may run meanwhile. */
export function backUp(settings: Settings, folder: string): Promise<BackedUp> {
  const backup = new BackupFolder(folder);
  return readSite(settings, async (source) => {
    await begin(backup, settings);
    return whileHoldingPayloads(settings.storeFolder, () => write(backup, source, settings)).catch((error: unknown) => {
      const remedy = `${backup.folder} is unfinished: delete it, and back up again.`;
      throw new ZashikiError('failed', `The backup failed: ${sentence(messageOf(error))} ${remedy}`);
    });
  });
}

export async function verifyBackup(folder: string): Promise<Checked> {
  const backup = new BackupFolder(folder);
  const findings = new Findings();
  await checkHomeFiles((await backup.open()).home, backup.path('home'), findings);
  return using(readSqlite(backup.path('database.sqlite')), (source) =>
    checkSite(source, backup.path('store'), findings),
  );
}
