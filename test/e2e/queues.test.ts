import { describe, expect, test } from 'vitest';
import { until } from '../support/host.js';
import { useOffice } from '../support/office.js';
import { freePort } from '../support/ports.js';
import { seededBytes } from '../support/random.js';

const office = useOffice({ ZASHIKI_MAX_TRANSFERS: '2' });

/** Queues one line to be appended to the terminal's LOG, which so shows the order of delivery. */
async function queue(terminal: string, line: string, fields: object = {}): Promise<number> {
  const command = { fileId: 'Q', terminal, deliver: true, remoteName: 'LOG', writeMode: 'create-or-append', ...fields };
  return (await office.host.store(`${line}\n`, command)).requests[0];
}
const order = (terminal: string) => office.text(`${terminal}/LOG`).trim().split('\n').join(' ');
const hold = (terminal: string) => office.host.api('POST', `terminals/${terminal}/hold`);
const release = (terminal: string) => office.host.api('POST', `terminals/${terminal}/release`);
const statusOf = async (terminal: string) =>
  (await office.host.api('GET', 'terminals')).find(({ id }) => id === terminal).status;
const stateOf = async (id: number) => (await office.host.request(id)).state;

test("a terminal takes the best of its own and its subscriber's queue: by priority, then age", async () => {
  const { host } = office;
  await office.add('PRI');
  expect(await host.ok('terminal hold PRI')).toMatchObject({ status: 'unused', held: true });
  const any = { terminal: 'ANY', destination: 'PRI' };
  const ids = [
    await queue('PRI', 'a5'),
    await queue('PRI', 'b3', { ...any, priority: 3 }),
    await queue('PRI', 'c5', any),
    await queue('PRI', 'd3', { priority: 3 }),
  ];
  const last = await host.run('fset INFILE=- FLID=Q ATRMID=PRI OUTREQ=Y DSNM=LOG OPMD=E PRTY=1 --json', {
    input: 'e1\n',
  });
  expect([last.code, JSON.parse(last.stdout).status, last.stderr]).toEqual([
    0,
    'UNUSED',
    expect.stringContaining('AZXW07'),
  ]);
  expect(office.files('PRI')).toEqual([]);
  await host.ok('terminal release PRI');
  await host.settled(...ids);
  expect([order('PRI'), await statusOf('PRI')]).toEqual(['e1 b3 d3 a5 c5', 'idle']);
});

test('an operator moves a request to the front, changes its priority, moves it and cancels it', async () => {
  const { host } = office;
  await office.add('OPS');
  await office.add('OPS2');
  await hold('OPS');
  const [a, b, c, d, e] = [
    await queue('OPS', 'a', { priority: 1 }),
    await queue('OPS', 'b'),
    await queue('OPS', 'c'),
    await queue('OPS', 'd'),
    await queue('OPS', 'e'),
  ];
  const f = await queue('OPS', 'f');
  await host.ok(`request front ${f}`);
  expect(await host.ok(`request priority ${e} 2`)).toMatchObject({ priority: 2 });
  await host.ok(`request move ${c} ops2`);
  const cancelled = await host.ok(`request cancel ${d}`);
  expect([cancelled.state, (await host.api('GET', `entries/${cancelled.entries[0]}`)).entry.state]).toEqual([
    'cancelled',
    'pending',
  ]);
  await release('OPS');
  await host.settled(a, b, c, e, f);
  expect([order('OPS'), order('OPS2')]).toEqual(['f a e b', 'c']);
  expect(await host.fails(1, `request cancel ${a}`)).toContain('is done');
});

test('ANY, AUTO and AUTOnn choose among the terminals of the subscriber', async () => {
  const { host } = office;
  const terminals = [
    office.terminal('R1', 'ROUTE'),
    office.terminal('R2', 'ROUTE', { servesSubscriberQueues: false }),
    office.terminal('R3', 'OTHER', { sharedWith: ['ROUTE'] }),
  ];
  await host.apply({ subscribers: [{ code: 'ROUTE' }, { code: 'OTHER' }], terminals });
  const ranOn = async (terminal: string) =>
    (await host.settled(await queue(terminal, 'x', { destination: 'ROUTE' })))[0].terminal;
  const queuedFor = async (terminal: string) =>
    (await host.request(await queue(terminal, 'x', { destination: 'ROUTE' }))).terminal;
  expect([
    await ranOn('AUTO'),
    await ranOn('AUTO02'),
    await ranOn('AUTO03'),
    await ranOn('AUTO09'),
    await ranOn('ANY'),
  ]).toEqual(['R1', 'R2', 'R3', 'R1', 'R1']);
  await hold('R1');
  expect([await ranOn('AUTO'), await ranOn('ANY')]).toEqual(['R2', 'R3']);
  await hold('R2');
  await hold('R3');
  expect([await queuedFor('AUTO'), await queuedFor('ANY')]).toEqual(['R1', null]);
});

describe('a transfer under way', () => {
  const LARGE = seededBytes(6 * 2 ** 20);
  const deliverLarge = async (terminal: string, fields = {}) =>
    (await office.host.store(LARGE, { fileId: terminal, terminal, deliver: true, mode: 'binary', ...fields }))
      .requests[0];

  test('shows in the status, sends AUTO elsewhere, and can be cancelled without a trace', async () => {
    const { host } = office;
    const proxy = await office.addProxied('SLOW');
    await host.apply({ terminals: [office.terminal('SLOW2', 'SLOW')] });
    proxy.throttle(200_000);
    const id = await deliverLarge('SLOW');
    await until(() => office.files('SLOW').length === 1);
    expect(await statusOf('SLOW')).toBe('delivering');
    expect((await host.settled(await queue('AUTO', 'x', { destination: 'SLOW' })))[0].terminal).toBe('SLOW2');
    expect(await host.ok(`request cancel ${id}`)).toMatchObject({ state: 'cancelled' });
    expect([office.files('SLOW'), await host.states('SLOW')]).toEqual([[], ['pending']]);
  });

  test('a cancelled collection leaves no entry and keeps its source', async () => {
    const { host } = office;
    const proxy = await office.addProxied('SLOWIN');
    proxy.throttle(200_000);
    office.put('SLOWIN/SLOWIN', LARGE);
    const [id] = (await host.ok('recv FLID=SLOWIN HKSCD=SLOWIN OPT=BIN,INIT')).requests;
    await until(async () => (await host.request(id)).bytes > 0);
    expect([await statusOf('SLOWIN'), await host.states('SLOWIN')]).toEqual(['collecting', ['incoming']]);
    expect(await host.ok(`request cancel ${id}`)).toMatchObject({ state: 'cancelled' });
    expect([office.files('SLOWIN'), await host.states('SLOWIN')]).toEqual([['SLOWIN'], []]);
    expect(host.storedFiles().filter((name) => !name.startsWith('payloads'))).toEqual([]);
  });

  test('terminals run side by side, up to the setting', async () => {
    const { host } = office;
    await office.add('THIRD');
    const proxies = [await office.addProxied('PAR1'), await office.addProxied('PAR2')];
    for (const terminal of ['PAR1', 'PAR2', 'THIRD']) await hold(terminal);
    const ids = [await deliverLarge('PAR1'), await deliverLarge('PAR2'), await queue('THIRD', 'x')];
    for (const proxy of proxies) proxy.throttle(300_000);
    for (const terminal of ['PAR1', 'PAR2']) await release(terminal);
    await until(async () => (await host.request(ids[0])).bytes > 0 && (await host.request(ids[1])).bytes > 0);
    await release('THIRD');
    expect(await Promise.all(ids.map(stateOf))).toEqual(['running', 'running', 'queued']);
    for (const proxy of proxies) proxy.throttle(undefined);
    expect((await host.settled(...ids)).map(({ state }) => state)).toEqual(['done', 'done', 'done']);
  });

  test('silent terminals that fill every slot do not keep another waiting for their timeout', async () => {
    const { host } = office;
    await office.add('ALIVE');
    const stuck = [];
    for (const id of ['DEAD1', 'DEAD2', 'DEAD3']) {
      (await office.addProxied(id, {}, { timeoutSeconds: 600 })).arm({ step: 3, kind: 'silence' });
      stuck.push(await queue(id, 'x'));
    }
    expect((await host.settled(await queue('ALIVE', 'x')))[0].state).toBe('done');
    expect(await Promise.all(stuck.map(stateOf))).toEqual(['running', 'running', 'running']);
    for (const id of stuck) expect(await host.ok(`request cancel ${id}`)).toMatchObject({ state: 'cancelled' });
  });
});

test("one connection serves a terminal's files", async () => {
  const proxy = await office.addProxied('REUSE');
  await hold('REUSE');
  const ids = [await queue('REUSE', 'a'), await queue('REUSE', 'b'), await queue('REUSE', 'c')];
  await release('REUSE');
  await office.host.settled(...ids);
  expect([order('REUSE'), proxy.connections]).toEqual(['a b c', 1]);
});

describe('retries', () => {
  test('without RTMIN there is one attempt; with it, each is kept until one succeeds', async () => {
    const { host } = office;
    await office.add('DOWN', {}, { port: await freePort() });
    expect(await host.settled(await queue('DOWN', 'a'))).toMatchObject([{ state: 'failed', attempts: 1 }]);
    const id = await queue('DOWN', 'b', { retryMinutes: 5 });
    await until(async () => (await host.request(id)).attempts >= 3);
    await office.add('DOWN');
    await host.settled(id);
    const { history, attempts, error } = await host.ok(`request show ${id}`);
    expect([history.length, error, order('DOWN')]).toEqual([attempts, null, 'b']);
    expect(history[0]).toMatchObject({
      number: 1,
      terminal: 'DOWN',
      outcome: 'failed',
      cause: expect.stringMatching(/127\.0\.0\.1.*refused|refused.*127\.0\.0\.1/i),
    });
    expect(history.at(-1)).toMatchObject({ outcome: 'done', cause: null });
  });

  test("a retry goes behind the terminal's other requests", async () => {
    await office.add('BEHIND');
    await hold('BEHIND');
    const ids = [
      await queue('BEHIND', 'first', { writeMode: 'append', retryMinutes: 5, priority: 1 }),
      await queue('BEHIND', 'second'),
    ];
    await release('BEHIND');
    await office.host.settled(...ids);
    expect(order('BEHIND')).toBe('second first');
  });

  test('a retry of an ANY request goes to a terminal that works', async () => {
    const { host } = office;
    await host.apply({
      subscribers: [{ code: 'PAIR' }],
      terminals: [office.terminal('BROKEN', 'PAIR', {}, { port: await freePort() }), office.terminal('SOUND', 'PAIR')],
    });
    const id = await queue('ANY', 'x', { destination: 'PAIR', retryMinutes: 5 });
    await host.settled(id);
    expect((await host.request(id)).history.map(({ terminal }) => terminal)).toEqual(['BROKEN', 'SOUND']);
  });
});

describe('an ordered file', () => {
  const setUp = async (id: string) => {
    await office.add(id);
    await office.host.apply({ files: [{ id: 'ORD', ordered: true }] });
  };

  test('is not overtaken by a later request, whatever its priority, while other files pass', async () => {
    const { host } = office;
    await setUp('ORD1');
    const first = await queue('ORD1', 'first', { fileId: 'ORD', writeMode: 'append', retryMinutes: 5 });
    const second = await queue('ORD1', 'second', { fileId: 'ORD', priority: 1 });
    await until(async () => (await host.request(first)).attempts >= 2);
    expect(await host.request(second)).toMatchObject({ state: 'queued', attempts: 0 });
    await host.settled(await queue('ORD1', 'other'), first, second);
    expect(order('ORD1')).toBe('other first second');
  });

  test('waits after a final failure, until the earlier entry is delivered or an operator confirms', async () => {
    const { host } = office;
    await setUp('ORD2');
    const [failed] = await host.settled(await queue('ORD2', 'first', { fileId: 'ORD', writeMode: 'append' }));
    const second = await queue('ORD2', 'second', { fileId: 'ORD' });
    await until(async () => (await stateOf(second)) === 'waiting');
    expect((await host.request(second)).error).toContain(failed.entries[0]);
    await host.ok(`request confirm ${second}`);
    await host.settled(second);

    const third = await queue('ORD2', 'third', { fileId: 'ORD' });
    await until(async () => (await stateOf(third)) === 'waiting');
    await host.ok(`outreq FMCD=${failed.entries[0]} WAIT=Y`);
    await host.settled(third);
    expect(order('ORD2')).toBe('second first third');
  });
});

test('a send does not carry later entries of an ordered file past one that is waiting', async () => {
  const { host } = office;
  await office.add('ORD3');
  await host.apply({ files: [{ id: 'ORD', ordered: true }] });
  await host.settled(await queue('ORD3', 'first', { fileId: 'ORD', writeMode: 'append' }));
  const second = await queue('ORD3', 'second', { fileId: 'ORD' });
  await host.store('third\n', { fileId: 'ORD', destination: 'ORD3' });
  const send = 'send FLID=ORD AKSCD=ORD3 DSNM=LOG OPMD=E WAIT=Y';
  expect(await host.ok(send)).toMatchObject({ status: 'WARNING' });
  await host.settled(second);
  await host.ok(send);
  expect(order('ORD3')).toBe('first second third');
});

test("a queued file does not follow a terminal that has left the file's terminal subscriber", async () => {
  const { host } = office;
  const subscribers = [{ code: 'OLDHOME', kind: 'terminal' }, { code: 'NEWHOME' }];
  await host.apply({
    subscribers,
    terminals: [office.terminal('LEAVES', 'OLDHOME'), office.terminal('STAYS', 'OLDHOME')],
  });
  await hold('LEAVES');
  const id = await queue('LEAVES', 'secret');
  await host.apply({ terminals: [office.terminal('LEAVES', 'NEWHOME')] });
  await release('LEAVES');
  await until(async () => (await stateOf(id)) === 'waiting');
  await host.ok(`request move ${id} ANY`);
  await host.settled(id);
  expect([office.files('LEAVES'), order('STAYS')]).toEqual([[], 'secret']);
});
