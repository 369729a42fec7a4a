import { rmSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, expect, inject, onTestFinished, test } from 'vitest';
import { addJob, firingsOf } from '../support/automation.js';
import { newDatabase } from '../support/databases.js';
import { TestHost, until } from '../support/host.js';
import { useOffice } from '../support/office.js';
import { listenOnLoopback } from '../support/ports.js';

const office = useOffice();
let restored: TestHost;
const open: Record<string, number> = {};

/** More than the host resolves in one transaction. */
const MANY = Array.from({ length: 101 }, (_, index) => [`M${index}`, 'LATE']);

afterAll(() => restored?.close());

const deliver = async (fileId: string, terminal: string, more = {}): Promise<number> =>
  (await office.host.store(`${fileId}\n`, { fileId, terminal, deliver: true, ...more })).requests[0];

const send = (fileId: string) =>
  restored.api('POST', 'commands/deliver', { statements: [{ fileId, destination: 'HELD' }] });

test('a backup taken while entries come, go and are purged restores to a site that passes verify', async () => {
  const { host } = office;
  const silent = createServer((socket) => socket.on('error', () => undefined));
  onTestFinished(() => void silent.close());
  const stalled = office.terminal('STALLED', 'LATE');
  Object.assign(stalled.connection, { port: await listenOnLoopback(silent), timeoutSeconds: 600 });
  addJob(host, 'import', '', 0o750);
  await host.apply({
    subscribers: [{ code: 'BUSY' }, { code: 'HELD' }, { code: 'LATE' }],
    terminals: [
      office.terminal('BUSY', 'BUSY'),
      office.terminal('HELD', 'HELD'),
      office.terminal('LATE', 'LATE'),
      stalled,
      office.terminal('PRN', 'HELD', { printer: { language: 'text', paperCheck: 'always' } }),
    ],
    triggers: [{ on: 'output', file: 'ARRIVED', job: 'import' }],
  });
  for (const id of ['HELD', 'LATE']) await host.api('POST', `terminals/${id}/hold`, {});
  for (const fileId of ['ARRIVED', 'OWED', 'UNWANTED']) open[fileId] = await deliver(fileId, 'HELD');
  await host.store('any\n', { fileId: 'ANY', destination: 'HELD' });
  [open.ANY] = (
    await host.api('POST', 'commands/deliver', { statements: [{ fileId: 'ANY', destination: 'HELD' }] })
  ).requests;
  for (const fileId of ['PRINTED', 'TOPRINT'])
    open[fileId] = await deliver(fileId, 'PRN', { kind: 'report', print: true, deliver: false });
  for (const fileId of ['SENT', 'SENT', 'UNSENT']) await host.store(`${fileId}\n`, { fileId, destination: 'HELD' });
  for (const [fileId, destination] of MANY) await host.store(`${fileId}\n`, { fileId, destination });
  open.LATE1 = await deliver('LATE1', 'LATE');
  open.LATE2 = await deliver('LATE2', 'LATE');
  open.STALLED = await deliver('LATE1', 'STALLED');
  await until(async () => (await host.request(open.STALLED!)).state === 'running');
  office.put('HELD/IN', 'in\n');
  [open.IN] = (await host.api('POST', 'commands/collect', { statements: [{ fileId: 'IN', origin: 'HELD' }] })).requests;

  let [working, rounds] = [true, 0];
  const load = async (fileId: string) => {
    for (; working; rounds++) {
      await host.settled(await deliver(fileId, 'BUSY'));
      await host.api('POST', 'commands/purge', { kind: 'data', fileId });
    }
  };
  const loads = Promise.all(['L1', 'L2', 'L3'].map(load));
  await until(() => rounds > 2);
  const made = await host.ok('backup safe').finally(() => (working = false));
  await loads;
  expect(made).toMatchObject({ problems: [], hasSecretKey: true });

  const postgres = inject('postgres');
  restored = new TestHost(postgres ? { ZASHIKI_DATABASE_URL: await newDatabase(postgres) } : {});
  const result = await restored.ok(`restore ${host.path('safe')}`);
  await restored.serve();
  expect(await restored.ok('verify')).toMatchObject({ problems: [], payloads: made.payloads });
  expect((await restored.requests('state=in-doubt')).length).toBe(result.requestsInDoubt);
  expect(restored.token).toBe(host.token);
  expect(statSync(join(restored.home, 'jobs/import')).mode & 0o777).toBe(0o750);
});

test('what was open waits for an operator, whose word decides', async () => {
  await restored.api('POST', 'terminals/HELD/release', {});
  const { requests } = await restored.store('new\n', { fileId: 'NEW', terminal: 'HELD', deliver: true });
  expect(await restored.settled(...requests)).toMatchObject([{ state: 'done' }]);
  for (const fileId of ['OWED', 'SENT', 'UNSENT']) expect(await send(fileId)).toMatchObject({ status: 'EMPTY' });
  for (const request of await restored.settled(...Object.values(open)))
    expect(request).toMatchObject({ state: 'in-doubt', error: expect.stringContaining('may have run since') });
  expect(office.files('HELD')).toEqual(['IN', 'NEW']);

  expect(await restored.fails(1, `request resolve ${open.OWED} recheck`)).toContain('comes from a backup');
  const words = { ARRIVED: 'done', OWED: 'resend', UNWANTED: 'failed', ANY: 'resend', IN: 'resend', PRINTED: 'done' };
  for (const [fileId, resolution] of Object.entries(words))
    await restored.api('POST', `requests/${open[fileId]}/resolve`, { as: resolution });
  await restored.settled(...Object.keys(words).map((fileId) => open[fileId]!));
  const states = await Promise.all(Object.keys(words).map((fileId) => restored.states(fileId)));
  expect(states.flat()).toEqual(['done', 'done', 'pending', 'done', 'pending', 'done']);
  expect(office.files('HELD')).toEqual(['ANY', 'IN', 'NEW', 'OWED']);
  // Its job ran when it arrived.
  expect(await firingsOf(restored, 'ARRIVED')).toMatchObject([{ state: 'interrupted' }]);

  await restored.api('POST', `requests/${open.TOPRINT}/resolve`, { as: 'resend' });
  await until(async () => (await restored.request(open.TOPRINT!)).awaits === 'paper');
  await restored.api('POST', `requests/${open.TOPRINT}/cancel`, {});
});

test('what was pending is output again only on the word that it was not', async () => {
  const doubts = await restored.requests('state=in-doubt');
  const resolve = (file: string, as: string) =>
    restored.api('POST', `requests/${doubts.find(({ fileId }) => fileId === file).id}/resolve`, { as });
  expect(await resolve('SENT', 'done')).toMatchObject({ state: 'done' });
  expect(await resolve('UNSENT', 'resend')).toMatchObject({ state: 'cancelled', attempts: 0 });
  expect([await restored.states('SENT'), await restored.states('UNSENT')]).toEqual([['done', 'done'], ['pending']]);
  await restored.settled(...(await send('UNSENT')).requests);
  expect(office.files('HELD')).toEqual(['ANY', 'IN', 'NEW', 'OWED', 'UNSENT']);
});

test('many are resolved at once: only with --yes, only those named, and none that was under way', async () => {
  const resolve = (words: string) => restored.ok(`request resolve-restored ${words}`);
  const doubts = async () => (await restored.requests('state=in-doubt')).map(({ id }) => id);
  const before = await doubts();
  expect((await restored.run('request resolve-restored deliveries done --terminal late')).stdout).toMatch(
    /LATE1.*\n.*LATE2.*\nNothing was changed. Add --yes to resolve these 2 /,
  );
  const { requests } = await restored.api('POST', 'requests/resolve-restored', { what: 'pending', as: 'done' });
  expect(requests).not.toEqual([]);
  expect(await restored.fails(2, 'request resolve-restored pending done --subscriber LAET --yes')).toContain('LAET');
  expect(await doubts()).toEqual(before);

  expect(await resolve('deliveries done --file LATE1 --yes')).toEqual({
    dryRun: false,
    requests: [open.LATE1],
    left: [open.STALLED],
  });
  const freed = (await resolve('pending resend --subscriber LATE --yes')).requests;
  expect(freed).toHaveLength(MANY.length);
  expect(await doubts()).toEqual(before.filter((id) => id !== open.LATE1 && !freed.includes(id)));
  const states = (await restored.entries())
    .filter(({ destination }) => destination === 'LATE')
    .map(({ state }) => state);
  expect(states).toEqual([...MANY.map(() => 'pending'), 'done', 'outgoing', 'outgoing']);
  const audit = await restored.api('GET', 'audit?action=request.resolve-resend');
  expect(audit.map(({ target }) => Number(target))).toEqual(expect.arrayContaining(freed));
});

test('verify exits with 1 and names the entry whose data has changed', async () => {
  const { entries } = await restored.store('to be changed\n', { fileId: 'CHANGED', destination: 'HELD' });
  const file = restored.storedFiles().find((name) => `${restored.read(`home/store/${name}`)}` === 'to be changed\n');
  restored.write(`home/store/${file}`, 'to be chanced\n');
  const { code, stdout, stderr } = await restored.run('verify');
  expect([code, stderr]).toEqual([1, 'zashiki: 1 problem(s) were found.\n']);
  expect(stdout).toContain(`entry ${entries[0]} is damaged`);
});

test('metrics count transfers, bytes and failures, and show the queues', async () => {
  await restored.api('POST', 'terminals/HELD/hold', {});
  await restored.store('x\n', { fileId: 'QUEUED', terminal: 'HELD', deliver: true });
  const missing = { statements: [{ fileId: 'ABSENT', origin: 'BUSY' }] };
  await restored.settled(...(await restored.api('POST', 'commands/collect', missing)).requests);
  const scrape = () => fetch(`${restored.url}/metrics`, { headers: { authorization: `Bearer ${restored.token}` } });
  expect((await scrape()).headers.get('content-type')).toContain('text/plain; version=0.0.4');
  const failure = 'zashiki_transfers_total{direction="collect",outcome="failed"} 1';
  const lines = await until(async () => {
    const found = (await (await scrape()).text()).split('\n');
    return found.includes(failure) ? found : undefined;
  });
  expect(lines).toEqual(
    expect.arrayContaining([
      'zashiki_transfers_total{direction="deliver",outcome="done"} 4',
      'zashiki_transfers_total{direction="deliver",outcome="failed"} 0',
      'zashiki_transfer_bytes_total{direction="deliver"} 20',
      'zashiki_entry_events_total{event="stored"} 4',
      'zashiki_entry_bytes_total{event="stored"} 23',
      'zashiki_queue_depth{queue="T:HELD"} 1',
      'zashiki_requests{state="queued"} 1',
      'zashiki_terminal_held{terminal="HELD"} 1',
      'zashiki_terminal_held{terminal="BUSY"} 0',
      'zashiki_nodes 1',
      expect.stringMatching(/^zashiki_queue_age_seconds\{queue="T:HELD"\} \d/),
      expect.stringMatching(/^zashiki_pending_age_seconds\{destination="HELD"\} \d/),
      expect.stringMatching(/^zashiki_disk_free_bytes\{disk="store"\} [1-9]/),
      expect.stringMatching(/^process_resident_memory_bytes [1-9]/),
    ]),
  );
});

test('a host whose store has gone is alive, but not ready', async () => {
  const statuses = () =>
    Promise.all(['', '?ready=true'].map(async (query) => (await fetch(`${restored.url}/healthz${query}`)).status));
  expect(await statuses()).toEqual([200, 200]);
  rmSync(join(restored.home, 'store/payloads'), { recursive: true });
  expect(await statuses()).toEqual([200, 503]);
});
