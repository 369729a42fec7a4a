import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { onTestFinished, test } from 'vitest';
import { TestHost } from '../support/host.js';
import { startOpenSsh } from '../support/openssh.js';
import { type RealServer, siteOf, terminalOn } from '../support/servers.js';
import { compare, ROUNDS, scaled } from './measure.js';

const TERMINALS = 200;
const FILES = 50;

/** Copies a table's first row, with `values` as SQL on the counter `n`. */
function multiply(sqlite: Sqlite.Database, table: string, count: number, values: Record<string, string>) {
  const columns = (sqlite.pragma(`table_info(${table})`) as { name: string; pk: number }[])
    .filter(({ pk }) => !pk)
    .map(({ name }) => name);
  sqlite.exec(`
    WITH RECURSIVE counter (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counter WHERE n < ${count})
    INSERT INTO ${table} (${columns}) SELECT ${columns.map((name) => values[name] ?? name)}
    FROM counter, (SELECT * FROM ${table} LIMIT 1)`);
}

/** A host with so many entries. A tenth of them are queued for terminals that are held; a month's worth are done. */
async function grownHost(server: RealServer, entries: number) {
  const host = await TestHost.start();
  onTestFinished(() => host.close());
  const terminals = Array.from({ length: TERMINALS }, (_, number) => terminalOn(server, `T${number}`));
  await host.apply(siteOf([...terminals, terminalOn(server, 'LIVE')]));
  await host.settled(...(await host.store('x\n', { fileId: 'F0', terminal: 'LIVE', deliver: true })).requests);
  await host.stop();

  const sqlite = new Sqlite(join(host.home, 'zashiki.sqlite'));
  sqlite.pragma('synchronous = OFF');
  sqlite.pragma('cache_size = -1000000');
  const done = entries - entries / 10;
  const where = { file_id: `'F' || (n % ${FILES})`, destination: `'T' || (n / 7 % ${TERMINALS})` };
  const at = `${Date.now()} - (${entries} - n) * ${Math.floor((30 * 86_400_000) / entries)}`;
  const ifQueued = (then: string, otherwise: string) => `iif(n > ${done}, ${then}, ${otherwise})`;
  const id = `printf('E%015d', n)`;
  sqlite.exec("UPDATE terminals SET held = id <> 'LIVE'");
  multiply(sqlite, 'entries', entries, {
    ...{ ...where, id, input_at: at, state: ifQueued("'outgoing'", 'state') },
    ...{ holder: ifQueued("'request ' || (n + 1)", 'NULL'), previous_state: ifQueued("'pending'", 'NULL') },
  });
  multiply(sqlite, 'requests', entries, {
    ...{ ...where, subscriber: where.destination, terminal: where.destination, queue: `'T:' || ${where.destination}` },
    ...{
      position: 'n',
      issued_at: at,
      state: ifQueued("'queued'", 'state'),
      ended_at: ifQueued('NULL', at),
      journal: 'NULL',
    },
  });
  multiply(sqlite, 'request_entries', entries, { request_id: 'n + 1', entry_id: id });
  multiply(sqlite, 'audit_events', entries, { at, target: id });
  sqlite.close();
  await host.serve();
  return host;
}

const PAGES = [
  'entries?limit=50',
  'entries?limit=50&fileId=F7',
  'entries?limit=50&destination=T7',
  'entries?limit=50&state=pending',
  'requests?limit=50',
  'requests?limit=50&state=queued',
  'requests?limit=50&terminal=T7',
  'audit?limit=50',
  'audit?limit=50&target=E000000000000007',
  'terminals',
  'search/entries',
  'search/entries?fileId=F7',
  'search/entries?destination=T7',
  'search/entries?fileId=F7&destination=T7',
  'search/entries?state=pending',
  'search/requests',
  'search/requests?state=failed',
  'search/requests?terminal=T7',
  'queues',
  'queues/requests?terminal=T7',
  'dashboard',
];

test('scale', async () => {
  const server = await startOpenSsh();
  onTestFinished(() => server.stop());
  const small = await grownHost(server, scaled(10_000) * 10);
  const large = await grownHost(server, scaled(10_000) * 100);
  const both = (title: string, work: (host: TestHost) => Promise<unknown>) =>
    compare(`1,000,000 entries against 100,000: ${title}`, {
      target: 2,
      rounds: ROUNDS * 5,
      host: large,
      ours: () => work(large),
      peer: () => work(small),
    });
  await both('store, claim and deliver', async (host) =>
    host.settled(...(await host.store('x\n', { fileId: 'F0', terminal: 'LIVE', deliver: true })).requests),
  );
  for (const path of PAGES) await both(path, (host) => host.api('GET', path));
});
