import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { agentTerminal, TestAgent } from '../support/agent.js';
import { Consumer } from '../support/consumer.js';
import { TestHost, until } from '../support/host.js';
import { freePort } from '../support/ports.js';
import { SEED, seededBytes, seededRandom } from '../support/random.js';

// Each round adds its share of every kind of work, and then kills the agent, the host or both while they are busy.
const ROUNDS = 12;
const PER_ROUND = 4;

const random = seededRandom('agent');
const numbers = Array.from({ length: ROUNDS * PER_ROUND }, (_, number) => number);
const inRound = (round: number) => numbers.slice(round * PER_ROUND, (round + 1) * PER_ROUND);

/** One line that names itself. Some are large, so that kills also land inside the data. */
const lineOf = (kind: string, number: number) =>
  `${kind} ${number} ${seededBytes(number % 6 === 3 ? 150_000 : 30, `${kind}${number}`).toString('hex')} END\n`;
const digest = (line: string) => `${line.slice(0, 8)} ${createHash('sha256').update(line).digest('hex').slice(0, 8)}`;
const expected = (kind: string) => numbers.map((number) => digest(lineOf(kind, number)));
const found = (text: string) => text.split(/(?<=\n)/).map(digest);
const stored = async (fileId: string) => found((await host.run(`fget FLID=${fileId} OUTFILE=- UPDATE=N`)).stdout);

let host: TestHost;
let agent: TestAgent;
let consumer: Consumer;
/** By file ID, those that the operator has taken away. */
const volumes: Record<string, string> = {};
let confirmations = 0;

async function startRound(round: number) {
  for (const number of inRound(round)) {
    agent.put(`files/up/R${round}-${number}`, lineOf('COL', number));
    agent.put(`out/${number}.${number % 2 ? 'dat' : 'csv'}`, lineOf('UP', number));
    if (number % 2) agent.put(`out/${number}.dat.ok`, '');
  }
  const statements = [{ fileId: 'COL', origin: 'T', remoteName: `up/R${round}-*`, deleteSource: true }];
  const issue = [
    () => host.api('POST', 'commands/collect', { statements }),
    () => host.api('POST', 'commands/deliver-each', { destination: 'T', fileId: `R${round}` }),
  ];
  for (const step of round % 2 ? issue : issue.reverse()) await step();
}

/** Also plays the operator, who takes each volume away and confirms. */
async function countDone() {
  await setTimeout(40);
  for (const { id, fileId } of await host.requests('state=waiting')) {
    volumes[fileId] = (volumes[fileId] ?? '') + agent.text(`files/VOL${fileId}`);
    rmSync(agent.path(`files/VOL${fileId}`));
    confirmations++;
    await host.api('POST', `requests/${id}/confirm`);
  }
  return host.log.split('"transfer done"').length + uploads() + confirmations;
}
let earlierOutput = '';
const uploads = () => (earlierOutput + agent.process.stdout()).split('file uploaded').length;

beforeAll(async () => {
  host = await TestHost.start({ ZASHIKI_PORT: String(await freePort()) });
  await host.apply({ subscribers: [{ code: 'T' }], terminals: [agentTerminal('T')], files: [{ id: 'UP' }] });
  const deck = numbers.flatMap((number) => {
    const fileId = `R${Math.floor(number / PER_ROUND)}`;
    const header = `AZ-HEADER FLID=${fileId}`;
    const volume = number % (PER_ROUND * 2) === 1 ? `${header} DSNM=VOL${fileId} MCBYTE=1\n${volumeText(number)}` : '';
    return `${header} DSNM=in/${number}\n${lineOf('NEW', number)}${header} DSNM=ALL OPMD=E\n${lineOf('APP', number)}${volume}`;
  });
  await host.fset(deck.join(''), 'AKSCD=T');

  agent = await TestAgent.of(host, 'T');
  for (const folder of ['files/in', 'files/up']) mkdirSync(agent.path(folder));
  consumer = new Consumer(agent.path('files/in'));
  agent.start({
    passive: { root: 'files', subscriberQueues: true },
    initiator: [
      { folder: 'out', match: '*.csv', fileId: 'UP', stableSeconds: 0, sentFolder: 'sent' },
      { folder: 'out', match: '*.dat', fileId: 'UP', doneSuffix: '.ok' },
    ],
    acceptor: [{ command: ['sh', '-c', 'echo "$AZ_REQUEST $AZ_PATH $AZ_RERUN" >> runs'], timeoutSeconds: 1 }],
  });

  for (let round = 0; round < ROUNDS; round++) {
    const goal = (await countDone()) + 3 + Math.floor(random() * 9);
    await startRound(round);
    await until(async () => (await countDone()) >= goal);
    await setTimeout(random() * 40);
    const restartAgent = async () => {
      await agent.kill();
      earlierOutput += agent.process.stdout();
      agent.start();
    };
    await Promise.all([round % 6 !== 2 && restartAgent(), round % 3 === 2 && host.crashAndRestart()]);
  }
  await until(async () => {
    await countDone();
    if ((await agent.status()) !== 'idle') return false;
    return (await host.requests()).every(({ state }) => !['queued', 'running', 'waiting'].includes(state));
  });
  await until(() => readdirSync(agent.path('out')).length === 1 && agent.files('out').length === 0);
  consumer.stop();
});

afterAll(async () => {
  consumer?.stop();
  await agent?.kill();
  await host?.close();
});

function volumeText(number: number) {
  return Array.from({ length: 30 }, (_, index) => `${`${number} ${index} `.padEnd(99, '.')}\n`).join('');
}

describe(`after ${ROUNDS} kills of the agent, the host or both (SEED=${SEED})`, () => {
  test('every request is done without RTMIN, and the kills did interrupt some', async () => {
    const requests = await host.requests();
    expect(requests.filter(({ state }) => state !== 'done')).toEqual([]);
    const interrupted = requests.filter(
      ({ attempts, remotePath }) => attempts > (remotePath?.startsWith('VOL') ? 3 : 1),
    );
    expect(interrupted.length).toBeGreaterThanOrEqual(ROUNDS / 3);
  });

  test('a consumer got each file once and whole', () => {
    expect(consumer.taken.map(({ text }) => digest(text)).sort()).toEqual(expected('NEW').sort());
  });

  test('each append is there once, in order', () => {
    expect(found(agent.text('files/ALL'))).toEqual(expected('APP'));
  });

  test('the volumes hold each record once', () => {
    const sent = numbers.filter((number) => number % (PER_ROUND * 2) === 1).map(volumeText);
    const got = Object.entries(volumes).map(([fileId, taken]) => taken + agent.text(`files/VOL${fileId}`));
    expect(got.sort()).toEqual(sent.sort());
  });

  test('each file collected with INIT, and each one uploaded, is one entry', async () => {
    for (const kind of ['COL', 'UP']) expect((await stored(kind)).sort()).toEqual(expected(kind).sort());
    expect(agent.files('sent')).toHaveLength(numbers.length / 2);
  });

  test('the Acceptor ran for each delivery, and more than once only as a rerun', async () => {
    const runs = agent.text('runs').trim().split('\n');
    for (const { id, direction, remotePath } of await host.requests()) {
      if (direction === 'collect') continue;
      const own = runs.filter((run) => run.startsWith(`${id} `));
      const files = remotePath!.startsWith('VOL') ? 3 : 1;
      expect(own.length, `request ${id}`).toBeGreaterThanOrEqual(files);
      expect(own.filter((run) => run.endsWith(' 0')).length, `request ${id}`).toBeLessThanOrEqual(files);
    }
  });

  test('no temporary file and no source is left', () => {
    expect(agent.files().filter((name) => !name.startsWith('VOL'))).toEqual(['ALL']);
  });
});
