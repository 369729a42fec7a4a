import { existsSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { backUp, moveToPostgres, restoreSite, verifySite } from '../../dist/src/maintenance.js';
import { RULES } from '../../dist/src/operations/retention/rules.js';
import { copyTables } from '../../dist/src/operations/tables/tables.js';
import { lockHome } from '../../dist/src/platform/database/home-lock.js';
import { Settings } from '../../dist/src/platform/settings.js';
import { newDatabase, sql } from '../support/databases.js';
import { Workspace } from '../support/host.js';
import { startPostgres } from '../support/postgres.js';
import { unpackHome } from '../support/stored-homes.js';

let postgres: Awaited<ReturnType<typeof startPostgres>>;
beforeAll(async () => void (postgres = await startPostgres()));
afterAll(() => postgres.stop());

function inSqlite(path: string, text: string) {
  const database = new Sqlite(path);
  const statement = database.prepare(text);
  const rows = statement.reader ? statement.all() : statement.run();
  database.close();
  return rows;
}

async function storedSite() {
  const url = await newDatabase(postgres.url);
  const site = new Workspace({ ZASHIKI_DATABASE_URL: url });
  onTestFinished(() => site.close());
  unpackHome('0.1.0', site);
  return { site, url, settings: new Settings(site.env), file: site.path('home/zashiki.sqlite') };
}

test('a site goes to PostgreSQL, and by a backup back to SQLite, with the same rows and no ID given twice', async () => {
  const { site, url, settings, file } = await storedSite();
  // More than one batch, and the last ID belongs to a row that is gone.
  inSqlite(
    file,
    `WITH RECURSIVE n(i) AS (SELECT 100 UNION ALL SELECT i + 1 FROM n WHERE i < 1300)
     INSERT INTO audit_events SELECT i, 1797724800000 + i, '𠮷 "\\''', 'test', NULL, '' FROM n`,
  );
  inSqlite(file, 'DELETE FROM audit_events WHERE id = 1300');
  const { formerDatabase } = await moveToPostgres(settings);
  expect(existsSync(file)).toBe(false);
  expect(await verifySite(settings)).toMatchObject({ problems: [], payloads: 12 });
  await backUp(settings, site.path('safe'));
  for (const table of ['audit_events', 'entries', 'requests', 'terminals']) {
    const all = `SELECT * FROM ${table} ORDER BY 1`;
    expect(inSqlite(site.path('safe/database.sqlite'), all), table).toEqual(inSqlite(formerDatabase, all));
  }

  const back = new Settings({ ZASHIKI_HOME: site.path('back') });
  await restoreSite(back, site.path('safe'), {});
  const last = 'SELECT id, action FROM audit_events ORDER BY id DESC LIMIT 1';
  expect(inSqlite(site.path('back/zashiki.sqlite'), last)).toEqual([{ id: 1301, action: 'site.restored' }]);
  await expect(restoreSite(settings, site.path('safe'), {})).rejects.toThrow('Create a new database');

  // Retention's SQL is tested on SQLite; here PostgreSQL must take it too.
  for (const { due, remove } of RULES) {
    for (const text of remove) await sql(url, text.replace(':...ids', due).replaceAll(':before', '1900000000000'));
    expect(await sql(url, due.replace(':before', '1900000000000'))).toEqual([]);
  }
});

test('a move that fails leaves both databases as they were, and can be run again', async () => {
  const { url, settings, file } = await storedSite();
  const unlock = lockHome(settings.home);
  await expect(moveToPostgres(settings)).rejects.toThrow('Another host is running');
  unlock();
  inSqlite(file, `UPDATE audit_events SET detail = char(0) WHERE id = 1`);
  await expect(moveToPostgres(settings)).rejects.toThrow('The table audit_events could not be copied');
  expect(await sql(url, `SELECT 1 FROM pg_tables WHERE schemaname = 'public'`)).toEqual([]);
  inSqlite(file, `UPDATE audit_events SET detail = '' WHERE id = 1`);
  expect((await moveToPostgres(settings)).tables).toMatchObject({ requests: 9 });
});

test('a copy that reads back differently is refused', async () => {
  const holding = (rows: unknown[][]) => ({ read: () => [rows], insert() {}, clear() {} });
  const copying = copyTables([{ name: 't', columns: ['a'] }], holding([['1']]), holding([[1]]));
  await expect(copying).rejects.toThrow('read back are not the same');
});
