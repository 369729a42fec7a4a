import { readdirSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Consumer } from '../support/consumer.js';
import { type Fault, startFaultProxy } from '../support/fault-proxy.js';
import { TestHost, until } from '../support/host.js';
import { startOpenSsh } from '../support/openssh.js';
import { type RealServer, siteOf, terminalOn } from '../support/servers.js';
import { startVsftpd } from '../support/vsftpd.js';

// Small files share the run of the one before them. That part of the conversation is broken at each of its steps,
// on a terminal of its own. A silence holds the host at its step, for a kill.

const NAMES = ['LEADER', 'FIRST', 'SECOND', 'THIRD'];

let host: TestHost;
let count = 0;
beforeAll(async () => {
  host = await TestHost.start({ ZASHIKI_MAX_TRANSFERS: '64' });
});
afterAll(() => host.close());

async function start(server: RealServer, names: string[], faults: (Fault | undefined)[]) {
  const protocol = server.connection.protocol === 'sftp' ? 'sftp' : 'ftp';
  const fileId = `F${count++}`;
  const cases = await Promise.all(
    faults.map(async (fault) => {
      const proxy = await startFaultProxy({ port: server.port, protocol });
      const terminal = terminalOn(server, `T${count++}`, {}, { port: proxy.port, timeoutSeconds: 600 });
      if (fault) proxy.arm(fault);
      return { fault, proxy, terminal, consumer: new Consumer(terminal.folder) };
    }),
  );
  await host.apply(siteOf(cases.map(({ terminal }) => terminal)));
  const deck = cases.flatMap(({ terminal: { id } }) =>
    names.map((name) => `AZ-HEADER AKSCD=${id},DSNM=${name}\n${name}\n`),
  );
  await host.store(deck.join(''), { fileId });
  const { requests: ids } = await host.api('POST', 'commands/deliver-each', {
    destination: '*',
    fileId,
    retryMinutes: 5,
  });

  async function finish() {
    const requests = await host.settled(...ids);
    expect(requests.filter(({ state }) => state !== 'done')).toEqual([]);
    expect(await host.states(fileId)).toEqual(ids.map(() => 'done'));
    for (const { fault, proxy, terminal, consumer } of cases) {
      const taken = consumer.stop().map(({ name, text }) => `${name} ${text}`);
      const left = readdirSync(terminal.folder);
      expect([taken.sort(), left], JSON.stringify(fault)).toEqual([
        names.map((name) => `${name} ${name}\n`).sort(),
        [],
      ]);
      await proxy.stop();
    }
    return requests;
  }
  return { ids, proxies: cases.map(({ proxy }) => proxy), finish };
}

describe.each([
  ['OpenSSH', () => startOpenSsh()],
  ['vsftpd', () => startVsftpd()],
])('%s', (_, startServer) => {
  let server: RealServer;
  let steps: number[];
  beforeAll(async () => {
    server = await startServer();
    const stepsOf = async (names: string[]) => {
      const { proxies, finish } = await start(server, names, [undefined]);
      await finish();
      return proxies[0].steps;
    };
    const [alone, together] = [await stepsOf(NAMES.slice(0, 1)), await stepsOf(NAMES)];
    // Uploads side by side fall into more steps in one run than in another.
    steps = Array.from({ length: Math.max(together - alone + 2, 26) }, (_, step) => alone - 1 + step);
  });
  afterAll(() => server.stop());

  test('each file arrives once, with a cut at any step', async () => {
    const { proxies, finish } = await start(
      server,
      NAMES,
      steps.map((step) => ({ step, kind: 'cut' })),
    );
    await finish();
    expect(proxies.filter(({ fired }) => fired).length).toBeGreaterThan(8);
  });

  test('each file arrives once, with the host killed at any step', async () => {
    const { ids, proxies, finish } = await start(
      server,
      NAMES,
      steps.map((step) => ({ step, kind: 'silence' })),
    );
    const look = () => host.api('POST', 'requests/watch', { ids, seconds: 0 });
    const isDone = (requests, at: number) => requests[(at + 1) * NAMES.length - 1].state === 'done';
    await until(async () => {
      const requests = await look();
      return proxies.every(({ fired }, at) => fired || isDone(requests, at));
    });
    const intended = (await look()).filter(({ state, remotePath }) => state === 'queued' && remotePath !== null);
    for (const proxy of proxies) proxy.disarm();
    await host.crashAndRestart();
    await finish();
    expect(intended.length).toBeGreaterThan(0);
  });
});
