import 'reflect-metadata';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { SMTPServer } from 'smtp-server';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { holdAfterRestore } from '../../../dist/src/automation/after-restore.js';
import { Alerts } from '../../../dist/src/automation/alerts/alerts.service.js';
import { RunCanceller } from '../../../dist/src/automation/schedules/run-canceller.service.js';
import { Runs } from '../../../dist/src/automation/schedules/runs.service.js';
import { Scheduler } from '../../../dist/src/automation/schedules/scheduler.service.js';
import { FiringWorker } from '../../../dist/src/automation/triggers/firing-worker.service.js';
import { Reactions } from '../../../dist/src/automation/triggers/reactions.service.js';
import { Watch } from '../../../dist/src/automation/watch.service.js';
import { Happenings } from '../../../dist/src/entries/happenings.service.js';
import { DAY, MINUTE, wallTime } from '../../../dist/src/platform/clock.js';
import { IssueService } from '../../../dist/src/queue/issue.service.js';
import { RequestsService } from '../../../dist/src/queue/requests.service.js';
import { siteSchema } from '../../../dist/src/site/site.schema.js';
import { SiteService } from '../../../dist/src/site/site.service.js';
import { addJob } from '../../support/automation.js';
import { openServices } from '../../support/in-process.js';
import { listenOnLoopback } from '../../support/ports.js';

let services: Awaited<ReturnType<typeof openServices>>;
const at = (wall: string) => Date.parse(`${wall}+09:00`);
const sql = (text: string) => services.platform.database.transaction((tx) => tx.query(text));
const apply = (site: object) =>
  services.app.get(SiteService).apply(siteSchema.parse(site), { dryRun: false, prune: true }, 'test');
const schedule = (fields: object) => apply({ schedules: [{ id: 'N', cron: '0 2 * * *', run: ['fdel'], ...fields }] });

/** Moves the clock, and lets the runs that fall due finish at once. */
async function tick(time: number, { restart = false, finish = true } = {}) {
  services.time.now = time;
  if (restart) await services.app.get(Scheduler).start();
  await services.app.get(Scheduler).tick();
  if (finish) await sql(`UPDATE runs SET state = 'done' WHERE state = 'queued'`);
}

async function record(): Promise<string[]> {
  const runs = await sql('SELECT due_at, skipped FROM runs ORDER BY due_at');
  return runs.map((run) => `${wallTime(run.due_at, 'Asia/Tokyo').slice(5, 16)} ${run.skipped ?? 'ran'}`);
}

beforeAll(async () => {
  services = await openServices();
});
beforeEach(async () => {
  await apply({ schedules: [] });
  await sql('DELETE FROM runs');
  await sql('DELETE FROM alerts');
  await tick(at('2027-01-01T00:00'), { restart: true });
});
afterAll(() => services.close());

test('a year of business days runs each once, through restarts and clock steps', async () => {
  await schedule({ days: 'business' });
  // The weekday holidays of 2027 by the Act on National Holidays, and New Year's Eve.
  const closed =
    '01-01 01-11 02-11 02-23 03-22 04-29 05-03 05-04 05-05 07-19 08-11 09-20 09-23 10-11 11-03 11-23 12-31';
  const expected = [];
  for (let index = 0; index < 365; index++) {
    const due = at('2027-01-01T02:00') + index * DAY;
    const day = new Date(Date.UTC(2027, 0, 1 + index));
    const name = day.toISOString().slice(5, 10);
    if (day.getUTCDay() % 6 !== 0 && !closed.includes(name)) expected.push(`${name} 02:00 ran`);
    if (index % 5 === 0) await tick(due - 1, { restart: true });
    if (index % 5 === 1) await tick(due + 180 * MINUTE, { restart: true });
    else await tick(due);
    if (index % 5 === 2) await tick(due + 1, { restart: true });
    if (index % 5 === 3) await tick(due - 10 * MINUTE, { restart: index % 2 === 0 }).then(() => tick(due));
  }
  expect(expected).toHaveLength(244);
  expect(await record()).toEqual(expected);
});

test.each([
  ['run-once', 'ran'],
  ['skip', 'missed'],
])('missed: %s after three nights down', async (missed, last) => {
  await schedule({ missed });
  await tick(at('2027-01-03T09:00'), { restart: true });
  await tick(at('2027-01-04T02:00'));
  expect(await record()).toEqual([
    '01-01 02:00 missed',
    '01-02 02:00 missed',
    `01-03 02:00 ${last}`,
    '01-04 02:00 ran',
  ]);
  expect(await sql('SELECT kind FROM alerts')).toEqual([{ kind: 'skipped' }]);
});

test('a month of missed seconds makes a bounded record and one run', async () => {
  await schedule({ cron: '* * * * * *' });
  await tick(at('2027-02-01T00:00'), { restart: true });
  expect((await record()).slice(99)).toEqual(['01-01 00:01 missed', '02-01 00:00 ran']);
  expect(await sql(`SELECT 1 FROM runs WHERE error LIKE '%all up to 2027-02-01 00:00:00%'`)).toHaveLength(1);
});

test('a time that comes while the steps still run is recorded, but open transfers hold up nothing', async () => {
  await schedule({});
  await tick(at('2027-01-01T02:00'), { finish: false });
  await tick(at('2027-01-02T02:00'), { finish: false });
  await sql(`UPDATE runs SET state = 'transferring' WHERE state = 'queued'`);
  await tick(at('2027-01-03T02:00'));
  expect(await record()).toEqual(['01-01 02:00 ran', '01-02 02:00 overlap', '01-03 02:00 ran']);
});

test('a clock that was years ahead costs no run once it is put right', async () => {
  await schedule({});
  await tick(at('2031-06-01T12:00'));
  await tick(at('2027-01-01T01:00'), { restart: true });
  await tick(at('2027-01-01T02:00'));
  await tick(at('2027-01-02T02:00'));
  expect(await record()).toEqual(['01-01 02:00 ran', '01-02 02:00 ran', '06-01 02:00 ran']);
});

test('switching a schedule on, changing it or restoring a backup makes no past time due', async () => {
  await schedule({ enabled: false });
  await tick(at('2027-01-03T09:00'));
  await schedule({});
  await tick(at('2027-01-03T10:00'));
  await schedule({ cron: '30 9 * * *' });
  await tick(at('2027-01-04T09:29'));
  await services.platform.database.transaction((tx) => holdAfterRestore(tx, services.time.now));
  await tick(at('2027-01-06T09:00'), { restart: true });
  await tick(at('2027-01-06T09:30'));
  expect(await record()).toEqual(['01-06 09:30 ran']);
});

test('the end of the holiday data raises one alert', async () => {
  await schedule({ days: 'business' });
  for (const wall of ['2027-01-01T00:00', '2200-01-01T00:00', '2200-01-02T00:00']) {
    services.time.now = at(wall);
    await services.app.get(Watch).surroundings();
  }
  const alerts = await services.app.get(Alerts).list({ open: true, kind: 'calendar', after: 0, limit: 9 });
  expect(alerts).toMatchObject([{ raisedAt: '2199-12-31T15:00:00.000Z' }]);
});

test('a queued run is cancelled at once, and a rerun gives only an issuing step a new command ID', async () => {
  await schedule({ run: ['fget FLID=F OUTFILE=f', 'send FLID=F AKSCD=*'] });
  await tick(at('2027-01-01T02:00'), { finish: false });
  const [{ id }] = await sql('SELECT id FROM runs');
  const ids = async () => (await sql('SELECT command_id FROM run_steps ORDER BY number')).map((row) => row.command_id);
  const cancel = () => services.app.get(RunCanceller).cancel(id, {}, 'sato');
  const [fget, send] = await ids();
  for (const skip of [false, true, false]) {
    expect(await cancel()).toMatchObject({ state: 'failed', error: 'Cancelled by sato.' });
    await expect(cancel()).rejects.toThrow('add --transfers');
    await services.app.get(Runs).rerun(id, { skip }, 'sato');
  }
  expect(await ids()).toEqual([fget, expect.stringContaining(`${send}.`)]);
});

test('a burst of alerts makes ten mails and one for the rest, and holds up no other kind', async () => {
  const mails: string[] = [];
  const smtp = new SMTPServer({
    ...{ disabledCommands: ['STARTTLS', 'AUTH'], disableReverseLookup: true, closeTimeout: 100 },
    onData: (stream, _, done) => void stream.toArray().then((chunks) => done(void mails.push(chunks.join('')))),
  });
  const server = { host: '127.0.0.1', port: await listenOnLoopback(smtp.server), security: 'none' };
  await apply({ alerts: [{ id: 'M', mail: { to: ['ops@example.jp'], from: 'z@example.jp', ...server } }] });
  onTestFinished(async () => {
    smtp.close();
    await apply({ alerts: [] });
    await sql('DELETE FROM firings');
  });
  await services.platform.database.transaction(async (tx) => {
    for (let n = 1; n <= 220; n++) await services.app.get(Alerts).raise(tx, 'failure', `branch ${n}`);
    await services.app.get(Alerts).raise(tx, 'deadline', 'late');
  });
  const owed = await sql('SELECT not_before FROM firings ORDER BY id');
  expect(owed.map((row) => row.not_before)).toEqual([...Array(10).fill(0), services.time.now + 10 * MINUTE, 0]);
  await sql('DELETE FROM firings WHERE not_before = 0');
  services.time.now += 10 * MINUTE;
  await services.app.get(FiringWorker).startOwed();
  await services.app.get(FiringWorker).idle();
  expect(mails).toEqual([expect.stringMatching(/\nbranch 11\s+branch 12\s.*branch 211\s+And 9 more/s)]);
});

const step = (text: unknown) => ({ schedules: [{ id: 'N', cron: '0 2 * * *', run: ['fdel', text] }] });
const timing = (fields: object) => ({ schedules: [{ id: 'N', cron: '0 2 * * *', run: ['fdel'], ...fields }] });
const trigger = (fields: object) => ({ triggers: [{ on: 'input', file: 'F', ...fields }] });
const page = (template: string) => ({
  subscribers: [{ code: 'S' }],
  terminals: [
    { id: 'T', subscriber: 'S', connection: { protocol: 'ftp', host: '127.0.0.1', user: 'u', password: 'p' } },
  ],
  indexPages: [{ terminal: 'T', template }],
});
const routed = (text: string) => ({
  ...{ ...page('x'), ...step(text) },
  subscribers: [{ code: 'S' }, { code: 'OTHER', kind: 'terminal' }],
});

test.each([
  [timing({ cron: '0 25 * * *' }), /schedules\[0\].cron: .*hour/],
  [timing({ cron: '0 2 * * sun', days: 'business' }), /would never run/],
  [timing({ calendar: 'BANK' }), /calendar BANK is not defined/],
  [timing({ days: 'last-business', shift: 'after' }), /shift: has nothing to move/],
  [step('sned FLID=F AKSCD=*'), /run\[1\]: "sned" is not a step.*send/],
  [step('send FLID=F'), /send needs AKSCD/],
  [step('send FLID=F AKSCD=* DSMN=A'), /DSMN is not a parameter.*DSNM/],
  [step('send FLID=F AKSCD=NOBODY'), /Subscriber NOBODY is not defined/],
  [step('send FLID=F AKSCD=AZSYSTEM'), /host subscriber/],
  [step('send FLID=F AKSCD=* RTRMID=T9'), /Terminal T9 is not defined/],
  [step('send FLID=%FLID AKSCD=*'), /AZ_FLID/],
  [step('fset INFILE=a FLID=F AKSCD=(AZSYSTEM,NOBODY)'), /NOBODY is not defined/],
  [step('list TYPE=KS FLID=F'), /FLID is not for TYPE=KS/],
  [step('fdel FLID=F'), /needs WXKB/],
  [step('fdel ENV=OTHER'), /Leave ENV out/],
  [step('fdel --dry-run'), /is not a parameter/],
  [step('fget FLID=F OUTFILE=../jobs/plain'), /outside the folders/],
  [step('fset FLID=F INFILE=(. SUBFILE=../secret.key)'), /outside the folders/],
  [step('fset FLID=F INFILE=-'), /no standard input/],
  [step('fget FLID=F OUTFILE=(. SUBFILE=-)'), /no standard input/],
  [step('fset FLID=F INFILE=a PLUGIN=AZTXCVAB'), /There is no plugin.*AZTXCVAP/],
  [step('fset FLID=F INFILE=a PLUGPRM=b'), /need PLUGIN/],
  [step('send PARFILE=absent.par'), /PARFILE .*absent.par does not exist on the host/],
  [step('outreq AKSCD=* COPYNO=2'), /for FUNC=PRINT/],
  [step('send FLID=F AKSCD=SITNE*'), /No subscriber fits/],
  [routed('recv FLID=F HKSCD=OTHER'), /OTHER has no terminal/],
  [routed('send FLID=F AKSCD=OTHER RTRMID=T'), /T is not a terminal of OTHER/],
  [routed('fset INFILE=a FLID=F AKSCD=(S,OTHER) ATRMID=ANY OUTREQ=Y'), /OTHER has no terminal/],
  [routed('lset INFILE=a LISTID=L PRTID=T'), /T is not a printer/],
  [step('job plain'), /not executable. Run chmod/],
  [step('job ../token'), /without a folder/],
  [step({ job: 'improt' }), /There is no job improt.*import/],
  [trigger({ job: 'nothing' }), /triggers\[0\].job: There is no job nothing/],
  [trigger({ job: 'sh -c date' }), /without a folder or arguments/],
  [trigger({ forward: 'T9' }), /Terminal T9 is not defined/],
  [trigger({ on: 'output', forward: 'T9' }), /could loop/],
  [trigger({ job: 'import', match: 'NOBODY/PFS' }), /NOBODY is not defined/],
  [trigger({ webhook: 'file:///x' }), /must be an http/],
  [trigger({}), /exactly one of/],
  [page('{{#files}}'), /not a Mustache template/],
  [page('{{#files}}{{{name}}}{{/files}}'), /only escaped values/],
  [page('{{titel}}'), /has no value/],
])('apply refuses %j', async (site, message) => {
  const home = services.platform.settings.home.folder;
  addJob({ home }, 'import', '');
  addJob({ home }, 'plain', '', 0o644);
  await expect(async () => apply(site)).rejects.toThrow(message);
  expect(await sql('SELECT key FROM site_records')).toEqual([]);
});

test.each([
  ['//SEND FLID=F AKSCD=*\n//SEND FLID=F AKSCD=NOBODY', /run\[1\]: PARFILE line 2: Subscriber NOBODY is not defined/],
  ['# 夜間\r\n//SEND FLID=F AKSCD=*\r\n DSMN=A', /PARFILE line 2: DSMN is not a parameter/],
  ['//SEND FLID=F', /PARFILE line 1: \/\/SEND needs FLID and AKSCD/],
  ['//RECV FLID=F', /must start with \/\/SEND/],
])('apply refuses the PARFILE %j', async (text, message) => {
  const work = join(services.platform.settings.home.folder, 'work');
  mkdirSync(work, { recursive: true });
  writeFileSync(join(work, 'night.par'), text);
  await expect(apply(step('send PARFILE=night.par'))).rejects.toThrow(message);
  writeFileSync(join(work, 'night.par'), '//SEND AKSCD=* WAIT=YES');
  await apply(step('send FLID=F PARFILE=night.par'));
});

test.each([
  'recv FLID=F HKSCD=WS:T',
  'recv FLID=F HKSCD=S AKSCD=OTHER',
  'send FLID=F AKSCD=OTHER RTRMID=T FORCE=Y',
  'fset INFILE=a FLID=F AKSCD=OTHER ATRMID=ANY',
  'lset INFILE=a LISTID=L ATRMID=T OUTREQ=S',
  'outreq AKSCD=S RTRMID=AUTO',
  'list TYPE=FM AKSCD=NONE*',
])('apply takes %s', async (text) => {
  onTestFinished(() => apply({ schedules: [], indexPages: [], terminals: [] }).then(() => undefined));
  expect((await apply(routed(text))).changes).toContainEqual({ section: 'schedules', key: 'N', change: 'created' });
});

test('a step reaches ZASHIKI_STEP_DIRS, and no link leads it anywhere else', async () => {
  const home = services.platform.settings.home.folder;
  const [work, open] = [join(home, 'work'), join(dirname(home), 'open')];
  for (const folder of [work, open]) mkdirSync(folder, { recursive: true });
  addJob({ home }, 'import', '');
  writeFileSync(join(open, 'program'), '');
  symlinkSync(join(open, 'program'), join(home, 'jobs', 'linked'));
  symlinkSync(join(home, 'jobs'), join(open, 'to-jobs'));
  symlinkSync(join(home, 'jobs', 'import'), join(work, 'to-job'));
  symlinkSync(open, join(work, 'to-open'));
  const write = (path: string) => apply(step(`fget FLID=F OUTFILE=${path}`));
  const refuses = (path: string) => expect(write(path), path).rejects.toThrow('outside the folders');
  const allowed = [`${open}/a`, 'to-open/a'];
  for (const path of allowed) await refuses(path);
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('ZASHIKI_STEP_DIRS', [open, home].join(delimiter));
  for (const path of allowed) await write(path);
  const ways = ['to-job', 'to-open/to-jobs/new', 'to-open/../a', 'to-open/program', `${open}2/a`, `${home}/new`];
  for (const path of ways) await refuses(path);
  await apply(timing({ run: ['job import', 'send PARFILE=made-by-the-job.par'] }));
});

test('apply refuses to remove a calendar that a schedule uses', async () => {
  await apply({ calendars: [{ id: 'BANK' }], ...timing({ calendar: 'BANK' }) });
  await expect(apply({ calendars: [] })).rejects.toThrow('would break "N" under schedules');
});

test('a doubt raises an alert until it is resolved, and a trigger that a backup owed is held', async () => {
  const { app, platform } = services;
  await apply({ ...page('x'), ...trigger({ outcome: 'failure', webhook: 'http://127.0.0.1:1/' }) });
  const request = await platform.database.transaction(async (tx) => {
    const plan = await app
      .get(IssueService)
      .plan(tx, { direction: 'collect', fileId: 'F', origin: 'S', destination: 'AZSYSTEM' }, {});
    return app.get(IssueService).issue(tx, plan, [], { actor: 'test' });
  });
  const become = (state: string) =>
    platform.database.transaction((tx) => app.get(RequestsService).update(tx, request, { state }));
  const openAlerts = async () => {
    await app.get(Reactions).drain(() => undefined);
    await app.get(Watch).work();
    return sql('SELECT kind, request FROM alerts WHERE acknowledged_at IS NULL');
  };
  await become('in-doubt');
  expect(await openAlerts()).toEqual([{ kind: 'in-doubt', request: request.id }]);
  await become('failed');
  await platform.database.transaction((tx) => holdAfterRestore(tx, services.time.now));
  expect(await openAlerts()).toEqual([{ kind: 'failure', request: request.id }]);
  expect(await sql('SELECT action, state FROM firings')).toEqual([{ action: 'webhook', state: 'interrupted' }]);
});

/** Tells the outbox, and returns how many rows that has left there. */
async function happen(event: string, fields: object = {}): Promise<number> {
  const subject = {
    fileId: 'F',
    destination: 'S',
    origin: 'S',
    subscriber: 'S',
    terminal: 'T',
    actor: 'test',
    entries: [],
  };
  const { app, platform } = services;
  await platform.database.transaction((tx) => app.get(Happenings).record(tx, event, { ...subject, ...fields }));
  const rows = await sql('SELECT id FROM happenings');
  await app.get(Reactions).drain(() => undefined);
  return rows.length;
}

test('the outbox takes only what an alert, a trigger or a page could follow', async () => {
  const hook = { webhook: 'http://127.0.0.1:1/' };
  const triggers = [
    { on: 'input', file: 'F', ...hook },
    { on: 'output', outcome: 'failure', file: '*', ...hook },
  ];
  await apply({ ...page('x'), triggers });
  for (const [rows, event, fields] of [
    [1, 'input.success', {}],
    [0, 'input.success', { fileId: 'F2' }],
    [0, 'input.failure', {}],
    [1, 'input.failure', { refused: true }],
    [1, 'input.failure', { request: 1 }],
    [1, 'output.failure', { fileId: 'F2' }],
    [0, 'output.success', {}],
    [1, 'output.success', { remotePath: 'a' }],
    [0, 'output.success', { remotePath: 'a', terminal: 'T2' }],
    [1, 'waiting', {}],
  ] as const)
    expect(await happen(event, fields), `${event} ${JSON.stringify(fields)}`).toBe(rows);
});

test('a stream of deliveries writes its index page at once, and then after a pause', async () => {
  await apply({ ...page('x'), triggers: [] });
  await sql('DELETE FROM firings');
  const start = services.time.now;
  for (const ms of [0, 1000, 7000, MINUTE]) {
    services.time.now = start + ms;
    for (const remotePath of ['a', 'b']) await happen('output.success', { remotePath });
    await sql(`UPDATE firings SET state = 'done'`);
  }
  const pages = await sql('SELECT not_before FROM firings ORDER BY id');
  expect(pages.map((row) => row.not_before)).toEqual([0, start + 6000, start + 12_000, 0]);
});

test('a backlog runs one at a time also after its trigger is given another job', async () => {
  const home = services.platform.settings.home.folder;
  for (const job of ['old', 'new']) addJob({ home }, job, 'while ! test -e ../jobs/go; do sleep 0.02; done');
  await sql('DELETE FROM firings');
  await apply(trigger({ job: 'old' }));
  for (let count = 0; count < 3; count++) await happen('input.success');
  await apply(trigger({ job: 'new' }));
  await services.app.get(FiringWorker).startOwed();
  const firings = await sql('SELECT target, state FROM firings ORDER BY id');
  addJob({ home }, 'go', '');
  await services.app.get(FiringWorker).idle();
  expect(firings).toEqual(['running', 'queued', 'queued'].map((state) => ({ target: 'new', state })));
});
