import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import ssh2 from 'ssh2';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { migrations } from '../../migrations/index.js';
import { startBranchServer } from '../../src/cli/demo/branch-server.js';
import { firingsOf, runIn } from '../support/automation.js';
import { newDatabase } from '../support/databases.js';
import { filesIn, TestHost } from '../support/host.js';
import { RELEASES, unpackHome } from '../support/stored-homes.js';

const postgres = inject('postgres');
const cp932 = (hex: string) => Buffer.from(hex, 'hex');

const HOLDS = {
  '0.1.0': { requests: 9, payloads: 12 },
  '0.2.0': { requests: 10, payloads: 15 },
};

/** The host's start settles what the kill left, at its own time. */
const withoutRecentTimes = (value: unknown, since: string) =>
  JSON.parse(JSON.stringify(value, (_, field) => (/^\d{4}-.*Z$/.test(field) && field > since ? undefined : field)));

describe.each(RELEASES)('the home of release %s', (release) => {
  let host: TestHost;
  let stored: ReturnType<typeof unpackHome>;
  let migrated: unknown;
  let branch: Awaited<ReturnType<typeof startBranchServer>> | undefined;
  const holds = HOLDS[release];

  // On PostgreSQL this is also the test of the move.
  beforeAll(async () => {
    host = new TestHost({
      ZASHIKI_SFTP_PORT: '0',
      ZASHIKI_KEEP_JOB_OUTPUT_DAYS: 'forever',
      ...(postgres && { ZASHIKI_DATABASE_URL: await newDatabase(postgres) }),
    });
    stored = unpackHome(release, host);
    const database = new Sqlite(host.path('home/zashiki.sqlite'));
    migrated = database.prepare('SELECT count(*) FROM migrations').pluck().get();
    // Payments are remembered for 180 days, and the test may run on any later one.
    if (release !== '0.1.0') database.exec(`UPDATE bank_payments SET at = ${Date.now()}`);
    database.close();
    if (postgres)
      expect((await host.ok('move-to-postgres')).tables).toMatchObject({ requests: holds.requests, users: 2 });
    await host.serve();
  });
  afterAll(() => host.close().finally(() => branch?.close()));

  test('is copied before it is upgraded, and only then', () => {
    const [copy, ...others] = readdirSync(host.home).filter((name) => name.startsWith('zashiki.sqlite.before-'));
    if (migrated === migrations.length) return expect(copy).toBeUndefined();
    const database = new Sqlite(join(host.home, copy!), { readonly: true });
    const column = (sql: string) => database.prepare(sql).pluck().all();
    expect(column('SELECT name FROM migrations').join()).not.toContain(copy!.split('-').at(-1));
    expect([others, column('SELECT state FROM requests')]).toEqual([[], expect.arrayContaining(['running'])]);
    database.close();
  });

  test('answers what the release answered, and passes verify', async () => {
    const killedAt = stored.killedAt ?? stored.answers.audit.at(-2).at;
    for (const [path, answer] of Object.entries(stored.answers)) {
      const now = await host.api('GET', path);
      const comparable = path === 'audit' ? now.slice(0, stored.answers.audit.length) : now;
      expect(comparable, path).toMatchObject(withoutRecentTimes(answer, killedAt));
    }
    expect(await host.ok('verify')).toMatchObject({ problems: [], payloads: holds.payloads });
  });

  test('knows its tokens and passwords', async () => {
    for (const [name, role] of Object.entries({ job: 'operator', pc: 'terminal', agent: 'terminal' })) {
      const me = await fetch(`${host.url}/api/v1/me`, { headers: { authorization: `Bearer ${stored.tokens[name]}` } });
      expect(await me.json()).toMatchObject({ role });
    }
    const { port } = JSON.parse(host.log.split('\n').find((line) => /sftp/i.test(line) && line.includes('"port"'))!);
    const client = new ssh2.Client().connect({ host: '127.0.0.1', port, username: 'osaka', password: stored.password });
    await once(client, 'ready');
    client.end();
  });

  test('finishes its open work with its stored credentials, and repeats nothing', async () => {
    for (const { id } of stored.answers.site.terminals) mkdirSync(host.path(`branch/${id}`), { recursive: true });
    branch = await startBranchServer({ folder: host.path('branch'), user: 'branch', password: stored.password });
    const terminals = stored.answers.site.terminals.map((terminal) => ({
      ...terminal,
      connection: { ...terminal.connection, port: branch.port, hostKey: branch.hostKey },
    }));
    await host.api('POST', 'site', { terminals });
    for (const { id } of terminals) await host.api('POST', `terminals/${id}/release`, {});
    await host.api('POST', 'requests/4/resolve', { as: 'resend' });

    expect(await host.ok('outreq FUNC=SEND FLID=ZAIKO AKSCD=OSAKA REQWRK=open.reqwrk WAIT=Y')).toMatchObject({
      requests: [8, 9],
    });
    expect(await host.ok('send FLID=HACYUF AKSCD=OSAKA REQWRK=done.reqwrk')).toMatchObject({ requests: [1] });
    expect((await host.settled(4, 5, 6)).map(({ state }) => state)).toEqual(['done', 'done', 'done']);
    const arrived = filesIn(host.path('branch')).map((name) => [name, host.read(`branch/${name}`)]);
    expect(Object.fromEntries(arrived)).toEqual({
      'KOBE1/DOUBT': Buffer.from('doubt\r\nwaiting\r\n'),
      'NARA1/RUNNING': Buffer.from('running\r\n'),
      'OSAKA1/RECV/ZAIKO.CSV': cp932('8ddd8cc92c310d0a8ddd8cc92c320d0a'),
    });
    expect((await host.run('fget REQWRK=collected.reqwrk OUTFILE=-')).stdout).toBe('受注,1\n');
    const { requests } = await host.store('new\n', { fileId: 'NEW', terminal: 'NARA1', deliver: true });
    expect(requests).toEqual([holds.requests + 1]);
  });

  // Release 0.1.0 had none of these.
  if (release === '0.1.0') return;

  test('keeps its session, and prints the report that waited for paper', async () => {
    const session = await fetch(`${host.url}/api/v1/session`, { headers: { cookie: stored.cookie } });
    expect(await session.json()).toMatchObject({ user: { role: 'operator' } });
    await host.api('POST', 'requests/10/confirm', {});
    expect(await host.settled(10)).toMatchObject([{ state: 'done', print: { printedPages: 2 } }]);
    const [printed] = filesIn(host.path('branch/PRN1'));
    expect(host.read(`branch/PRN1/${printed}`).toString()).toBe('請求書\n\f合計 100\n\f');
  });

  test('runs its schedule and its trigger, and still knows its payments', async () => {
    const { id } = await host.api('POST', 'schedules/NIGHTLY/run', {});
    expect(await runIn(host, id, 'done', 'failed')).toMatchObject({ id: 2, steps: [{ output: '記録 NIGHTLY\n' }] });

    const [held] = await host.api('GET', 'bank-files?state=held');
    expect(await host.api('GET', 'alerts')).toContainEqual(expect.objectContaining({ entry: held.id }));
    await host.api('POST', `bank-files/${held.id}/confirm`, {});
    const fired = { state: 'done', output: '記録 FURIKOMI\n' };
    expect(await firingsOf(host, 'FURIKOMI', 2)).toMatchObject([fired, fired]);
    const { bytes } = await host.run(`fget FMCD=${held.id} OUTFILE=-`);
    await host.store(bytes, { fileId: 'FURIKOMI', destination: 'AZSYSTEM' });
    expect(await host.states('FURIKOMI')).toEqual(['pending', 'done', 'held']);
  });
});
