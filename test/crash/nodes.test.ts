import { readdirSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Consumer } from '../support/consumer.js';
import { type TestHost, until } from '../support/host.js';
import { startSite } from '../support/nodes.js';
import { startOpenSsh } from '../support/openssh.js';
import { seededBytes } from '../support/random.js';
import { type RealServer, siteOf, terminalOn } from '../support/servers.js';
import { startVsftpd } from '../support/vsftpd.js';

const TERMINALS = 10;
const ROUNDS = 5;
const PER_ROUND = 20;
const numbers = Array.from({ length: ROUNDS * PER_ROUND }, (_, number) => number);
const lineOf = (id: string, number: number) =>
  `${id} ${number} ${seededBytes(number % 10 === 3 ? 50_000 : 30, `${id}${number}`).toString('hex')}\n`;

let site: Awaited<ReturnType<typeof startSite>>;
let servers: RealServer[];
let terminals: (ReturnType<typeof terminalOn> & { consumer: Consumer })[];

const count = async (where: string) =>
  Number((await site.query(`SELECT count(*) FROM requests WHERE ${where}`))[0].count);
const finished = () => until(async () => (await count(`state IN ('queued', 'running')`)) === 0, 180);

/** Issues a round through one node, and returns a node that is in the middle of several transfers. */
async function busyNode(round: number): Promise<TestHost> {
  await finished();
  await until(async () => (await site.query('SELECT 1 FROM nodes')).length === site.nodes.length);
  await site.nodes[round % 3].ok(`outreq FUNC=SEND FLID=R${round} AKSCD=*`);
  return until(async () => {
    const [most] = await site.query(
      `SELECT node FROM requests WHERE state = 'running' GROUP BY node HAVING count(*) > 1 ORDER BY count(*) DESC`,
    );
    return site.nodes.find((node) => site.idOf(node) === most?.node);
  });
}

beforeAll(async () => {
  servers = [await startOpenSsh(), await startVsftpd()];
  site = await startSite(3, 5);
  terminals = Array.from({ length: TERMINALS }, (_, index) => {
    const terminal = terminalOn(servers[index % 2], `T${index}`);
    return { ...terminal, consumer: new Consumer(terminal.folder) };
  });
  await site.nodes[0].apply(siteOf(terminals));
  for (const [index, { id }] of terminals.entries()) {
    const deck = numbers.map(
      (number) => `AZ-HEADER FLID=R${Math.floor(number / PER_ROUND)} DSNM=${number}.DAT\n${lineOf(id, number)}`,
    );
    await site.nodes[index % 3].fset(deck.join(''), `AKSCD=${id}`);
  }

  await (await busyNode(0)).crashAndRestart();

  const dead = await busyNode(1);
  await dead.stop('SIGKILL');
  await finished();
  await dead.serve();

  await site.freeze(await busyNode(2), finished);

  // This one goes on while its former requests are still under way.
  await site.freeze(await busyNode(3), async () => undefined);

  await busyNode(4);
  await site.postgres.restart();
  await finished();
  for (const { consumer } of terminals) consumer.stop();
});

afterAll(async () => {
  for (const { consumer } of terminals ?? []) consumer.stop();
  for (const server of servers ?? []) await server.stop();
  await site?.close();
});

describe('three nodes, after two kills, two freezes past the lease and a crash of PostgreSQL', () => {
  test('each of 1,000 files arrived once and whole', () => {
    for (const { id, consumer } of terminals) {
      expect(consumer.taken.map(({ name }) => name).sort()).toEqual(numbers.map((number) => `${number}.DAT`).sort());
      for (const { name, text } of consumer.taken)
        expect(text === lineOf(id, parseInt(name)), `${id} ${name}`).toBe(true);
    }
  });

  test('every request and entry is done, and transfers were indeed cut off and taken over', async () => {
    expect(await site.query('SELECT state, count(*)::int FROM requests GROUP BY state')).toEqual([
      { state: 'done', count: 1000 },
    ]);
    expect(await site.query('SELECT state, count(*)::int FROM entries GROUP BY state')).toEqual([
      { state: 'done', count: 1000 },
    ]);
    const causes = await site.query(`SELECT DISTINCT cause FROM attempts WHERE outcome = 'interrupted'`);
    expect(causes.map(({ cause }) => cause)).toContain('The node that ran the transfer lost its lease.');
    expect(site.nodes.filter((node) => node.log.includes('"transfer done"')).length).toBeGreaterThan(1);
  });

  test('no terminal ran two transfers at once', async () => {
    const overlaps = await site.query(`
      SELECT a.request_id FROM attempts a JOIN attempts b
      ON a.terminal = b.terminal AND a.request_id < b.request_id AND a.started_at < b.ended_at AND b.started_at < a.ended_at`);
    expect(overlaps).toEqual([]);
  });

  test('nothing temporary is left, at the terminals or in the store', () => {
    for (const { folder } of terminals) expect(readdirSync(folder)).toEqual([]);
    expect(site.nodes[0].storedFiles().filter((name) => !name.startsWith('payloads/'))).toEqual([]);
    expect(site.nodes[0].storedFiles()).toHaveLength(1000);
  });
});
