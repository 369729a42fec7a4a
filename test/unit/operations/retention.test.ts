import { existsSync } from 'node:fs';
import { Readable } from 'node:stream';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { RequestCommands } from '../../../dist/src/batch/request-commands.service.js';
import { StoreService } from '../../../dist/src/batch/store.service.js';
import { PayloadStore } from '../../../dist/src/entries/payload-store.service.js';
import { PurgeService } from '../../../dist/src/entries/purge.service.js';
import { Retention } from '../../../dist/src/operations/retention/retention.service.js';
import { OF_A_REQUEST, RULES } from '../../../dist/src/operations/retention/rules.js';
import { readKeeping } from '../../../dist/src/operations/retention/settings.js';
import { whileHoldingPayloads } from '../../../dist/src/platform/backup-hold.js';
import { OperatorService } from '../../../dist/src/queue/operator.service.js';
import { SiteService } from '../../../dist/src/site/site.service.js';
import { CALLER, openServices } from '../../support/in-process.js';

const DAY = 86_400_000;
let services: Awaited<ReturnType<typeof openServices>>;

beforeAll(async () => {
  services = await openServices();
  const site = { subscribers: [{ code: 'S' }], terminals: [{ id: 'T', subscriber: 'S' }] };
  await services.app.get(SiteService).apply(site, {}, 'test');
});
afterAll(() => services.close());

const column = async (sql: string) =>
  (await services.platform.database.transaction((tx) => tx.query(sql))).map((row) => Object.values(row)[0]);
const run = (sql: string) => services.platform.database.transaction((tx) => tx.query(sql));
const store = async (fileId: string): Promise<string> =>
  (await services.app.get(StoreService).store({ fileId }, Readable.from([Buffer.from('x\n')]), CALLER)).entries[0];
const purge = (entryId: string) => services.app.get(PurgeService).purge({ entryId, force: true }, 'test');
const apply = (env: Record<string, string>) => services.app.get(Retention).apply(readKeeping(env));

test('only what ended long enough ago is removed, and by default only job output', async () => {
  const { app, time } = services;
  const [purged, living] = [await store('PURGED'), await store('LIVING')];
  await purge(purged);
  // More than one batch of them.
  const statements = Array.from({ length: 203 }, () => ({ fileId: 'F', origin: 'S' }));
  const { requests } = await app.get(RequestCommands).collect({ statements }, CALLER);
  const [open, owing, recent] = requests;
  await run(`UPDATE requests SET state = 'done', ended_at = ${time.now} WHERE id > ${open} AND id <> ${recent}`);
  await run(`INSERT INTO attempts (request_id, number, terminal, started_at) SELECT id, 1, 'T', 0 FROM requests`);
  await run(`INSERT INTO collected_sources (request_id, terminal, path, size, sha256, entry_id, removal_owed)
             SELECT id, 'T', 'F', 1, '', '', id = ${owing} FROM requests WHERE id > ${open}`);
  const output = `'${'a line of output\n'.repeat(9)}'`;
  for (const [id, ended] of [
    [1, time.now],
    [2, 'NULL'],
  ]) {
    await run(`INSERT INTO runs (id, schedule, state, ended_at) VALUES (${id}, 'S', 'done', ${ended})`);
    await run(`INSERT INTO run_steps (run_id, number, definition, state, command_id, replaces_until, ended_at, output)
               VALUES (${id}, 1, '{}', 'done', '', 0, ${ended}, ${output})`);
    await run(`INSERT INTO firings (id, source, rule, event, action, target, state, about, uid, depth, attempts, fired_at,
                 retry_from, not_before, ended_at, output)
               VALUES (${id}, '', '', '', '', '', 'done', '{}', '', 0, 0, 0, 0, 0, ${ended}, ${output})`);
    await run(
      `INSERT INTO alerts (id, kind, message, raised_at, acknowledged_at) VALUES (${id}, 'failure', '', 0, ${ended})`,
    );
  }
  const tables = ['entry_events', 'requests', 'runs', 'firings', 'alerts'];
  const counts = () => column(tables.map((table) => `SELECT count(*) FROM ${table}`).join(' UNION ALL '));
  const outputs = () =>
    column('SELECT substr(output, 1, 8) FROM run_steps UNION ALL SELECT substr(output, 1, 8) FROM firings');
  const [before, audited] = [await counts(), await column('SELECT id FROM audit_events')];

  time.now += 400 * DAY;
  await apply({ ZASHIKI_KEEP_HISTORY_DAYS: '400', ZASHIKI_KEEP_AUDIT_DAYS: '400' });
  expect([await counts(), new Set(await outputs()).size]).toEqual([before, 1]);

  time.now += DAY;
  await apply({});
  expect([await counts(), await outputs()]).toEqual([before, ['(Removed', 'a line o', '(Removed', 'a line o']]);
  expect(await column('SELECT id FROM audit_events')).toEqual(expect.arrayContaining(audited));

  await app.get(OperatorService).cancel(recent, 'test');
  await apply({ ZASHIKI_KEEP_HISTORY_DAYS: '400', ZASHIKI_KEEP_AUDIT_DAYS: '400' });
  expect(await column('SELECT id FROM requests ORDER BY id')).toEqual([open, owing, recent]);
  expect(await column('SELECT DISTINCT entry_id FROM entry_events')).toEqual([living]);
  for (const rows of ['id FROM runs', 'run_id FROM run_steps', 'id FROM firings', 'id FROM alerts'])
    expect(await column(`SELECT ${rows}`), rows).toEqual([2]);
  expect(await column('SELECT DISTINCT at FROM audit_events')).toEqual([time.now]);
  expect(await column(`SELECT detail FROM audit_events WHERE action = 'records.removed'`)).toContain(
    '200 requests before 2027-01-02T00:00:00.000Z',
  );
});

test('every table that belongs to requests goes with them', async () => {
  const tables = await column(
    `SELECT t.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table' AND c.name = 'request_id'`,
  );
  expect(tables.sort()).toEqual([...OF_A_REQUEST].sort());
});

test.each(RULES)('the $what that are due are found by an index', async ({ due }) => {
  const [first] = await run(`EXPLAIN QUERY PLAN ${due.replace(':before', '1')}`);
  expect(first.detail).toMatch(/^SEARCH .* INDEX .*at<\?/);
});

test.each(['29', '0', '1.5', 'never'])('ZASHIKI_KEEP_HISTORY_DAYS=%s is refused by name', (days) => {
  expect(() => readKeeping({ ZASHIKI_KEEP_HISTORY_DAYS: days })).toThrow('ZASHIKI_KEEP_HISTORY_DAYS must be');
});

test('a payload that is purged during a backup stays until the backup has ended', async () => {
  const payloads = services.app.get(PayloadStore);
  const id = await store('HELD');
  const path = payloads.pathOf((await column(`SELECT payload FROM entries WHERE id = '${id}'`))[0]);
  await whileHoldingPayloads(services.platform.settings.storeFolder, async () => {
    expect([(await purge(id)).entries, existsSync(path)]).toEqual([[id], true]);
  });
  await payloads.sweep();
  expect(existsSync(path)).toBe(false);
});
