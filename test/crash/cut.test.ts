import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Consumer } from '../support/consumer.js';
import { type Fault, startFaultProxy } from '../support/fault-proxy.js';
import { TestHost, until } from '../support/host.js';
import { startOpenSsh } from '../support/openssh.js';
import { seededBytes } from '../support/random.js';
import { type RealServer, siteOf, terminalOn } from '../support/servers.js';
import { startVsftpd } from '../support/vsftpd.js';

// A clean transfer is counted in steps. Then it is run once for each step, on a terminal of its own,
// with the connection cut or silenced at that step.

const DATA = `${seededBytes(3000).toString('hex')}\nsecond line\n`;
const OLD = 'already there\n';

interface Work {
  /** Fields of the delivery; absent for a collection. */
  deliver?: object;
  connection?: object;
  existing?: string;
  /** What the folder must hold afterwards; absent when a consumer takes it all. */
  left?: Record<string, string>;
  taken?: string[];
}

const WORKS: Record<string, Work> = {
  'a new file and its notice': { deliver: { notice: 'J' }, taken: ['F.DAT', 'F.DAT.OK'] },
  'a replacement': { deliver: {}, existing: OLD, left: { 'F.DAT': DATA } },
  'an append': { deliver: { writeMode: 'append' }, existing: OLD, left: { 'F.DAT': OLD + DATA } },
  'an append aside': {
    deliver: { writeMode: 'append' },
    connection: { append: 'aside' },
    existing: OLD,
    left: { 'F.DAT': OLD + DATA },
  },
  'a collection with INIT': { existing: DATA, left: {} },
};

let host: TestHost;
let count = 0;
beforeAll(async () => {
  host = await TestHost.start({ ZASHIKI_MAX_TRANSFERS: '64' });
});
afterAll(() => host.close());

async function runAll(server: RealServer, work: Work, faults: (Fault | undefined)[], retryMinutes: number) {
  const protocol = server.connection.protocol === 'sftp' ? 'sftp' : 'ftp';
  const cases = await Promise.all(
    faults.map(async (fault) => {
      const proxy = await startFaultProxy({ port: server.port, protocol });
      const timeoutSeconds = fault?.kind === 'silence' ? 2 : 30;
      const terminal = terminalOn(server, `T${count++}`, {}, { ...work.connection, port: proxy.port, timeoutSeconds });
      if (fault) proxy.arm(fault);
      if (work.existing) {
        writeFileSync(join(terminal.folder, 'F.DAT'), work.existing);
        chmodSync(join(terminal.folder, 'F.DAT'), 0o666);
      }
      return { fault, proxy, terminal, consumer: work.taken && new Consumer(terminal.folder) };
    }),
  );
  await host.apply(siteOf(cases.map(({ terminal }) => terminal)));
  const ids: number[] = [];
  for (const { terminal } of cases) {
    const common = { fileId: terminal.id, terminal: terminal.id, remoteName: 'F.DAT', retryMinutes };
    const { requests } = work.deliver
      ? await host.store(DATA, { ...common, ...work.deliver, deliver: true })
      : await host.api('POST', 'commands/collect', {
          statements: [{ ...common, origin: terminal.id, deleteSource: true }],
        });
    ids.push(requests[0]);
  }
  const requests = await until(async () => {
    const now = await host.settled(...ids);
    return now.every(({ state }) => state !== 'queued' && state !== 'running') ? now : undefined;
  }, 300);
  const results = [];
  for (const [index, { fault, proxy, terminal, consumer }] of cases.entries()) {
    const taken = consumer?.stop();
    const left = Object.fromEntries(
      readdirSync(terminal.folder).map((name) => [name, readFileSync(join(terminal.folder, name), 'utf8')]),
    );
    results.push({
      fault,
      steps: proxy.steps,
      fired: proxy.fired,
      request: requests[index]!,
      entries: await host.entries(terminal.id),
      taken,
      left,
    });
    await proxy.stop();
  }
  return results;
}

function expectDoneOnce(
  work: Work,
  { fault, request, entries, taken, left }: Awaited<ReturnType<typeof runAll>>[number],
) {
  const where = `${JSON.stringify(fault)}: ${request.error}`;
  expect(request.state, where).toBe('done');
  expect(
    entries.map(({ state, bytes }) => [state, bytes]),
    where,
  ).toEqual([[work.deliver ? 'done' : 'pending', DATA.length]]);
  expect(left, where).toEqual(work.left ?? {});
  expect(taken?.map(({ name }) => name).sort(), where).toEqual(work.taken);
  if (taken) expect(taken.find(({ name }) => name === 'F.DAT')!.text, where).toBe(DATA);
}

describe.each([
  // Without posix-rename a replacement takes three renames, which is the longer road.
  ['OpenSSH', () => startOpenSsh({ sftpFlags: '-P posix-rename' })],
  ['vsftpd', () => startVsftpd()],
])('%s', (_, start) => {
  let server: RealServer;
  beforeAll(async () => {
    server = await start();
  });
  afterAll(() => server.stop());

  async function atEveryStep(work: Work, kind: Fault['kind'], retryMinutes: number) {
    const [clean] = await runAll(server, work, [undefined], 0);
    expectDoneOnce(work, clean!);
    expect(clean!.steps).toBeGreaterThan(15);
    const results = await runAll(
      server,
      work,
      Array.from({ length: clean!.steps }, (_, step) => ({ step: step + 1, kind })),
      retryMinutes,
    );
    // How packets fall into steps varies a little from run to run.
    expect(results.filter(({ fired }) => fired).length).toBeGreaterThan(clean!.steps * 0.75);
    return results;
  }

  for (const [name, work] of Object.entries(WORKS)) {
    test.each(['cut', 'silence'] as const)(`${name} happens once, with a %s at any step`, async (kind) => {
      for (const result of await atEveryStep(work, kind, 5)) expectDoneOnce(work, result);
    });
  }

  test('without RTMIN a cut delivery has either arrived once, or failed with nothing published', async () => {
    const work = WORKS['a new file and its notice']!;
    const results = await atEveryStep(work, 'cut', 0);
    expect(new Set(results.map(({ request }) => request.state))).toEqual(new Set(['done', 'failed']));
    for (const result of results) {
      if (result.request.state === 'done') expectDoneOnce(work, result);
      else expect([result.entries[0]!.state, result.taken, result.request.attempts]).toEqual(['pending', [], 1]);
    }
  });
});
