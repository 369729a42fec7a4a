import { mkdirSync, rmSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { until } from '../support/host.js';
import { useOffice } from '../support/office.js';

const office = useOffice();

const hold = (terminal: string) => office.host.api('POST', `terminals/${terminal}/hold`);
const release = (terminal: string) => office.host.api('POST', `terminals/${terminal}/release`);

/** Queues a file that holds its own name. */
async function queue(terminal: string, remoteName: string, fields: object = {}, text = remoteName): Promise<number> {
  const command = { fileId: terminal, destination: terminal, terminal: 'ANY', deliver: true, remoteName, ...fields };
  return (await office.host.store(`${text}\n`, command)).requests[0];
}

/** The log's lines about these requests, in the order in which they ended. */
async function ended(ids: number[]) {
  await office.host.settled(...ids);
  return until(() => {
    const lines = office.host.log.split('\n').filter((line) => /"transfer (not )?done"}$/.test(line));
    const found = lines.map((line) => JSON.parse(line)).filter(({ request }) => ids.includes(request));
    return found.length === ids.length ? found : undefined;
  });
}

/** The server runs in this process, so a look at each turn of the event loop misses no step. */
async function stopWhen(proxy: { pause(): () => void }, seen: () => unknown) {
  while (!seen()) await setImmediate();
  return proxy.pause();
}
const temporaryOf = (terminal: string, id: number) =>
  office.files(terminal).find((name) => name.startsWith(`.zashiki-${id}-`));
const takeTemporaryOf = (terminal: string, id: number) =>
  rmSync(office.host.path(`branch/${terminal}/${temporaryOf(terminal, id)}`));

test('small files follow one another in the order of the queues, each with its own conversion and history', async () => {
  await office.add('LINE');
  await hold('LINE');
  const late = await queue('LINE', 'LATE');
  const urgent = { priority: 2 };
  const ids = [
    await queue('LINE', 'A', urgent),
    await queue('LINE', 'B', { ...urgent, outputCode: 'shift_jis' }, '表'),
    await queue('LINE', 'U???????', urgent),
    await queue('LINE', 'OWN', { ...urgent, terminal: 'LINE' }),
    await queue('LINE', 'C', urgent),
    await queue('LINE', 'c', urgent),
    await queue('LINE', 'NOTED', { ...urgent, notice: 'J' }),
    await queue('LINE', 'C', { ...urgent, writeMode: 'append' }),
    await queue('LINE', 'D', urgent),
    await queue('LINE', 'E?', urgent),
    await queue('LINE', 'LARGE', urgent, 'x'.repeat(30_000).concat('\n').repeat(3)),
    late,
  ];
  await release('LINE');
  const lines = await ended(ids);
  expect(lines.map(({ request, state }) => [request, state])).toEqual(ids.map((id) => [id, 'done']));
  // Another queue, the same name, a notice, an append, a short run of ?, the size and a lower priority each end a line.
  expect(lines[1].leader).toBe(ids[0]);
  expect(lines.slice(3).filter(({ leader }) => leader)).toEqual([]);
  expect(office.files('LINE')).toEqual([
    'A',
    'B',
    'C',
    'D',
    'E0',
    'LARGE',
    'LATE',
    'NOTED',
    'NOTED.OK',
    'OWN',
    expect.stringMatching(/^U[0-9A-Z]{7}$/),
    'c',
  ]);
  expect([office.bytes('LINE/B').toString('hex'), office.text('LINE/C')]).toEqual(['955c0a', 'C\nC\n']);
  expect(await office.host.request(ids[1])).toMatchObject({
    ...{ terminal: 'LINE', attempts: 1, records: 1, bytes: 3, remotePath: 'B' },
    history: [{ number: 1, terminal: 'LINE', outcome: 'done' }],
  });
  expect(new Set(await office.host.states('LINE'))).toEqual(new Set(['done']));
});

test.each([
  ['BADDATA', 'U\\+1F600', () => queue('BADDATA', 'X', { outputCode: 'shift_jis' }, '😀')],
  ['TAKEN', 'X already exists', () => queue('TAKEN', 'X', { writeMode: 'create' })],
  ['FOLDER', 'is a folder', () => queue('FOLDER', 'X')],
])('%s: a follower that cannot be delivered fails by itself, with its own cause', async (terminal, cause, bad) => {
  await office.add(terminal);
  await hold(terminal);
  if (terminal === 'TAKEN') office.put('TAKEN/X', 'theirs');
  if (terminal === 'FOLDER') mkdirSync(office.host.path('branch/FOLDER/X/inner'), { recursive: true });
  const ids = [await queue(terminal, 'A'), await queue(terminal, 'B'), await bad(), await queue(terminal, 'new/C')];
  await release(terminal);
  expect(await office.host.settled(...ids)).toMatchObject([
    { state: 'done' },
    { state: 'done' },
    { state: 'failed', attempts: 1, error: expect.stringMatching(cause) },
    { state: 'done', attempts: 1 },
  ]);
  expect(office.files(terminal)).toEqual(['A', 'B', ...(terminal === 'TAKEN' ? ['X'] : []), 'new/C']);
  if (terminal === 'TAKEN') expect(office.text('TAKEN/X')).toBe('theirs');
  expect(await office.host.states(terminal)).toEqual(['done', 'done', 'pending', 'done']);
});

test('a cancel, a hold, new settings and a more urgent request are obeyed while followers are being uploaded', async () => {
  const { host } = office;
  const during = async (terminal: string, act: (follower: number) => Promise<unknown>) => {
    const proxy = await office.addProxied(terminal);
    await hold(terminal);
    const ids = [await queue(terminal, 'A'), await queue(terminal, 'B')];
    const stopped = stopWhen(proxy, () => temporaryOf(terminal, ids[1]));
    await release(terminal);
    const goOn = await stopped;
    const result = await act(ids[1]);
    goOn();
    await host.settled(ids[0]);
    return [...ids, result] as number[];
  };
  await during('CANCEL', (id) => host.api('POST', `requests/${id}/cancel`));
  await until(() => office.files('CANCEL').length === 1);
  expect([office.files('CANCEL'), await host.states('CANCEL')]).toEqual([['A'], ['done', 'pending']]);

  const [, held] = await during('HELD', () => hold('HELD'));
  await until(() => office.files('HELD').length === 1);
  expect([office.files('HELD'), (await host.request(held)).state]).toEqual([['A'], 'queued']);

  const [, changed] = await during('CHANGED', () => office.add('CHANGED', { type: 'PFS' }));
  await host.settled(changed);
  expect([office.text('CHANGED/A'), office.text('CHANGED/B')]).toEqual(['A\n', 'B\r\n']);

  const [, taken] = await during('VANISH', async (id) => takeTemporaryOf('VANISH', id));
  expect(await host.settled(taken)).toMatchObject([{ state: 'failed', error: expect.stringContaining('vanished') }]);
  expect([office.files('VANISH'), await host.states('VANISH')]).toEqual([['A'], ['done', 'pending']]);

  const [a, b, urgent] = await during('URGENT', () => queue('URGENT', 'U', { priority: 1 }));
  expect((await ended([a, b, urgent])).map(({ request }) => request)).toEqual([a, urgent, b]);
  expect(office.files('URGENT')).toEqual(['A', 'B', 'U']);
});

test('a follower cannot be cancelled while it is published, and is in doubt if its temporary file is taken', async () => {
  const { host } = office;
  const proxy = await office.addProxied('THIEF');
  await hold('THIEF');
  for (const name of ['A', 'B']) await queue('THIEF', name);
  const last = [await queue('THIEF', 'C'), await queue('THIEF', 'D')];
  const stopped = stopWhen(proxy, () => office.files('THIEF').includes('B'));
  await release('THIEF');
  const goOn = await stopped;
  expect(await host.fails(1, `request cancel ${last[0]}`)).toContain('too late');
  for (const id of last) takeTemporaryOf('THIEF', id);
  goOn();
  expect((await host.settled(...last)).map(({ state }) => state)).toEqual(['in-doubt', 'in-doubt']);
  expect(await host.states('THIEF')).toEqual(['done', 'done', 'outgoing', 'outgoing']);
});

test('a queue that two terminals serve has no followers', async () => {
  const terminals = [office.terminal('PAIR1', 'PAIR'), office.terminal('PAIR2', 'PAIR')];
  await office.host.apply({ subscribers: [{ code: 'PAIR' }], terminals });
  for (const { id } of terminals) await hold(id);
  const ids = [await queue('PAIR', 'A'), await queue('PAIR', 'B')];
  await release('PAIR1');
  expect((await ended(ids)).map(({ state, leader }) => [state, leader])).toEqual(ids.map(() => ['done', undefined]));
});
