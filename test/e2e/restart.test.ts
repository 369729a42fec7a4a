import { connect, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { PATIENTLY, until } from '../support/host.js';
import { useOffice } from '../support/office.js';
import { listenOnLoopback } from '../support/ports.js';
import { seededBytes } from '../support/random.js';

const office = useOffice();
const LARGE = seededBytes(4 * 2 ** 20);

test.each(['SIGTERM', 'SIGKILL'] as const)('WAIT=YES rides out a restart by %s in mid-transfer', async (signal) => {
  const { host } = office;
  const proxy = await office.addProxied(signal);
  proxy.throttle(100_000);
  await host.store(LARGE, { fileId: 'F', destination: signal, mode: 'binary' });
  const waiting = host.ok(`send FLID=F AKSCD=${signal} WAIT=YES`);
  await until(() => office.files(signal).length === 1);
  expect(await host.stop(signal)).toBe(signal === 'SIGTERM' ? 0 : null);
  proxy.throttle(undefined);
  await host.serve();
  const { requests } = await waiting;
  expect([office.files(signal), office.bytes(`${signal}/F`).equals(LARGE)]).toEqual([['F'], true]);
  expect((await host.request(requests[0])).history.map(({ outcome }) => outcome)).toEqual(['interrupted', 'done']);
});

/** Passes a call on to the host, but swallows the first answer to a path that matches. */
async function loseAnswer(path: RegExp) {
  let lost = 0;
  const server = createServer((client) => {
    const upstream = connect(Number(new URL(office.host.url).port), '127.0.0.1');
    let doomed = false;
    client.once('data', (head) => (doomed = lost === 0 && path.test(head.toString('latin1').split('\r\n')[0])));
    client.pipe(upstream);
    upstream.on('data', (answer) => (doomed ? (lost++, client.destroy(), upstream.destroy()) : client.write(answer)));
    upstream.on('end', () => client.end());
    for (const socket of [client, upstream]) socket.on('error', () => undefined);
  });
  const port = await listenOnLoopback(server);
  onTestFinished(() => {
    server.close();
    expect(lost).toBe(1);
  });
  return { ZASHIKI_URL: `http://127.0.0.1:${port}` };
}

test.each(['-', 'once.txt'])('an fset of %s whose answer was lost stores once', async (name) => {
  const { host } = office;
  const fileId = name === '-' ? 'PIPE' : 'FILE';
  host.write('once.txt', 'x\n');
  const { entries } = await host.ok(`fset INFILE=${name} FLID=${fileId} AKSCD=AZSYSTEM`, {
    input: 'x\n',
    env: await loseAnswer(/store/),
  });
  expect((await host.entries(fileId)).map(({ id }) => id)).toEqual(entries);
});

test('a recv whose answer was lost collects once', async () => {
  const { host } = office;
  await office.add('LOST');
  office.put('LOST/LOST', 'x\n');
  await host.ok('recv FLID=LOST HKSCD=LOST WAIT=Y', { env: await loseAnswer(/collect/) });
  expect(await host.requests('fileId=LOST')).toHaveLength(1);
});

test.each([/extractions /, /content/, /complete/])(
  'an fget that loses the answer to %s extracts once',
  async (path) => {
    const { host } = office;
    await host.store('x\n', { fileId: 'GET', destination: 'AZSYSTEM' });
    const { entries } = await host.ok('fget FLID=GET OUTFILE=get.txt', { env: await loseAnswer(path) });
    expect([entries.length, host.read('get.txt').toString(), (await host.states('GET')).at(-1)]).toEqual([
      1,
      'x\n',
      'done',
    ]);
  },
);

test('a store from a pipe that a crash cuts off says so, and leaves nothing', async () => {
  const { host } = office;
  const before = host.storedFiles();
  const { child, ended } = host.start('fset INFILE=- FLID=CRASH AKSCD=AZSYSTEM');
  child.stdin.write('half\n'.repeat(100_000));
  await until(() => host.storedFiles().length > before.length);
  await host.crashAndRestart();
  child.stdin.end('rest\n');
  expect(await ended).toMatchObject({ code: 3, stderr: expect.stringContaining('Nothing was stored') });
  await expect.poll(async () => [await host.entries('CRASH'), host.storedFiles()], PATIENTLY).toEqual([[], before]);
});

test('a host that stays away ends the wait with exit 3; queue and hold are there when it is back', async () => {
  const { host } = office;
  await office.add('AWAY');
  await host.ok('terminal hold AWAY');
  const waiting = host.start('fset INFILE=- FLID=AWAY ATRMID=AWAY OUTREQ=Y WAIT=Y', {
    input: 'x\n',
    env: { ZASHIKI_RECONNECT_SECONDS: '1' },
  });
  await until(() => waiting.stderr().includes('AZXN01'));
  await host.stop();
  expect(await waiting.ended).toMatchObject({ code: 3, stderr: expect.stringContaining('stay queued') });
  await host.serve();
  expect(await host.requests('fileId=AWAY')).toMatchObject([{ state: 'queued' }]);
  await host.ok('terminal release AWAY');
  await until(() => office.files('AWAY').includes('AWAY'));
});

test('under another secret key, a transfer says how to mend the credentials', async () => {
  const { host } = office;
  await host.stop();
  host.env.ZASHIKI_SECRET_KEY = 'another key of thirty-two characters';
  await host.serve();
  expect(await host.fails(1, 'send FLID=AWAY AKSCD=AWAY OMODE=A WAIT=Y')).toContain('ZASHIKI_SECRET_KEY');
  await office.add('AWAY');
  await host.ok('send FLID=AWAY AKSCD=AWAY OMODE=A WAIT=Y');
});
