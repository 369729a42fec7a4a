import { createHmac } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { SMTPServer } from 'smtp-server';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { addJob, alertWith, firingsOf, loopbackCertificate, startReceiver } from '../support/automation.js';
import { until, Workspace } from '../support/host.js';
import { useOffice } from '../support/office.js';
import { freePort, listenOnLoopback } from '../support/ports.js';
import { pagesOfSsf, RawPrinter } from '../support/printer.js';
import { REQUEST } from '../unit/formats/zengin/forms/support.js';

const certificate = await loopbackCertificate();
const trusted = new Workspace();
const office = useOffice({
  ...{ BRANCH_PASSWORD: 'not-for-jobs', ERP_URL: 'for-jobs', ERP_PASSWORD: 'not-for-output' },
  ZASHIKI_JOB_ENV: 'ERP_URL,ERP_PASSWORD',
  NODE_EXTRA_CA_CERTS: trusted.path(trusted.write('ca.pem', certificate.cert)),
});
let receiver: Awaited<ReturnType<typeof startReceiver>>;

const site = (sections: object) => office.host.api('POST', 'site', sections);
const store = (fileId: string, fields = {}) =>
  office.host.store('注文\n', { fileId, destination: 'AZSYSTEM', ...fields });
const deliver = async (fileId: string, terminal: string, fields = {}) =>
  (await store(fileId, { destination: terminal, terminal, deliver: true, ...fields })).requests[0];
async function collect(fileId: string, origin: string, fields = {}) {
  const { requests } = await office.host.api('POST', 'commands/collect', {
    statements: [{ fileId, origin, ...fields }],
  });
  return (await office.host.settled(...requests))[0]!;
}
const callsTo = (path: string, count = 1) =>
  until(() => {
    const calls = receiver.calls.filter((call) => call.path === path);
    return calls.length >= count ? calls : undefined;
  });

beforeAll(async () => {
  receiver = await startReceiver(certificate);
  const down = office.terminal('DOWN', 'DOWN', {}, { port: await freePort() });
  const terminals = [office.terminal('T1', 'T1'), office.terminal('T2', 'T2'), down];
  await site({ subscribers: terminals.map(({ id }) => ({ code: id })), terminals });
  addJob(office.host, 'show', 'env');
});
afterAll(async () => {
  receiver.stop();
  await trusted.close();
});

test("a job is told its entry, can call the host while it runs, and sees none of the host's secrets", async () => {
  const { host } = office;
  addJob(host, 'import', 'env; echo "$ZASHIKI_TOKEN" >token; azfget FMCD=%FMCD OUTFILE=-; zashiki export');
  await site({ triggers: [{ on: 'input', outcome: 'success', file: 'ORDERS', job: 'import' }] });
  office.put('T1/ORDERS', '注文1\n');
  const [entry] = (await collect('ORDERS', 'T1')).entries;
  const [{ output, exitCode, id }] = await firingsOf(host, 'ORDERS');
  const told = ['AZ_FLID=ORDERS', 'AZ_AKSCD=AZSYSTEM', 'AZ_HKSCD=T1', 'AZ_HTRMID=T1', `AZ_FMCD=${entry}`];
  expect(output.split('\n')).toEqual(
    expect.arrayContaining([...told, 'ERP_URL=for-jobs', 'ERP_PASSWORD=(ERP_PASSWORD)', '注文1']),
  );
  expect(output).not.toMatch(/not-for-|zsk_|ZASHIKI_SECRET_KEY|postgres:/);
  expect([exitCode, output]).toEqual([3, expect.stringContaining('needs the role admin')]);
  expect(await host.states('ORDERS')).toEqual(['done']);
  await alertWith(host, { kind: 'failure', firing: id });
  const headers = { authorization: `Bearer ${host.read('home/work/token').toString().trim()}` };
  expect((await fetch(`${host.url}/api/v1/me`, { headers })).status).toBe(401);
});

test('a job is killed at its timeout, its output is bounded, and an operator can rerun it', async () => {
  const { host } = office;
  addJob(host, 'hang', "trap '' TERM; sleep 600");
  addJob(host, 'chatty', "echo first; yes | head -c 5000000; printf '\\0last'");
  const triggers = [{ job: 'chatty' }, { id: 'H', job: 'hang', timeoutSeconds: 0.3 }];
  await site({ triggers: triggers.map((action) => ({ on: 'input', file: 'SLOW', ...action })) });
  await store('SLOW');
  const [chatty, hang] = await firingsOf(host, 'SLOW', 2);
  expect(hang).toMatchObject({ state: 'failed', error: expect.stringContaining('timeoutSeconds') });
  expect(chatty.output).toMatch(/^first\n[y\n]+\[\d+ bytes left out\][y\n]+\ufffdlast$/);
  expect(chatty.output.length).toBeLessThan(66_000);
  addJob(host, 'mended', "printf '\\212\\256\\227\\271\\202\\265\\202\\334\\202\\265\\202\\275'");
  await site({ triggers: [{ on: 'input', file: 'SLOW', id: 'H', job: 'mended' }] });
  await host.ok(`firing rerun ${hang.id}`);
  expect((await firingsOf(host, 'SLOW', 2))[1]).toMatchObject({
    state: 'done',
    target: 'mended',
    attempts: 2,
    output: '完了しました',
  });
  expect(await host.fails(1, `firing rerun ${hang.id}`)).toContain('is done');
});

test('each road fires once, a retry not at all, and whenEmpty: no-trigger holds', async () => {
  const { host } = office;
  const events = ['input', 'output'].flatMap((on) => ['success', 'failure'].map((outcome) => ({ on, outcome })));
  await site({
    triggers: events.map((event) => ({ ...event, file: 'ROADS', job: 'show' })),
    catalog: [{ direction: 'collect', file: 'ROADS', whenEmpty: 'no-trigger' }],
  });
  office.put('T1/EMPTY', '');
  expect((await collect('ROADS', 'T1', { remoteName: 'EMPTY' })).entries).toHaveLength(1);
  office.put('T1/BAD', Buffer.from([0xff, 0xfe, 0xfd]));
  expect((await collect('ROADS', 'T1', { remoteName: 'BAD' })).state).toBe('failed');
  await host.settled(await deliver('ROADS', 'T1'));
  await host.settled(await deliver('ROADS', 'DOWN'));
  const retried = await deliver('ROADS', 'DOWN', { retryMinutes: 9 });
  await until(async () => (await host.request(retried)).attempts > 1);
  await host.api('POST', `requests/${retried}/cancel`);
  await store('ROADS', { destination: 'T2' });
  const { token } = await host.api('POST', 'tokens', { name: 't2', terminal: 'T2' });
  await host.ok('download FLID=ROADS OUTFILE=got', { env: { ZASHIKI_TOKEN: token } });
  await host.fails(1, 'upload FLID=ROADS INFILE=branch/T1/BAD', { env: { ZASHIKI_TOKEN: token } });
  const firings = await firingsOf(host, 'ROADS', 9);
  expect((await host.api('GET', 'alerts'))[0].message).toContain('ROADS from terminal T2 was refused');
  expect(firings.map(({ event, terminal }) => `${event} ${terminal}`)).toEqual([
    ...['input.failure T1', 'input.success null', 'output.success T1', 'input.success null', 'output.failure DOWN'],
    ...['input.success null', 'input.success null', 'output.success T2', 'input.failure T2'],
  ]);
  expect(firings[4].output).toMatch(/^AZ_ERROR=.*127\.0\.0\.1/m);
});

test('a webhook is signed, and retried under one ID', async () => {
  const { host } = office;
  const hook = (path: string, fields = {}) => ({ on: 'input', file: 'HOOK', webhook: receiver.url + path, ...fields });
  await site({ triggers: [hook('/a', { secret: 'hook-secret' }), hook('/b', { id: 'B' })] });
  receiver.statuses.push(503);
  const { entries } = await store('HOOK');
  const calls = [...(await callsTo('/a', 2)), ...(await callsTo('/b'))];
  const secrets = ['hook-secret', 'hook-secret', host.read('home/webhook.secret').toString().trim()];
  calls.forEach(({ headers, text, body }, index) => {
    const signature = createHmac('sha256', secrets[index]).update(`${headers['zashiki-timestamp']}.${text}`);
    expect(headers['zashiki-signature']).toBe(`sha256=${signature.digest('hex')}`);
    expect(body).toMatchObject({ id: headers['zashiki-id'], event: 'input.success', fileId: 'HOOK', entries });
  });
  expect(calls[1].text).toBe(calls[0].text);
  expect((await firingsOf(host, 'HOOK', 2)).map(({ attempts }) => attempts)).toEqual([2, 1]);
  expect(JSON.stringify(await host.api('GET', 'site')) + host.log + (await host.databaseText())).not.toContain(
    'hook-secret',
  );
});

test('forwarding delivers a copy, and stops when the data comes round again', async () => {
  const { host } = office;
  await site({ triggers: ['T1', 'T2'].map((forward) => ({ on: 'input', file: 'RELAY', id: forward, forward })) });
  const relay = async (origin: string, count: number) => {
    await collect('RELAY', origin, { deleteSource: true });
    const firings = await firingsOf(host, 'RELAY', count);
    await host.settled(...(await host.requests('fileId=RELAY')).map(({ id }) => id));
    return firings.slice(-2).map(({ state }) => state);
  };
  office.put('T1/RELAY', '回覧\n');
  expect(await relay('T1', 2)).toEqual(['skipped', 'done']);
  expect([office.text('T2/RELAY'), await host.states('RELAY')]).toEqual(['回覧\n', ['pending', 'done']]);
  expect(await relay('T2', 4)).toEqual(['done', 'skipped']);
  expect(await relay('T1', 6)).toEqual(['skipped', 'skipped']);
  expect(office.files('T2')).toEqual([]);
});

test('a ring of jobs ends, though it leads through a collection, a forward and a schedule', async () => {
  const { host } = office;
  addJob(host, 'fetch', 'azrecv FLID=RING2 HKSCD=T1');
  addJob(host, 'again', 'zashiki schedule run RING');
  host.write('home/work/ring', '輪\n');
  office.put('T1/RING2', '輪\n');
  await site({
    schedules: [{ id: 'RING', enabled: false, cron: '0 2 * * *', run: ['fset INFILE=ring FLID=RING1 AKSCD=AZSYSTEM'] }],
    triggers: [
      { on: 'input', file: 'RING1', job: 'fetch' },
      { on: 'input', file: 'RING2', forward: 'T2' },
      { on: 'output', file: 'RING2', job: 'again' },
    ],
  });
  await store('RING1');
  // One round at a time, so that no wait is long.
  for (let rounds = 1; rounds < 5; rounds++) await firingsOf(host, 'RING1', rounds);
  const firings = await firingsOf(host, 'RING1', 5);
  expect(firings.map(({ state }) => state)).toEqual(['done', 'done', 'done', 'done', 'skipped']);
  expect((await alertWith(host, { firing: firings[4].id })).message).toContain('looks like a loop');
  rmSync(host.path('branch/T2/RING2'));
});

test('a bank file that is held waits for an operator, and fires only when it is confirmed', async () => {
  const { host } = office;
  await site({
    files: [{ id: 'BANK', zengin: { format: 'transfer' } }],
    triggers: [{ on: 'input', file: 'BANK', forward: 'T1', params: 'DSNM=bank/????????' }],
  });
  await host.store(REQUEST, { fileId: 'BANK' });
  await firingsOf(host, 'BANK');
  const [entry] = (await host.store(REQUEST, { fileId: 'BANK' })).entries;
  await alertWith(host, { kind: 'waiting', entry, acknowledgedAt: null });
  expect(await firingsOf(host, 'BANK')).toHaveLength(1);
  await host.api('POST', `bank-files/${entry}/confirm`, {});
  expect(await firingsOf(host, 'BANK', 2)).toMatchObject([{ state: 'done' }, { state: 'done', entry }]);
  await alertWith(host, { kind: 'waiting', entry, acknowledgedBy: 'host' });
  expect(await host.settled(...(await host.requests('fileId=BANK')).map(({ id }) => id))).toMatchObject([
    { state: 'done' },
    { state: 'done' },
  ]);
});

test('an index page lists the remote folder, and names stay text', async () => {
  const { host } = office;
  const template = '{{title}}{{#files}}\n{{href}} {{name}} {{bytes}} {{fileName}}{{/files}}';
  await site({
    files: [{ id: 'PAGE', name: '日報' }],
    indexPages: [{ terminal: 'T2', folder: '/web/', title: 'A&B', template }],
  });
  office.put('T2/web/<b>.txt', 'x');
  await host.settled(await deliver('PAGE', 'T2', { remoteName: 'other/A.TXT' }));
  await deliver('PAGE', 'T2', { remoteName: 'web/日#.TXT' });
  expect(await firingsOf(host, 'PAGE')).toMatchObject([{ action: 'index', state: 'done' }]);
  expect(office.text('T2/web/index.html')).toBe(
    'A&amp;B\n%3Cb%3E.txt &lt;b&gt;.txt 1 \n%E6%97%A5%23.TXT 日#.TXT 7 日報',
  );
  expect(office.files('T2')).toEqual(['other/A.TXT', 'web/<b>.txt', 'web/index.html', 'web/日#.TXT']);
});

test('alerts go by mail and webhook, and one that waits closes with its wait', async () => {
  const { host } = office;
  const mails: string[] = [];
  const smtp = new SMTPServer({
    ...{ disabledCommands: ['STARTTLS'], allowInsecureAuth: true, disableReverseLookup: true, closeTimeout: 100 },
    onAuth: ({ username, password }, _, done) =>
      done(password === 'mail-secret' ? null : new Error('no'), { user: username }),
    onData: (stream, _, done) => void stream.toArray().then((chunks) => done(void mails.push(chunks.join('')))),
  });
  const port = await listenOnLoopback(smtp.server);
  const mail = { to: ['ops@example.jp'], from: 'zashiki@example.jp', host: '127.0.0.1', port, user: 'u' };
  const printer = await new RawPrinter().start();
  await site({
    terminals: [printer.terminal('P1', 'T1', { paperCheck: 'always' })],
    triggers: [{ on: 'waiting', file: '*', webhook: `${receiver.url}/paper` }],
    alerts: [
      { id: 'MAIL', on: ['failure'], mail: { ...mail, security: 'none' }, password: 'mail-secret' },
      { id: 'STRICT', on: ['failure'], mail, password: 'mail-secret', retryMinutes: 0 },
      { id: 'HOOK', webhook: `${receiver.url}/alerts` },
    ],
  });
  const failed = await deliver('ALERT', 'DOWN');
  const { id } = await alertWith(host, { kind: 'failure', request: failed });
  expect((await callsTo('/alerts'))[0].body).toMatchObject({ event: 'alert.failure', alert: { id, request: failed } });
  expect((await until(() => mails[0])).replaceAll('=\r\n', '')).toContain(
    `Request ${failed} (ALERT, DOWN, terminal DOWN) failed`,
  );
  const refused = await until(async () => (await host.api('GET', 'firings?source=alerts&state=failed'))[0]);
  expect(refused).toMatchObject({ rule: 'STRICT', error: expect.stringContaining('mail.security') });
  expect(await host.ok(`alert ack ${id}`)).toMatchObject([{ acknowledgedBy: expect.stringContaining('home token') }]);
  expect((await host.api('GET', 'alerts?open=true')).map((alert) => alert.id)).not.toContain(id);
  expect(await host.api('POST', 'alerts/routes/MAIL/test')).toEqual([
    { action: 'mail', target: 'ops@example.jp', error: null },
  ]);

  printer.fault = { page: 2, how: 'reset' };
  const { requests } = await host.ok('lset INFILE=- LISTID=BILL PRTID=P1', { input: pagesOfSsf(3) });
  await alertWith(host, { kind: 'waiting', request: requests[0], acknowledgedAt: null });
  expect((await callsTo('/paper'))[0].body).toMatchObject({ event: 'waiting', fileId: 'BILL', terminal: 'P1' });
  await host.api('POST', `requests/${requests[0]}/confirm`);
  const { body } = (await callsTo('/paper', 2))[1];
  expect(await host.request(requests[0])).toMatchObject({ awaits: 'recovery', error: body.error });
  const waits = async () => (await host.api('GET', 'alerts?kind=waiting')).filter((one) => one.request === requests[0]);
  expect(await waits()).toMatchObject([{ message: expect.stringContaining(body.error), acknowledgedAt: null }, {}]);
  await host.api('POST', `requests/${requests[0]}/cancel`);
  await until(async () => (await waits()).every((one) => one.acknowledgedBy === 'host'));
  await printer.stop();
  expect(mails).toHaveLength(2);
  smtp.close();
});

test('a job that a crash cut off is shown as such, and rerun only if that is safe; a low disk is reported', async () => {
  const { host } = office;
  for (const job of ['safe', 'unsafe'])
    addJob(host, job, `echo "$AZ_ID" >>${job}; while ! test -e go; do sleep 0.1; done`);
  const triggers = [
    { job: 'safe', rerun: true },
    { id: 'U', job: 'unsafe' },
  ];
  await site({ triggers: triggers.map((action) => ({ on: 'input', file: 'CRASH', ...action })) });
  await store('CRASH');
  const path = (name: string) => join(host.home, 'work', name);
  await until(() => existsSync(path('safe')) && existsSync(path('unsafe')));
  host.env.ZASHIKI_MIN_FREE_MIB = '999999999';
  await host.crashAndRestart();
  host.write('home/work/go', '');
  const [safe, unsafe] = await firingsOf(host, 'CRASH', 2);
  expect([safe, unsafe]).toMatchObject([
    { state: 'done', attempts: 2 },
    { state: 'interrupted', attempts: 1 },
  ]);
  expect(readFileSync(path('safe'), 'utf8')).toMatch(/^(.{36}\n)\1$/);
  await alertWith(host, { firing: unsafe.id });
  await alertWith(host, { kind: 'low-disk' });
  // The route STRICT cannot send these, which raises one more alert.
  await until(async () =>
    (await host.api('GET', 'firings?source=alerts')).every(({ rule, endedAt }) => rule !== 'STRICT' || endedAt),
  );
  expect(await host.ok('alert ack --all')).toContainEqual(expect.objectContaining({ kind: 'low-disk' }));
  expect(await host.api('GET', 'alerts?open=true')).toEqual([]);
});
