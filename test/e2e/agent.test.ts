import { once } from 'node:events';
import { existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { type AddressInfo, connect, createServer } from 'node:net';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { agentTerminal, TestAgent } from '../support/agent.js';
import { PATIENTLY, TestHost, until } from '../support/host.js';
import { freePort } from '../support/ports.js';

const PASSIVE = { passive: { root: 'files' } };
let host: TestHost;
const agents: TestAgent[] = [];

async function agentOf(id: string) {
  agents.push(await TestAgent.of(host, id));
  return agents.at(-1)!;
}
async function deliver(id: string, content: string | Buffer, fields: object = {}): Promise<number> {
  const command = { fileId: 'F', destination: id, terminal: id, deliver: true, ...fields };
  return (await host.store(content, command)).requests[0];
}
const collect = async (id: string, fields: object): Promise<number> =>
  (await host.api('POST', 'commands/collect', { statements: [{ origin: id, terminal: id, ...fields }] })).requests[0];
const ended = async (id: number) => (await host.settled(id))[0]!;
const waiting = (id: number) =>
  until(async () => {
    const request = await host.request(id);
    expect(['queued', 'running', 'waiting'], request.error).toContain(request.state);
    return request.state === 'waiting' && request;
  });
const confirm = (id: number) => host.api('POST', `requests/${id}/confirm`);
const contentOf = async (fileId: string) => (await host.run(`fget FLID=${fileId} OUTFILE=- UPDATE=N`)).stdout;

beforeAll(async () => {
  // Agents must find it at the same port after a crash.
  host = await TestHost.start({ ZASHIKI_PORT: String(await freePort()) });
  const terminals = [
    ...['PLAIN', 'ONCE', 'MOVED', 'UP', 'LOOP', 'ACCEPT'].map((id) => agentTerminal(id)),
    agentTerminal('MEDIA', { removableDrives: ['A'] }, { driveStyle: 'colon' }),
    agentTerminal('SWAP', { removableDrives: ['A'] }),
    { id: 'NONE', subscriber: 'NONE' },
  ];
  await host.apply({
    subscribers: terminals.map(({ id }) => ({ code: id })),
    terminals,
    files: ['UP', 'FLAGGED', 'ASK', 'TELL'].map((id) => ({ id })),
    catalog: [
      { direction: 'collect', file: 'UP', destination: 'AZSYSTEM', whenEmpty: 'failure' },
      { direction: 'collect', file: 'ASK', destination: 'AZSYSTEM', params: 'OPT=(LOOP)' },
    ],
  });
});
afterEach(async () => {
  for (const agent of agents.splice(0)) {
    await agent.kill();
    expect(agent.process.stdout() + agent.process.stderr() + host.log).not.toContain(agent.token);
  }
});
afterAll(() => host.close());

describe('passive mode', () => {
  test('serves its queue while connected, inside its folders, until its token is revoked', async () => {
    const agent = await agentOf('PLAIN');
    const early = await host.store('早い\n', { fileId: 'F', destination: 'PLAIN', terminal: 'PLAIN', deliver: true });
    expect(early.status).toBe('UNUSED');
    expect((await host.api('POST', 'terminals/PLAIN/test')).steps).toMatchObject([{ outcome: 'failed' }]);
    await agent.connect(PASSIVE);
    expect(await ended(early.requests[0])).toMatchObject({ state: 'done', attempts: 1 });
    await ended(await deliver('PLAIN', 'more\n', { writeMode: 'append', notice: 'J' }));
    await ended(await deliver('PLAIN', '', { remoteName: '新/空.txt', keepEmpty: true }));
    expect(await host.api('POST', 'terminals/PLAIN/test')).toMatchObject({ ok: true });
    expect([agent.files(), agent.text('files/F')]).toEqual([['F', 'F.OK', '新/空.txt'], '早い\nmore\n']);

    await ended(await collect('PLAIN', { fileId: 'BACK', remoteName: 'F', deleteSource: true }));
    expect([await contentOf('BACK'), agent.files()]).toEqual(['早い\nmore\n', ['F.OK', '新/空.txt']]);

    symlinkSync(agent.path('out'), agent.path('files/door'));
    expect((await ended(await deliver('PLAIN', 'x\n', { remoteName: 'door/F' }))).error).toContain('symbolic link');
    expect(agent.files('out')).toEqual([]);

    expect(await host.fails(1, 'agent PLAIN/agent.yaml', { env: { AGENT_TOKEN: agent.token } })).toContain('Another');
    await host.ok('token revoke plain');
    expect(await agent.process.ended).toMatchObject({ code: 3, stderr: expect.stringContaining('refused the token') });
    await expect.poll(() => agent.status(), PATIENTLY).toBe('unused');
    expect(await host.api('GET', 'audit?target=PLAIN&action=login')).toHaveLength(1);
  });

  test("takes its subscriber's queue only if told to, keeps a second agent out, and obeys ANMKB and AERKB", async () => {
    const agent = await (await agentOf('ONCE')).connect(PASSIVE);
    const any = await host.store('any\n', { fileId: 'ANY', destination: 'ONCE', terminal: 'ANY', deliver: true });
    expect(any.status).toBe('UNUSED');
    await host.fset('x\n', 'FLID=BAD AKSCD=ONCE ATRMID=ONCE OUTREQ=Y OPMD=O OPT=(ANMKB=C,AERKB=E)');
    expect(await agent.process.ended).toMatchObject({ code: 1, stderr: expect.stringContaining('AERKB=E') });
    expect(agent.files()).toEqual([]);
    await until(async () => (await agent.status()) === 'unused');
    await agent.connect({ passive: { root: 'files', subscriberQueues: true } });
    expect((await ended(any.requests[0])).state).toBe('done');
    const first = agent.process;
    await agent.start({ ...PASSIVE, stateFile: 'second.state' }).logs('already connected');
    expect(await agent.kill('SIGTERM')).toBe(0);
    agent.process = first;

    await host.api('POST', 'terminals/ONCE/hold');
    await deliver('ONCE', 'last\n', { leaveOnSuccess: true, leaveOnFailure: true });
    const later = await deliver('ONCE', 'later\n');
    await host.api('POST', 'terminals/ONCE/release');
    expect((await first.ended).code).toBe(0);
    // Until its leaving is recorded, the next request may be taken up and put back.
    await until(async () => (await agent.status()) === 'unused');
    expect([agent.text('files/F'), (await host.request(later)).state]).toEqual(['last\n', 'queued']);
  });

  test('is refused for a terminal without protocol agent, and other upgrade offers are served as usual', async () => {
    const agent = (await agentOf('NONE')).start(PASSIVE);
    expect(await agent.process.ended).toMatchObject({ code: 3, stderr: expect.stringContaining('protocol: agent') });
    const headers = { connection: 'Upgrade', upgrade: 'h2c' };
    const status = new Promise((resolve) =>
      get(`${host.url}/healthz`, { headers }, (r) => resolve(r.resume().statusCode)),
    );
    expect(await status).toBe(200);
  });

  test('a folder that changed while the outcome was uncertain means doubt, not success', async () => {
    const agent = await agentOf('MOVED');
    const line = await cutBefore('"op":"rename"');
    await agent.connect({ ...PASSIVE, url: line.url });
    const id = await deliver('MOVED', 'pay\n');
    await line.cut;
    await agent.kill();
    mkdirSync(agent.path('other'));
    await agent.connect({ passive: { root: 'other' } });
    expect(await ended(id)).toMatchObject({ state: 'in-doubt', error: expect.stringContaining('changed') });

    await agent.kill();
    await host.api('POST', `requests/${id}/resolve`, { as: 'recheck' });
    await agent.connect(PASSIVE);
    expect((await ended(id)).state).toBe('done');
    expect([agent.files(), agent.text('files/F'), agent.files('other')]).toEqual([['F'], 'pay\n', []]);
  });
});

/** A line to the host that goes dead for good when the host is about to say `words`. */
async function cutBefore(words: string) {
  const server = createServer((near) => {
    const far = connect(Number(new URL(host.url).port), '127.0.0.1');
    for (const socket of [near, far])
      socket.on('error', () => undefined).on('close', () => [near.destroy(), far.destroy()]);
    near.pipe(far);
    far.on('data', (data) => (data.includes(words) ? [server.close(), far.destroy()] : near.write(data)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, cut: once(server, 'close') };
}

describe('media', () => {
  let agent: TestAgent;
  const lines = Array.from({ length: 25 }, (_, index) => `${String(index).padEnd(99, '.')}\n`);
  const take = (name: string) => {
    const text = agent.text(`drive/${name}`);
    rmSync(agent.path(`drive/${name}`));
    return text;
  };
  beforeAll(async () => {
    agent = await TestAgent.of(host, 'MEDIA');
    mkdirSync(agent.path('drive'));
    await agent.connect({ passive: { root: 'files', folders: { A: 'drive' } } });
    return () => agent.kill();
  });

  test('MCBYTE splits at record ends, and waits for the medium and for each volume, across a crash', async () => {
    for (const part of [lines.slice(0, 13), lines.slice(13)])
      await host.store(part.join(''), { fileId: 'VOL', destination: 'MEDIA' });
    const [id] = (await host.ok('send FLID=VOL AKSCD=MEDIA RTRMID=MEDIA DV=A MCBYTE=1 WAIT=NO')).requests;
    expect((await waiting(id)).error).toContain('drive A');
    const other = await deliver('MEDIA', 'other\n');
    expect(await agent.status()).toBe('awaiting-medium');
    await confirm(id);
    await waiting(id);
    expect((await host.run('terminal list')).stdout).toContain('媒体交換待');
    await confirm(id);
    expect((await waiting(id)).error).toContain('must not replace');
    expect(take('VOL')).toBe(lines.slice(0, 10).join(''));

    await host.crashAndRestart();
    await confirm(id);
    await waiting(id);
    expect([take('VOL'), agent.files()]).toEqual([lines.slice(10, 20).join(''), []]);
    await confirm(id);
    expect(await ended(id)).toMatchObject({ state: 'done', records: 25, bytes: 2500 });
    expect([take('VOL'), await host.states('VOL')]).toEqual([lines.slice(20).join(''), ['done', 'done']]);
    expect((await ended(other)).state).toBe('done');
  });

  test('after a cancel between volumes, the next delivery starts with the first record not delivered', async () => {
    const id = await deliver('MEDIA', lines.join(''), { fileId: 'CUT', volumeKilobytes: 2 });
    await waiting(id);
    await host.api('POST', `requests/${id}/cancel`);
    const statements = [{ fileId: 'CUT', destination: 'MEDIA', terminal: 'MEDIA', writeMode: 'append' }];
    await ended((await host.api('POST', 'commands/deliver', { statements })).requests[0]);
    expect(agent.text('files/CUT')).toBe(lines.join(''));
    const tooSmall = await deliver('MEDIA', `${'x'.repeat(1024)}\n`, { volumeKilobytes: 1 });
    expect((await ended(tooSmall)).error).toContain('Raise MCBYTE');
  });

  test('a medium that was changed while the outcome was uncertain means doubt too', async () => {
    const swapper = await agentOf('SWAP');
    const line = await cutBefore('"op":"rename"');
    await swapper.connect({ ...PASSIVE, url: line.url });
    const id = await deliver('SWAP', lines.join(''), { device: 'A', volumeKilobytes: 2 });
    await waiting(id);
    await confirm(id);
    await line.cut;
    await swapper.kill();
    rmSync(swapper.path(`files/${swapper.files()[0]}`));
    await swapper.connect(PASSIVE);
    expect(await ended(id)).toMatchObject({ state: 'in-doubt', error: expect.stringContaining('medium') });
    await host.api('POST', `requests/${id}/resolve`, { as: 'done' });
    await waiting(id);
    await confirm(id);
    expect([(await ended(id)).records, swapper.text('files/F')]).toEqual([25, lines.slice(20).join('')]);
  });

  test('MCCHG joins volumes into one entry, and reads none twice', async () => {
    agent.put('files/JOIN', 'one\ntwo');
    const [id] = (await host.ok('recv FLID=JOIN HKSCD=MEDIA RTRMID=MEDIA MCCHG=Y WAIT=NO')).requests;
    await waiting(id);
    await confirm(id);
    expect((await waiting(id)).error).toContain('volume 1 again');
    rmSync(agent.path('files/JOIN'));
    await confirm(id);
    expect((await waiting(id)).error).toContain('does not exist');
    for (const volume of ['\ufeffthree\n\x1a', 'four\n']) {
      agent.put('files/JOIN', volume);
      await confirm(id);
      await waiting(id);
    }
    expect(await host.entries('JOIN')).toEqual([]);
    await host.ok(`request confirm ${id} --last`);
    expect(await ended(id)).toMatchObject({ state: 'done', records: 4 });
    expect([await contentOf('JOIN'), await host.states('JOIN')]).toEqual(['one\ntwo\nthree\nfour\n', ['pending']]);
    await until(() => !host.storedFiles().some((name) => name.startsWith('volumes/')));
    const withInit = await collect('MEDIA', { fileId: 'JOIN', severalVolumes: true, deleteSource: true });
    expect((await ended(withInit)).error).toContain('INIT');
  });
});

describe('Initiator', () => {
  test('uploads each finished file once, and sets a refused one aside', async () => {
    const agent = await agentOf('UP');
    for (const name of ['A.csv.part', '.hidden.csv', 'B.dat']) agent.put(`out/${name}`, 'b\n');
    agent.put('out/0-empty.csv', '');
    agent.start({
      initiator: [
        { folder: 'out', match: '*.dat', fileId: 'FLAGGED', doneSuffix: '.ok' },
        { folder: 'out', fileId: 'UP', stableSeconds: 0.05, sentFolder: 'sent' },
      ],
    });
    for (const count of [1, 2]) {
      agent.put('out/給与.csv', 'same\n');
      await until(() => existsSync(agent.path('sent')) && agent.files('sent').length === count);
    }
    expect([await contentOf('UP'), await host.entries('FLAGGED')]).toEqual(['same\nsame\n', []]);
    agent.put('out/B.dat.ok', '');
    await agent.logs('"fileId":"FLAGGED"');
    expect(await host.entries('FLAGGED')).toMatchObject([{ origin: 'UP', state: 'pending', records: 1 }]);
    expect(agent.files('out')).toEqual([
      '.hidden.csv',
      'A.csv.part',
      'refused/0-empty.csv',
      'refused/0-empty.csv.error.txt',
    ]);
    expect(agent.text('out/refused/0-empty.csv.error.txt')).toContain('whenEmpty');
  });

  test('with LOOP it is passive from its upload until the reply, also across a kill', async () => {
    const agent = await agentOf('LOOP');
    const initiator = [{ folder: 'out', fileId: 'ASK', stableSeconds: 0 }];
    agent.put('out/1', 'plain\n');
    agent.start({
      passive: { root: 'files', when: 'loop' },
      initiator: [
        { ...initiator[0], match: '2' },
        { ...initiator[0], fileId: 'TELL' },
      ],
    });
    await agent.logs('file uploaded');
    expect(await agent.status()).toBe('unused');
    agent.put('out/2', 'question\n');
    await agent.logs('"connected"');
    await agent.kill();
    await deliver('LOOP', 'reply\n', { leaveOnSuccess: true });
    expect((await agent.start().process.ended).code).toBe(0);
    expect([agent.text('files/F'), await host.states('ASK')]).toEqual(['reply\n', ['pending']]);
  });
});

test('the Acceptor runs after each delivery, reports a failure, and runs again what a kill cut off', async () => {
  const agent = await agentOf('ACCEPT');
  const script = `
    const fs = require('node:fs'), env = process.env, text = fs.readFileSync(env.AZ_PATH, 'utf8').trim();
    const facts = [text, env.AZ_FLID, env.AZ_AKSCD, env.AZ_HKSCD, env.AZ_RERUN, env.AGENT_TOKEN, process.argv[1]];
    fs.appendFileSync('runs', facts.join() + '\\n');
    fs.writeFileSync('entry', env.AZ_FMCD);
    if (text === 'kill' && env.AZ_RERUN === '0') process.kill(process.ppid, 'SIGKILL');
    if (text === 'stop' && env.AZ_RERUN === '0') for (const pid of [process.ppid, process.pid]) process.kill(pid);
    process.exitCode = text === 'fail' ? 7 : 0;`;
  await agent.connect({
    ...PASSIVE,
    acceptor: [
      { fileId: 'SLOW', command: [process.execPath, '-e', 'setInterval(() => {}, 1000)'], timeoutSeconds: 0.1 },
      { fileId: 'GONE', command: ['./no-such-program'] },
      { command: [process.execPath, '-e', script, '$HOME;'], timeoutSeconds: 5 },
    ],
  });
  const notesOf = async (text: string, fileId: string) =>
    (await ended(await deliver('ACCEPT', text, { fileId }))).notes;
  expect(await notesOf('fail\n', 'F')).toEqual([expect.stringContaining('exit 7')]);
  expect(await notesOf('x\n', 'SLOW')).toEqual([expect.stringContaining('stopped after 0.1 seconds')]);
  expect(await notesOf('x\n', 'GONE')).toEqual([expect.stringContaining('ENOENT')]);

  await deliver('ACCEPT', 'stop\n');
  expect((await agent.process.ended).code).toBe(0);
  await deliver('ACCEPT', 'kill\n');
  await agent.start().process.ended;
  const urgent = await deliver('ACCEPT', 'next\n', { priority: 1 });
  agent.start();
  expect(await ended(urgent)).toMatchObject({ state: 'done', notes: [], entries: [agent.text('entry')] });
  const runs = [
    ['fail', 0],
    ['stop', 0],
    ['stop', 1],
    ['kill', 0],
    ['kill', 1],
    ['next', 0],
  ];
  expect(agent.text('runs')).toBe(runs.map(([text, rerun]) => `${text},F,ACCEPT,AZSYSTEM,${rerun},,$HOME;\n`).join(''));
});
