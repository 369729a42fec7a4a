import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { DataSource } from 'typeorm';
import { digestOf } from '../entries/payload-store.service.js';
import { query } from '../platform/database/database.js';
import { codeOf } from '../platform/errors.js';
import { readIfPresent } from '../platform/files.js';
import { slices } from '../platform/objects.js';
import { Secrets } from '../platform/secrets.js';
import type { Settings } from '../platform/settings.js';
import { type Checked, Findings } from './maintenance.schema.js';
import { judgePayload, payloadPath, walkPayloads } from './payload-walk.js';
import { readSite } from './site-database.js';

const STRANDED = `
  SELECT id, holder FROM entries WHERE holder IS NOT NULL
    AND holder NOT IN (SELECT 'request ' || id FROM requests WHERE state IN ('queued', 'waiting', 'running', 'in-doubt'))
    AND holder NOT IN (SELECT 'extraction ' || id FROM extractions WHERE state = 'open')`;

const namesIn = (folder: string, recursive = false): Promise<string[]> =>
  readdir(folder, { recursive }).catch((error: unknown) => {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  });

export async function secretKeyOf({ secretKey, home }: Settings): Promise<string | undefined> {
  return secretKey ?? (await readIfPresent(home.path('secret.key')))?.trim();
}

export async function checkSecrets(source: DataSource, key: string | undefined, findings: Findings): Promise<void> {
  type Sealed = { owner: string; sealed: string };
  const rows = await source.query<Sealed[]>(
    'SELECT id AS owner, credentials AS sealed FROM terminals WHERE credentials IS NOT NULL',
  );
  const runner = source.createQueryRunner();
  if (await runner.hasTable('site_records').finally(() => runner.release())) {
    const sql = `SELECT section || ' ' || key AS owner, sealed FROM site_records WHERE sealed IS NOT NULL`;
    rows.push(...(await source.query<Sealed[]>(sql)));
  }
  const secrets = key === undefined ? undefined : new Secrets(key);
  for (const { owner } of rows.filter((row) => secrets?.open(row.sealed, row.owner) === undefined)) {
    const message = `The stored credentials of ${owner} need another secret key. Set the site's ZASHIKI_SECRET_KEY, or apply them again.`;
    findings.add({ kind: 'key', message });
  }
}

async function checkRows(source: DataSource, findings: Findings): Promise<void> {
  if (source.options.type === 'better-sqlite3') {
    const faults = await source.query<{ fault: string }[]>(
      `SELECT integrity_check AS fault FROM pragma_integrity_check WHERE integrity_check <> 'ok'
       UNION SELECT 'a row of ' || "table" || ' has none in ' || parent FROM pragma_foreign_key_check`,
    );
    for (const { fault } of faults)
      findings.add({ kind: 'database', message: `The database is damaged (${fault}). Restore a backup.` });
  }
  for (const { id, holder } of await source.query<{ id: string; holder: string }[]>(STRANDED)) {
    const message = `Entry ${id} is held by ${holder}, which is not open, so nothing will output it. Restore a backup, or store the file again.`;
    findings.add({ kind: 'stranded', entry: id, message });
  }
}

/** A payload is named first by a marker, then by its entry, then by a released row. Looking in that order misses none. */
async function findOrphans(source: DataSource, store: string, findings: Findings): Promise<void> {
  for (const group of await readdir(join(store, 'payloads'), { withFileTypes: true }).catch(() => [])) {
    const folder = join(store, 'payloads', group.name);
    const files = group.isDirectory() ? (await namesIn(folder)).map((name) => join(folder, name)) : [folder];
    const markers = (await namesIn(join(store, 'unsettled'), true)).join('/');
    for (const paths of slices(files)) {
      const rows = await query<{ name: string }>(
        source.manager,
        `SELECT payload AS name FROM entries WHERE payload IN (:...names)
         UNION SELECT name FROM released_payloads WHERE name IN (:...names)`,
        { names: paths.map((path) => basename(path)) },
      );
      const known = new Set(rows.map(({ name }) => payloadPath(store, name)));
      for (const path of paths) {
        if (known.has(path) || markers.includes(basename(path)) || !existsSync(path)) continue;
        findings.add({ kind: 'orphan', message: `No entry refers to ${path}. Look at it, and then delete it.` });
      }
    }
  }
}

/** Changes nothing, and may run beside a host. */
export async function checkSite(source: DataSource, store: string, findings: Findings): Promise<Checked> {
  await checkRows(source, findings);
  const whole = await walkPayloads(source, findings, async (entry) => {
    const path = payloadPath(store, entry.payload);
    const finding = await judgePayload(
      entry,
      path,
      digestOf(path).then(({ sha256 }) => sha256),
    );
    const sql = 'SELECT 1 FROM entries WHERE payload = :name';
    // The host may have purged it since the row was read.
    return finding && (await query(source.manager, sql, { name: entry.payload })).length > 0 ? finding : undefined;
  });
  await findOrphans(source, store, findings);
  return { ...whole, ...findings };
}

export function verifySite(settings: Settings): Promise<Checked> {
  return readSite(settings, async (source) => {
    const findings = new Findings();
    await checkSecrets(source, await secretKeyOf(settings), findings);
    return checkSite(source, settings.storeFolder, findings);
  });
}
