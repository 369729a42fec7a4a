import { cpSync, existsSync, mkdirSync, readdirSync, readlinkSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { backUp, moveToPostgres, restoreSite, verifyBackup, verifySite } from '../../../dist/src/maintenance.js';
import { arePayloadsHeld } from '../../../dist/src/platform/backup-hold.js';
import { openDatabase, openPlatform } from '../../../dist/src/platform/open-platform.js';
import { Copier } from '../../../dist/src/operations/backup/copier.js';
import { backUpHome } from '../../../dist/src/operations/backup/home-files.js';
import { Settings } from '../../../dist/src/platform/settings.js';
import { filesIn, Workspace } from '../../support/host.js';
import { unpackHome } from '../../support/stored-homes.js';

// The site is a released one that was never upgraded, as when a new version is asked for the backup before its first start.

class Site extends Workspace {
  get settings() {
    return new Settings(this.env);
  }

  get payloads() {
    return filesIn(join(this.home, 'store/payloads')).map((name) => `home/store/payloads/${name}`);
  }

  sql(text: string) {
    const database = new Sqlite(join(this.home, 'zashiki.sqlite')).exec('PRAGMA foreign_keys = OFF');
    const statement = database.prepare(text);
    const rows = statement.reader ? statement.pluck().all() : statement.run();
    database.close();
    return rows;
  }
}

function newSite(env = {}, release?: string) {
  const site = new Site(env);
  if (release) unpackHome(release, site);
  onTestFinished(() => site.close());
  return site;
}

const kinds = ({ problems }) => problems.map(({ kind }) => kind).sort();
const original = new Site();

beforeAll(async () => {
  unpackHome('0.1.0', original);
  original.write('home/plugins/mask.mjs', 'export default {};');
  symlinkSync('mask.mjs', original.path('home/plugins/link.mjs'));
  await backUp(original.settings, original.path('safe'));
});
afterAll(() => original.close());

function withBackup(env = {}) {
  const site = newSite(env);
  cpSync(original.path('safe'), site.path('safe'), { recursive: true });
  return { site, restore: (options = {}) => restoreSite(site.settings, site.path('safe'), options) };
}

test('a restore upgrades the format, and puts each open request in doubt with its entries still held', async () => {
  const { site, restore } = withBackup();
  expect(await verifyBackup(site.path('safe'))).toMatchObject({ problems: [], payloads: 12 });
  expect(await restore({ keepPending: true })).toMatchObject({
    problems: [],
    requestsInDoubt: 5,
    notes: [expect.stringMatching(/^5 entry/)],
  });
  expect(site.sql('SELECT state FROM requests ORDER BY id').join(' ')).toBe(
    'done done failed in-doubt in-doubt in-doubt cancelled in-doubt in-doubt',
  );
  expect(site.sql('SELECT request_id FROM attempts WHERE ended_at IS NULL')).toEqual([]);
  expect(readlinkSync(site.path('home/plugins/link.mjs'))).toBe('mask.mjs');
  expect(readdirSync(site.home).sort()).toEqual([
    'host.lock',
    'plugins',
    'secret.key',
    'store',
    'token',
    'zashiki.sqlite',
  ]);
  expect(await verifySite(site.settings)).toMatchObject({ problems: [], payloads: 12 });
  await expect(restore()).rejects.toThrow('already has a database');
});

test('pending entries, and those of an fget under way, are held by a request in doubt, also after a second restore', async () => {
  const site = newSite({}, '0.1.0');
  site.sql(`UPDATE entries SET state = 'outgoing', previous_state = state, holder = 'extraction x' WHERE seq < 3`);
  site.sql(`INSERT INTO extractions VALUES ('x', 'open', '{}', '[]', '', 0, NULL, NULL)`);
  site.sql(`INSERT INTO counters VALUES ('name U??.CSV', 7)`);
  site.sql(
    `UPDATE file_definitions SET definition = json_set(definition, '$.ordered', json('true')) WHERE id = 'FAILED'`,
  );
  for (let [from, round] = [site, 0]; round < 2; round++) {
    const to = newSite();
    await backUp(from.settings, from.path('safe'));
    expect(await restoreSite(to.settings, from.path('safe'), {})).toMatchObject({
      requestsInDoubt: 10,
      notes: [expect.stringContaining('U??.CSV')],
    });
    expect(to.sql(`SELECT DISTINCT state FROM entries ORDER BY 1`)).toEqual(['done', 'erased', 'incoming', 'outgoing']);
    expect(to.sql("SELECT DISTINCT state FROM extractions WHERE state = 'open'")).toEqual([]);
    const standIns = `SELECT r.file_id || ' ' || (order_seq IS NOT NULL) FROM requests r
      JOIN request_entries l ON l.request_id = r.id JOIN entries e ON e.id = l.entry_id AND e.holder = 'request ' || r.id
      WHERE r.error LIKE '1 entry(s) were pending%' ORDER BY r.id`;
    expect(to.sql(standIns)).toEqual(['BINARY 0', 'CANCEL 0', 'FAILED 1', 'HACYUF 0', 'JYUCHU 0']);
    expect(await verifySite(to.settings)).toMatchObject({ problems: [] });
    from = to;
  }
});

test('a payload that forwarded entries share is backed up and restored once', async () => {
  const [site, to] = [newSite({}, '0.1.0'), newSite()];
  site.sql(
    `UPDATE entries SET (payload, sha256, bytes) = (SELECT payload, sha256, bytes FROM entries WHERE seq = 1)
     WHERE payload IS NOT NULL`,
  );
  expect(await backUp(site.settings, site.path('safe'))).toMatchObject({ problems: [], payloads: 1 });
  expect(await restoreSite(to.settings, site.path('safe'), {})).toMatchObject({ problems: [], payloads: 1 });
  expect(await verifySite(to.settings)).toMatchObject({ problems: [], payloads: 1 });
});

test('the cycles of bank files are backed up, and a file of the home that goes meanwhile is left out', async () => {
  const site = new Site();
  onTestFinished(() => site.close());
  for (const name of ['1', '2', '3']) site.write(`home/zengin-cycles/day/${name}`, name);
  const copier = new Copier();
  const removing = {
    copy(from: string, to: string) {
      rmSync(site.path('home/zengin-cycles/day/2'), { force: true });
      return copier.copy(from, to);
    },
  };
  await backUpHome(site.home, site.path('safe'), removing);
  expect(filesIn(site.path('safe'))).toEqual(['zengin-cycles/day/1', 'zengin-cycles/day/3']);
});

test('a restore can hold every terminal', async () => {
  const site = newSite({}, '0.1.0');
  site.sql('UPDATE terminals SET held = false');
  await backUp(site.settings, site.path('safe'));
  const rehearsal = newSite();
  await restoreSite(rehearsal.settings, site.path('safe'), { holdTerminals: true });
  expect(rehearsal.sql('SELECT held FROM terminals')).toEqual([1, 1, 1]);
});

test.each([
  ['safe/UNFINISHED', '', 'was never finished'],
  ['safe/backup.json', '{"format": 1', 'backup.json is damaged'],
  ['safe/backup.json', '{"format": 2}', 'newer Zashiki'],
  ['safe/database.sqlite', 'other', 'database.sqlite is missing or damaged'],
  ['home/secret.key', 'another', "secret.key differs from the backup's"],
])('with %s as "%s" a restore is refused, and leaves no database', async (name, content, cause) => {
  const { site, restore } = withBackup();
  site.write(name, content);
  await expect(restore()).rejects.toThrow(cause);
  expect(filesIn(site.folder).filter((path) => /^home\/(?!host.lock|secret.key)/.test(path))).toEqual([]);
});

test('a backup cannot name files outside the home', async () => {
  const { site, restore } = withBackup();
  site.write('safe/backup.json', `${site.read('safe/backup.json')}`.replace('"token"', '"../token"'));
  await expect(restore()).rejects.toThrow('backup.json is damaged');
});

test('what is whole in a damaged backup is restored, and a good file in the store is not overwritten', async () => {
  const { site, restore } = withBackup({ ZASHIKI_SECRET_KEY: 'another key of thirty-two characters' });
  const [first, second] = original.payloads;
  site.write(first!, original.read(first!));
  site.write(first!.replace('home', 'safe'), 'rot');
  rmSync(site.path(second!.replace('home', 'safe')));
  site.write('safe/home/plugins/mask.mjs', 'rot');
  expect(kinds(await verifyBackup(site.path('safe')))).toEqual(['damaged', 'damaged', 'missing']);
  expect(kinds(await restore())).toEqual(['damaged', 'damaged', 'key', 'key', 'key', 'missing']);
  expect(await verifySite(site.settings)).toMatchObject({ payloads: 11 });
});

test('verify finds each kind of fault, and no fault in payloads on their way in or out', async () => {
  const site = newSite({}, '0.1.0');
  const [first, second] = site.payloads;
  site.write(first!, 'rot');
  rmSync(site.path(second!));
  for (const name of ['aa/aa01', 'aa/aa02', 'aa/aa03', 'stray']) site.write(`home/store/payloads/${name}`, '');
  site.write('home/store/unsettled/aa02.node', '');
  site.sql(`INSERT INTO released_payloads VALUES ('aa03')`);
  site.sql('DELETE FROM requests WHERE id = 9');
  const found = await verifySite(site.settings);
  expect(kinds(found)).toEqual(['damaged', 'database', 'missing', 'orphan', 'orphan', 'stranded']);
  expect(found).toMatchObject({ payloads: 10, problemCount: 6 });
  // Otherwise one bad file would keep a site from ever being backed up.
  expect(kinds(await backUp(site.settings, site.path('safe')))).toEqual(['damaged', 'missing']);
  expect(await verifyBackup(site.path('safe'))).toMatchObject({ payloads: 10 });
});

test('a backup that fails is recognisable, and holds no payloads afterwards', async () => {
  const site = newSite({}, '0.1.0');
  site.sql('DROP TABLE entries');
  await expect(backUp(site.settings, site.path('safe'))).rejects.toThrow('is unfinished');
  await expect(verifyBackup(site.path('safe'))).rejects.toThrow('never finished');
  expect(await arePayloadsHeld(site.settings.storeFolder)).toBe(false);
});

test('the hold of a killed backup lapses', async () => {
  const site = newSite();
  const hold = site.path(site.write('backup-0a.hold', ''));
  expect(await arePayloadsHeld(site.folder)).toBe(true);
  utimesSync(hold, 1, 1);
  expect([await arePayloadsHeld(site.folder), existsSync(hold)]).toEqual([false, false]);
});

test.each([
  ['restoring/database.sqlite', 'Run zashiki restore again'],
  ['zashiki.sqlite.moved', 'Set ZASHIKI_DATABASE_URL'],
  ['node', 'the home of a node on PostgreSQL'],
])('a host begins no empty site beside %s', async (name, remedy) => {
  const { site, restore } = withBackup();
  site.write(`home/${name}`, 'left');
  await expect(openDatabase(site.settings, [])).rejects.toThrow(remedy);
  await restore();
  await (await openDatabase(site.settings, [])).close();
});

test('a host does not pass over the SQLite site in its home for PostgreSQL', async () => {
  const { settings } = newSite({ ZASHIKI_DATABASE_URL: 'postgres://127.0.0.1:1/none' }, '0.1.0');
  await expect(openDatabase(settings, [])).rejects.toThrow('zashiki move-to-postgres');
});

test('a host does not start on an empty store while it has entries, until it is told to', async () => {
  const site = newSite({}, '0.1.0');
  const settings = new Settings({ ...site.env, ZASHIKI_STORE_DIR: site.path('mount') });
  await expect(openPlatform(settings, [])).rejects.toThrow('Mount the store');
  expect(readdirSync(site.path('mount'))).toEqual([]);
  mkdirSync(site.path('mount/payloads'));
  await (await openPlatform(settings, [])).close();
});

test('wrong folders and settings are refused by name', async () => {
  const { settings } = original;
  await expect(backUp(settings, original.path('safe'))).rejects.toThrow('not empty');
  await expect(backUp(settings, original.path('home/safe'))).rejects.toThrow('inside the home');
  await expect(verifyBackup(original.home)).rejects.toThrow('has no backup.json');
  await expect(moveToPostgres(settings)).rejects.toThrow('Set ZASHIKI_DATABASE_URL');
  await expect(verifySite(newSite().settings)).rejects.toThrow('There is no database');
  const broken = newSite();
  broken.write('home/zashiki.sqlite', 'no database');
  await expect(verifySite(broken.settings)).rejects.toThrow('zashiki.sqlite is damaged');
  const newer = newSite({}, '0.1.0');
  newer.sql(`INSERT INTO migrations (timestamp, name) VALUES (9999999999999, 'Future9999999999999')`);
  await expect(backUp(newer.settings, newer.path('safe'))).rejects.toThrow('Future9999999999999');
});
