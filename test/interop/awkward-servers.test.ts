import { appendFileSync, chmodSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startFaultProxy } from '../support/fault-proxy.js';
import { filesIn, TestHost, until } from '../support/host.js';
import { type MockSession, startMockFtp } from '../support/mocks/ftp-server.js';
import { startOpenSsh } from '../support/openssh.js';
import { seededBytes } from '../support/random.js';
import { type RealServer, siteOf, terminalOn } from '../support/servers.js';
import { startVsftpd } from '../support/vsftpd.js';

const MIB = 2 ** 20;
let host: TestHost;
let count = 0;
beforeAll(async () => {
  host = await TestHost.start();
});
afterAll(() => host.close());

/** A terminal on this server, behind a proxy. */
async function setUp(starting: Promise<RealServer>, connection: object = {}, fields: object = {}) {
  const server = await starting;
  const proxy = await startFaultProxy({
    port: server.port,
    protocol: server.connection.protocol === 'sftp' ? 'sftp' : 'ftp',
  });
  onTestFinished(() => proxy.stop().then(() => server.stop()));
  const id = `T${count++}`;
  const configure = (more: object = {}) =>
    host.apply(siteOf([terminalOn(server, id, fields, { ...connection, port: proxy.port, ...more })]));
  await configure();
  const folder = join(server.folder, id);
  const path = join(folder, 'F');
  return {
    ...{ id, folder, path, proxy, configure },
    put(content: string | Buffer) {
      writeFileSync(path, content);
      chmodSync(path, 0o666);
    },
    async queue(content: string | Buffer, more: object = {}): Promise<number> {
      return (
        await host.store(content, { fileId: id, terminal: id, deliver: true, remoteName: 'F', mode: 'binary', ...more })
      ).requests[0];
    },
  };
}
const outcome = async (id: number) => (await host.settled(id))[0];

/** Cuts the next transfer part way, and holds the terminal so that the test can act before the retry. */
async function cutAndHold(terminal: Awaited<ReturnType<typeof setUp>>, bytes: number, issue: () => Promise<number>) {
  terminal.proxy.cutAfterBytes(bytes);
  terminal.proxy.throttle(40 * MIB);
  const goOn = terminal.proxy.pause();
  const id = await issue();
  await until(async () => (await host.request(id)).attempts === 1);
  await host.api('POST', `terminals/${terminal.id}/hold`);
  goOn();
  await until(async () => (await host.request(id)).state === 'queued');
  terminal.proxy.throttle(undefined);
  terminal.proxy.reset();
  return async () => {
    await host.api('POST', `terminals/${terminal.id}/release`);
    return outcome(id);
  };
}
describe.each([
  ['OpenSSH', () => startOpenSsh()],
  ['vsftpd', () => startVsftpd()],
])('a large file broken half way, with %s', (_, start) => {
  const DATA = seededBytes(24 * MIB);

  test('a delivery goes on from our partial copy', async () => {
    const terminal = await setUp(start());
    const goOn = await cutAndHold(terminal, 18 * MIB, () => terminal.queue(DATA, { retryMinutes: 5 }));
    expect((await goOn()).state).toBe('done');
    expect([readFileSync(terminal.path).equals(DATA), filesIn(terminal.folder)]).toEqual([true, ['F']]);
    expect(terminal.proxy.bytesUp).toBeLessThan(16 * MIB);
  });

  test('a delivery starts again when the partial copy is not ours', async () => {
    const terminal = await setUp(start());
    const goOn = await cutAndHold(terminal, 18 * MIB, () => terminal.queue(DATA, { retryMinutes: 5 }));
    writeFileSync(join(terminal.folder, filesIn(terminal.folder)[0]), seededBytes(17 * MIB, 'other'));
    expect((await goOn()).state).toBe('done');
    expect(readFileSync(terminal.path).equals(DATA)).toBe(true);
  });

  test.each([false, true])('a collection goes on only if the source is the same (replaced: %s)', async (replaced) => {
    const terminal = await setUp(start());
    terminal.put(DATA);
    utimesSync(terminal.path, 1e9, 1e9);
    const goOn = await cutAndHold(
      terminal,
      18 * MIB,
      async () => (await host.ok(`recv FLID=${terminal.id} HKSCD=${terminal.id} DSNM=F OPT=BIN,RTMIN=5`)).requests[0],
    );
    if (replaced) terminal.put(seededBytes(DATA.length, 'other'));
    await goOn();
    expect((await host.run(`fget FLID=${terminal.id} OUTFILE=-`)).bytes.equals(readFileSync(terminal.path))).toBe(true);
    expect(terminal.proxy.bytesDown > DATA.length).toBe(replaced);
  });

  test('without RTMIN it fails, and the next transfer removes the partial copy', async () => {
    const terminal = await setUp(start());
    terminal.proxy.cutAfterBytes(8 * MIB);
    expect((await outcome(await terminal.queue(DATA))).state).toBe('failed');
    expect(filesIn(terminal.folder)).toEqual([expect.stringMatching(/^\.zashiki-/)]);
    await outcome(await terminal.queue('small'));
    expect(filesIn(terminal.folder)).toEqual(['F']);
  });
});

describe('a broken append that cannot be decided', () => {
  const DATA = seededBytes(6 * MIB);
  async function inDoubt(meddle: (path: string) => void) {
    const terminal = await setUp(startVsftpd());
    terminal.put('old');
    const goOn = await cutAndHold(terminal, 3 * MIB, () => terminal.queue(DATA, { writeMode: 'create-or-append' }));
    meddle(terminal.path);
    const request = await goOn();
    expect(request).toMatchObject({
      state: 'in-doubt',
      error: expect.stringContaining(`request resolve ${request.id}`),
    });
    expect(await host.states(terminal.id)).toEqual(['outgoing']);
    return { terminal, id: request.id };
  }

  test('is not resent when the file was taken, until the operator says so; later appends wait', async () => {
    const { terminal, id } = await inDoubt(rmSync);
    const later = await terminal.queue('later', { writeMode: 'create-or-append', device: 'C', remoteName: '/./F' });
    await until(async () => (await host.request(later)).state === 'waiting');
    await host.crashAndRestart();
    expect(await host.ok(`send FLID=${terminal.id} AKSCD=${terminal.id} OMODE=A`)).toMatchObject({ status: 'EMPTY' });
    expect(filesIn(terminal.folder)).toEqual([]);
    await host.ok(`request resolve ${id} resend`);
    await host.settled(id, later);
    expect(readFileSync(terminal.path).equals(Buffer.concat([DATA, Buffer.from('later')]))).toBe(true);
  });

  test.each([
    ['done', 'done'],
    ['failed', 'pending'],
  ])('is left alone when someone else wrote to the file; resolved as %s, its entry is %s', async (how, state) => {
    const { terminal, id } = await inDoubt((path) => appendFileSync(path, 'theirs'));
    const { size } = statSync(terminal.path);
    await host.ok(`request resolve ${id} recheck`);
    expect((await outcome(id)).state).toBe('in-doubt');
    expect(await host.ok(`request resolve ${id} ${how}`)).toMatchObject({ state: how });
    expect([await host.states(terminal.id), statSync(terminal.path).size]).toEqual([[state], size]);
  });
});

describe('vsftpd without rename', () => {
  const start = () => startVsftpd({ config: ['cmds_denied=RNFR,RNTO'] });

  test('fails with the setting that helps and destroys nothing; with publish: direct it works', async () => {
    const terminal = await setUp(start());
    terminal.put('old');
    expect(await outcome(await terminal.queue('new'))).toMatchObject({
      state: 'failed',
      error: expect.stringContaining('publish: direct'),
    });
    expect([filesIn(terminal.folder), readFileSync(terminal.path, 'utf8')]).toEqual([['F'], 'old']);
    expect(await host.fails(1, `terminal test ${terminal.id}`)).toContain('publish: direct');
    await terminal.configure({ publish: 'direct' });
    expect((await outcome(await terminal.queue('new'))).state).toBe('done');
    expect(readFileSync(terminal.path, 'utf8')).toBe('new');
  });

  test('a direct write that is cut is in doubt, whatever RTMIN says', async () => {
    const terminal = await setUp(start(), { publish: 'direct' });
    terminal.proxy.cutAfterBytes(MIB);
    expect((await outcome(await terminal.queue(seededBytes(4 * MIB), { retryMinutes: 5 }))).state).toBe('in-doubt');
  });
});

describe('a vsftpd drop box that shows nothing', () => {
  const start = () => startVsftpd({ config: ['cmds_denied=SIZE,MDTM', 'dirlist_enable=NO', 'download_enable=NO'] });

  test('takes a file, with a note that its size was not checked, and refuses modes that need to look', async () => {
    const terminal = await setUp(start());
    expect(await outcome(await terminal.queue('new'))).toMatchObject({
      state: 'done',
      notes: [expect.stringContaining('not checked')],
    });
    expect(await outcome(await terminal.queue('newer', { writeMode: 'create' }))).toMatchObject({
      state: 'failed',
      error: expect.stringContaining('OPMD=C'),
    });
    expect([filesIn(terminal.folder), readFileSync(terminal.path, 'utf8')]).toEqual([['F'], 'new']);
  });

  test('a lost answer to the rename is in doubt, and the file is not sent again', async () => {
    const terminal = await setUp(start());
    await outcome(await terminal.queue('count the steps'));
    rmSync(terminal.path);
    await terminal.configure({ timeoutSeconds: 30 });
    terminal.proxy.arm({ step: 1_000_000, kind: 'cut' });
    await outcome(await terminal.queue('count the steps'));
    const { steps } = terminal.proxy;
    rmSync(terminal.path);
    await terminal.configure({ timeoutSeconds: 31 });
    terminal.proxy.arm({ step: steps, kind: 'cut' });
    expect((await outcome(await terminal.queue('new', { retryMinutes: 5 }))).state).toBe('in-doubt');
    expect(filesIn(terminal.folder)).toEqual(['F']);
  });
});

test('a source that INIT could not delete does not become a second entry', async () => {
  const terminal = await setUp(startVsftpd());
  terminal.put('once\n');
  chmodSync(terminal.folder, 0o555);
  const line = `recv FLID=${terminal.id} HKSCD=${terminal.id} DSNM=F OPT=INIT WAIT=Y`;
  expect(await host.fails(1, line)).toContain('but not deleted');
  chmodSync(terminal.folder, 0o777);
  expect((await host.run(`${line} REQWRK=undeleted.wrk`)).stderr).toContain('already been collected');
  expect((await host.run('fget REQWRK=undeleted.wrk OUTFILE=- UPDATE=N')).stdout).toBe('once\n');
  expect([await host.states(terminal.id), filesIn(terminal.folder)]).toEqual([['pending'], []]);
});

test('a source that has grown since INIT failed is not collected over again', async () => {
  const terminal = await setUp(startVsftpd());
  terminal.put('once\n');
  chmodSync(terminal.folder, 0o555);
  const line = `recv FLID=${terminal.id} HKSCD=${terminal.id} DSNM=F OPT=INIT WAIT=Y`;
  await host.fails(1, `${line} REQWRK=grown.wrk`);
  chmodSync(terminal.folder, 0o777);
  appendFileSync(terminal.path, 'more\n');
  for (const rerun of [`${line} REQWRK=grown.wrk`, line])
    expect(await host.fails(1, rerun)).toContain('still starts with the 5 bytes');
  terminal.put('more\n');
  await host.ok(line);
  expect((await host.run(`fget FLID=${terminal.id} OUTFILE=-`)).stdout).toBe('once\nmore\n');
});

test('an append aside that the server refuses gives the file its name back', async () => {
  const terminal = await setUp(startVsftpd({ config: ['cmds_denied=APPE'] }), { append: 'aside' });
  terminal.put('old');
  expect((await outcome(await terminal.queue('new', { writeMode: 'append' }))).state).toBe('failed');
  expect([filesIn(terminal.folder), readFileSync(terminal.path, 'utf8')]).toEqual([['F'], 'old']);
});

test('a broken append that cannot be read back is in doubt', async () => {
  const terminal = await setUp(startVsftpd({ config: ['download_enable=NO'] }));
  terminal.put('old');
  terminal.proxy.cutAfterBytes(3 * MIB);
  expect(await outcome(await terminal.queue(seededBytes(6 * MIB), { writeMode: 'append' }))).toMatchObject({
    state: 'in-doubt',
    error: expect.stringContaining('read back'),
  });
});

describe('a server that says 226 having stored less', () => {
  async function deliverTo(size: number, fields: object) {
    const upload = async (_: string, session: MockSession) => session.receive().then(() => '226 Done');
    const server = await startMockFtp({
      STOR: upload,
      APPE: upload,
      DELE: '250 Gone',
      MDTM: '213 20260101000000',
      SIZE: `213 ${size}`,
    });
    onTestFinished(() => server.stop());
    const id = `T${count++}`;
    const connection = {
      protocol: 'ftp',
      host: server.endpoint.host,
      port: server.endpoint.port,
      user: 'u',
      password: 'p',
    };
    await host.apply({ subscribers: [{ code: id }], terminals: [{ id, subscriber: id, connection }] });
    const { requests } = await host.store('ten bytes.', {
      fileId: id,
      terminal: id,
      deliver: true,
      mode: 'binary',
      ...fields,
    });
    return { request: await outcome(requests[0]), verbs: server.commands.map((command) => command.slice(0, 4)) };
  }

  test('does not get its file published', async () => {
    const { request, verbs } = await deliverTo(7, {});
    expect(request).toMatchObject({ state: 'failed', error: expect.stringContaining('holds 7 of its 10 bytes') });
    expect([verbs.includes('RNFR'), verbs.includes('DELE')]).toEqual([false, true]);
  });

  test('does not get an append twice when the file has not grown', async () => {
    const { request, verbs } = await deliverTo(0, { writeMode: 'append', retryMinutes: 5 });
    expect([request.state, verbs.filter((verb) => verb === 'APPE').length]).toEqual(['in-doubt', 1]);
  });
});
