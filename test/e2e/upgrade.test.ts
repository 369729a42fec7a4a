import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import ssh2 from 'ssh2';
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { startBranchServer } from '../../src/cli/demo/branch-server.js';
import { newDatabase } from '../support/databases.js';
import { filesIn, TestHost } from '../support/host.js';
import { RELEASES, unpackHome } from '../support/stored-homes.js';

const postgres = inject('postgres');
const cp932 = (hex: string) => Buffer.from(hex, 'hex');

/** The host's start settles what the kill left, at its own time. */
const withoutRecentTimes = (value: unknown, since: string) =>
  JSON.parse(JSON.stringify(value, (_, field) => (/^\d{4}-.*Z$/.test(field) && field > since ? undefined : field)));

describe.each(RELEASES)('the home of release %s', (release) => {
  let host: TestHost;
  let stored: ReturnType<typeof unpackHome>;

  // On PostgreSQL this is also the test of the move.
  beforeAll(async () => {
    host = new TestHost({
      ZASHIKI_SFTP_PORT: '0',
      ...(postgres && { ZASHIKI_DATABASE_URL: await newDatabase(postgres) }),
    });
    stored = unpackHome(release, host);
    if (postgres) expect((await host.ok('move-to-postgres')).tables).toMatchObject({ requests: 9, users: 2 });
    await host.serve();
  });
  afterAll(() => host.close());

  test('is copied before it is upgraded', () => {
    const [copy, ...others] = readdirSync(host.home).filter((name) => name.startsWith('zashiki.sqlite.before-'));
    const database = new Sqlite(join(host.home, copy!), { readonly: true });
    const column = (sql: string) => database.prepare(sql).pluck().all();
    expect(column('SELECT name FROM migrations').join()).not.toContain(copy!.split('-').at(-1));
    expect([others, column('SELECT state FROM requests')]).toEqual([[], expect.arrayContaining(['running'])]);
    database.close();
  });

  test('answers what the release answered, and passes verify', async () => {
    const killedAt = stored.answers.audit.at(-2).at;
    for (const [path, answer] of Object.entries(stored.answers)) {
      const now = await host.api('GET', path);
      const comparable = path === 'audit' ? now.slice(0, stored.answers.audit.length) : now;
      expect(comparable, path).toMatchObject(withoutRecentTimes(answer, killedAt));
    }
    expect(await host.ok('verify')).toMatchObject({ problems: [], payloads: 12 });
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
    const branch = await startBranchServer({ folder: host.path('branch'), user: 'branch', password: stored.password });
    onTestFinished(() => branch.close());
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
    expect(requests).toEqual([10]);
  });
});
