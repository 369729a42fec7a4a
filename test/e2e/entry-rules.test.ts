import { beforeAll, describe, expect, test } from 'vitest';
import { until } from '../support/host.js';
import { useOffice } from '../support/office.js';

// One test waits for a lease to run out. On PostgreSQL it is the host's own too, which a busy machine must not lose.
const office = useOffice({ ZASHIKI_LEASE_SECONDS: '6' });

beforeAll(async () => {
  const subscribers = ['AK1', 'AK2', 'HK1', 'HK2'].map((code) => ({ code }));
  await office.host.apply({
    subscribers: [...subscribers, { code: 'OWN', kind: 'terminal' }],
    terminals: [office.terminal('T1', 'AK1'), office.terminal('OWN', 'OWN'), { id: 'OFFLINE', subscriber: 'AK2' }],
    files: [
      { id: 'BYENTRY', unit: 'entry' },
      { id: 'KEPT', keepDays: 3 },
    ],
  });
});

describe("the manual's table of creation modes", () => {
  const [done, outgoing, pending, incoming, erased] = ['done', 'outgoing', 'pending', 'incoming', 'erased'];

  test.each([
    ['APPEND', [done, done, outgoing, outgoing, pending, pending, incoming, incoming, pending]],
    ['DELAPP', [done, erased, outgoing, outgoing, pending, pending, incoming, incoming, pending]],
    ['OUTPUT', [erased, erased, outgoing, outgoing, erased, erased, incoming, incoming, pending]],
  ])('PMD=%s leaves FM1 to FM9 as listed', async (mode, states) => {
    const { host } = office;
    const address = { fileId: mode, destination: 'AK2' };
    const both = async (fields: object) => [
      await host.store('x\n', { ...address, ...fields, reuse: true }),
      await host.store('x\n', { ...address, ...fields, reuse: false }),
    ];
    await both({});
    await host.ok(`fget FLID=${mode} AKSCD=AK2 OUTFILE=out`);
    await both({ terminal: 'OFFLINE', deliver: true });
    await both({});
    const arriving = ['Y', 'N'].map((reuse) => host.start(`fset INFILE=- FLID=${mode} AKSCD=AK2 REUSE=${reuse}`));
    await until(async () => (await host.entries(mode)).length === 8);

    await host.fset('FM9\n', `FLID=${mode} AKSCD=AK2 PMD=${mode}`);
    expect(await host.states(mode)).toEqual(states);
    expect(await host.ok(`entries FLID=${mode}`)).toHaveLength(states.filter((state) => state !== erased).length);
    expect(await host.ok(`entries FLID=${mode} --all`)).toHaveLength(9);

    expect((await host.ok(`fdel WXKB=X FLID=${mode} MODE=FORCE`)).entries).toHaveLength(5);
    expect(await host.states(mode)).toEqual([outgoing, outgoing, incoming, incoming]);
    for (const { child } of arriving) child.stdin.end('late\n');
    for (const { ended } of arriving) expect((await ended).code).toBe(0);
  });

  test('a creation mode spares other origins and destinations, and acts only when the new entry completes', async () => {
    const { host } = office;
    for (const [destination, origin] of [
      ['AK1', 'HK1'],
      ['AK1', 'HK2'],
      ['AK2', 'HK1'],
    ])
      await host.store('x\n', { fileId: 'SPARE', destination, origin });
    await host.fails(1, 'fset INFILE=- FLID=SPARE AKSCD=AK1 HKSCD=HK1 PMD=O CODE=utf-8', {
      input: Buffer.from([0xff]),
    });
    expect(await host.states('SPARE')).toEqual([pending, pending, pending]);
    await host.fset('x\n', 'FLID=SPARE AKSCD=AK1 HKSCD=HK1 PMD=O');
    expect(await host.states('SPARE')).toEqual([erased, pending, pending, pending]);
  });
});

describe("the manual's table of output units", () => {
  const ids: Record<string, string> = {};
  beforeAll(async () => {
    const rows = [
      'FM1 FL1 AK1 HK1',
      'FM3 FL1 AK2 HK1',
      'FM4 FL2 AK1 HK1',
      'FM5 FL1 AK1 HK2',
      'FM6 FL2 AK2 HK1',
      'FM7 FL1 AK1 HK1',
      'FM8 FL2 AK1 HK2',
    ];
    for (const [name, fileId, destination, origin] of rows.map((row) => row.split(' '))) {
      ids[name] = (await office.host.store(`${name}\n`, { fileId, destination, origin })).entries[0];
    }
  });

  test.each([
    ['by file', () => 'FLID=FL1 AKSCD=AK1', 'send', 'FM1\nFM5\nFM7\n'],
    ['by origin', () => 'FLID=FL1 AKSCD=AK1 HKSCD=HK1', 'send', 'FM1\nFM7\n'],
    ['one entry', () => `FMCD=${ids.FM7}`, 'outreq', 'FM7\n'],
  ])('%s, extracted and delivered', async (_, selection, macro, text) => {
    expect((await office.host.run(`fget ${selection()} UPDATE=N OUTFILE=-`)).stdout).toBe(text);
    await office.host.ok(`${macro} ${selection()} OUPD=N WAIT=Y`);
    expect(office.text('T1/FL1')).toBe(text);
    expect(new Set(await office.host.states('FL1'))).toEqual(new Set(['pending']));
  });

  test('a file definition can allow only one unit', async () => {
    const { host } = office;
    await host.fset('x\n', 'FLID=BYENTRY AKSCD=AK1');
    expect(await host.fails(2, 'send FLID=BYENTRY AKSCD=AK1')).toContain('only by entry');
    expect(await host.fails(2, 'fget FLID=BYENTRY AKSCD=AK1 OUTFILE=out')).toContain('only by entry');
    expect((await host.ok('outreq FLID=BYENTRY AKSCD=AK1 WAIT=Y')).requests).toHaveLength(1);
  });
});

test('range ALL adds done entries; afterwards D erases, and with REUSE=N the data goes at once', async () => {
  const { host } = office;
  const kept = await host.fset('old\n', 'FLID=RANGE AKSCD=AK1');
  await host.ok('send FLID=RANGE AKSCD=AK1 WAIT=Y');
  const dropped = await host.fset('new\n', 'FLID=RANGE AKSCD=AK1 REUSE=N');
  expect((await host.run('fget FLID=RANGE AKSCD=AK1 UPDATE=N OUTFILE=-')).stdout).toBe('new\n');
  expect((await host.run('fget FLID=RANGE AKSCD=AK1 UPDATE=N GMODE=ALL OUTFILE=-')).stdout).toBe('old\nnew\n');
  expect(await host.states('RANGE')).toEqual(['done', 'pending']);

  const files = host.storedFiles().length;
  await host.ok('send FLID=RANGE AKSCD=AK1 OMODE=A OUPD=D WAIT=Y');
  expect([office.text('T1/RANGE'), await host.states('RANGE')]).toEqual(['old\nnew\n', ['erased', 'erased']]);
  await until(() => host.storedFiles().length === files - 1);
  expect(await host.ok(`entry mark ${kept} pending`)).toMatchObject({ state: 'pending' });
  expect(await host.fails(1, `entry mark ${dropped} pending`)).toContain('REUSE=N');
});

test("a terminal subscriber's entries go only to its own terminals, unless forced", async () => {
  const { host } = office;
  await host.fset('x\n', 'FLID=MINE AKSCD=OWN');
  expect(await host.fails(2, 'send FLID=MINE AKSCD=OWN RTRMID=T1')).toContain('not a terminal of OWN');
  expect(await host.fails(2, 'fget FLID=MINE AKSCD=OWN OUTFILE=out')).toContain('terminal subscriber');
  await host.ok('send FLID=MINE AKSCD=OWN RTRMID=T1 FORCE=Y OUPD=N WAIT=Y');
  await host.ok('send FLID=MINE AKSCD=OWN WAIT=Y');
  expect([office.text('T1/MINE'), office.text('OWN/MINE')]).toEqual(['x\n', 'x\n']);
});

test('fdel purges done and erased entries with their data, keeps the rest, and the history stays', async () => {
  const { host } = office;
  const address = { destination: 'HK2', origin: 'HK1' };
  const [done] = (await host.store('x\n', { fileId: 'GONE', ...address })).entries;
  await host.store('x\n', { fileId: 'KEPT', ...address });
  for (const fileId of ['GONE', 'KEPT']) await host.ok(`fget FLID=${fileId} AKSCD=HK2 OUTFILE=out`);
  await host.store('x\n', { fileId: 'GONE', ...address });
  const files = host.storedFiles().length;

  expect((await host.run('AKSCD=HK2 --dry-run', { bin: 'azfdel' })).stdout).toBe(`${done}\n`);
  expect(host.storedFiles()).toHaveLength(files);
  expect((await host.ok('fdel AKSCD=HK2')).entries).toEqual([done]);
  expect([await host.states('GONE'), await host.states('KEPT'), host.storedFiles().length]).toEqual([
    ['pending'],
    ['done'],
    files - 1,
  ]);
  const { entry, history } = await host.ok(`entry show ${done}`);
  expect([entry, history.map(({ event }) => event)]).toEqual([null, ['stored', 'taken', 'output', 'purged']]);
});

describe('two outputs of one entry', () => {
  const LARGE = 'a line of an order\n'.repeat(500_000);

  /** An fget that holds its entries, because nobody reads its output. */
  async function stuckFget(fileId: string) {
    await office.host.store(LARGE, { fileId, destination: 'AZSYSTEM' });
    const first = office.host.start(`fget FLID=${fileId} OUTFILE=-`);
    first.child.stdout.pause();
    await until(async () => (await office.host.states(fileId))[0] === 'outgoing');
    const second = office.host.start(`fget FLID=${fileId} OUTFILE=${fileId}.txt`);
    await until(() => second.stderr().includes('AZXW11'));
    return { first, second };
  }

  test('the second fget waits, and then finds nothing', async () => {
    const { first, second } = await stuckFget('TWICE');
    first.child.stdout.resume();
    expect((await first.ended).stdout === LARGE).toBe(true);
    expect([(await second.ended).code, office.host.read('TWICE.txt').length]).toEqual([0, 0]);
  });

  test.each(['SIGKILL', 'SIGTERM'] as const)(
    'the second fget gets the entry when the first dies of %s',
    async (signal) => {
      const { first, second } = await stuckFget(signal);
      first.child.kill(signal);
      first.child.stdout.destroy();
      expect((await second.ended).code).toBe(0);
      expect(office.host.read(`${signal}.txt`).toString() === LARGE).toBe(true);
    },
  );
});
