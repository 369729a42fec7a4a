import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { agentTerminal, TestAgent } from '../support/agent.js';
import { type FaultProxy, startFaultProxy } from '../support/fault-proxy.js';
import { PATIENTLY, until, Workspace } from '../support/host.js';
import { startSite } from '../support/nodes.js';
import { seededBytes } from '../support/random.js';
import { siteOf, terminalOn } from '../support/servers.js';
import { startVsftpd, type Vsftpd } from '../support/vsftpd.js';

const LARGE = seededBytes(24 * 2 ** 20);
let site: Awaited<ReturnType<typeof startSite>>;
let server: Vsftpd;
let proxy: FaultProxy;

beforeAll(async () => {
  [site, server] = await Promise.all([startSite(2, 6), startVsftpd()]);
  proxy = await startFaultProxy({ port: server.port, protocol: 'ftp' });
});
afterAll(async () => {
  await proxy.stop();
  await server.stop();
  await site.close();
});

/** Starts a slow transfer, and returns it with the node that runs it and the other one. */
async function slowly(issue: () => Promise<number>) {
  proxy.reset();
  proxy.throttle(200_000);
  const request = await issue();
  await until(() => proxy.bytesUp + proxy.bytesDown > 100_000);
  const [{ node }] = await site.query(`SELECT node FROM requests WHERE id = ${request}`);
  const [runner, other] = site.idOf(site.nodes[0]) === node ? site.nodes : site.nodes.toReversed();
  return { request, runner, other };
}

async function underWay(id: string, transfer: object = {}, prepare?: (folder: string) => void) {
  const terminal = terminalOn(server, id, {}, { port: proxy.port });
  prepare?.(terminal.folder);
  await site.nodes[0].apply(siteOf([terminal]));
  const command = { fileId: id, terminal: id, deliver: true, mode: 'binary', ...transfer };
  return {
    folder: terminal.folder,
    ...(await slowly(async () => (await site.nodes[0].store(LARGE, command)).requests[0])),
  };
}

test.each([
  ['ZASHIKI_SECRET_KEY', 'has another secret key'],
  ['ZASHIKI_STORE_DIR', 'keeps its payloads elsewhere'],
])('a node with its own %s is refused', async (variable, cause) => {
  const stranger = new Workspace({ ...site.env, [variable]: '' });
  expect(await stranger.fails(2, 'serve')).toMatch(new RegExp(`${cause}.*${variable}`));
  await stranger.close();
});

test('a database that cannot be used is named, and its password is not', async () => {
  const url = site.env.ZASHIKI_DATABASE_URL.replace('zashiki@', 'zashiki:hush-hush@').replace(/\w+$/, 'absent');
  const stranger = new Workspace({ ZASHIKI_DATABASE_URL: url });
  const message = await stranger.fails(2, 'serve');
  expect(message).toMatch(/ZASHIKI_DATABASE_URL.*"absent" does not exist/);
  expect(message).not.toContain('hush');
  await stranger.close();
});

test('a transfer is watched and cancelled through another node', async () => {
  const { request, other, folder } = await underWay('WATCHED');
  await until(async () => (await other.request(request)).bytes > 0);
  expect((await other.api('GET', 'terminals')).find(({ id }) => id === 'WATCHED').status).toBe('delivering');
  expect(await other.ok(`request cancel ${request}`)).toMatchObject({ state: 'cancelled' });
  expect(readdirSync(folder)).toEqual([]);
});

test('a node that was frozen in an upload publishes and records nothing when it goes on', async () => {
  const { request, runner, other, folder } = await underWay('FROZEN');
  await site.freeze(runner, async () => {
    proxy.throttle(undefined);
    expect(await other.settled(request)).toMatchObject([{ state: 'done' }]);
  });
  expect(runner.log).toContain('"lease lost"');
  expect((await runner.request(request)).history.map(({ outcome }) => outcome)).toEqual(['interrupted', 'done']);
  expect(readdirSync(folder)).toEqual(['FROZEN']);
  expect(readFileSync(join(folder, 'FROZEN')).equals(LARGE)).toBe(true);
});

test('a collection that a frozen node had begun is stored once and whole, and only then deleted', async () => {
  const terminal = terminalOn(server, 'SOURCE', {}, { port: proxy.port });
  writeFileSync(join(terminal.folder, 'SOURCE'), LARGE);
  await site.nodes[0].apply(siteOf([terminal]));
  const { request, runner, other } = await slowly(
    async () => (await site.nodes[0].ok('recv FLID=SOURCE HKSCD=SOURCE OPT=BIN,INIT')).requests[0],
  );
  await site.freeze(runner, () => until(async () => (await other.request(request)).attempts === 2));
  proxy.throttle(undefined);
  expect(await other.settled(request)).toMatchObject([{ state: 'done' }]);
  expect((await runner.run('fget FLID=SOURCE OUTFILE=-')).bytes.equals(LARGE)).toBe(true);
  expect(readdirSync(terminal.folder)).toEqual([]);
  await expect.poll(() => other.storedFiles().filter((name) => !name.startsWith('payloads/')), PATIENTLY).toEqual([]);
});

test('an fget keeps its entries while its node is away for longer than a lease', async () => {
  const [first, second] = site.nodes;
  await first.fset('one\n', 'FLID=KEPT AKSCD=AZSYSTEM');
  const { id } = await first.api('POST', 'extractions', { fileId: 'KEPT' });
  await site.freeze(first, () => setTimeout(2500));
  expect(await second.api('POST', `extractions/${id}/renew`)).toMatchObject({ state: 'open' });
});

test('an append by a frozen node is in doubt, and a recheck completes it once', async () => {
  const start = (folder: string) => {
    writeFileSync(join(folder, 'APPEND'), 'earlier\n');
    chmodSync(join(folder, 'APPEND'), 0o666);
  };
  const { request, runner, other, folder } = await underWay('APPEND', { writeMode: 'append' }, start);
  await site.freeze(runner, async () => {
    proxy.throttle(undefined);
    expect(await other.settled(request)).toMatchObject([
      { state: 'in-doubt', error: expect.stringContaining('lost its lease') },
    ]);
  });
  await other.ok(`request resolve ${request} recheck`);
  expect(await other.settled(request)).toMatchObject([{ state: 'done' }]);
  expect(readFileSync(join(folder, 'APPEND')).equals(Buffer.concat([Buffer.from('earlier\n'), LARGE]))).toBe(true);
});

test("an agent's queue runs on the node that it is connected to, and a second agent is refused on the other", async () => {
  const [first, second] = site.nodes;
  await first.apply({ subscribers: [{ code: 'SHOP' }], terminals: [agentTerminal('SHOP')] });
  const agent = await (
    await TestAgent.of(second, 'SHOP')
  ).connect({ passive: { root: 'files', subscriberQueues: true } });
  await first.fset('one\n', 'FLID=PRICES AKSCD=SHOP');
  await first.ok('send FLID=PRICES AKSCD=SHOP WAIT=Y');
  expect(agent.text('files/PRICES')).toBe('one\n');

  first.write('twin/files/.keep', '');
  first.write('twin/agent.yaml', JSON.stringify({ url: first.url, token: agent.token, passive: { root: 'files' } }));
  const twin = first.start('agent twin/agent.yaml');
  await until(() => twin.stdout().includes('already connected') || twin.child.exitCode !== null);
  twin.child.kill();
  expect(twin.stdout() + twin.stderr()).toContain('already connected');
  await agent.kill();
});

test('nodes ride out a restart of PostgreSQL, also one that outlasts their leases', async () => {
  const isUp = ({ log }: { log: string }) => log.lastIndexOf('"host started"') > log.lastIndexOf('"host stopped"');
  await site.postgres.restart(() => until(() => !site.nodes.some(isUp)));
  await until(() => site.nodes.every(isUp));
  await site.nodes[0].fset('after\n', 'FLID=AFTER AKSCD=AZSYSTEM');
  expect((await site.nodes[1].run('fget FLID=AFTER OUTFILE=-')).stdout).toBe('after\n');
});
