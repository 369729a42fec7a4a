import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Consumer } from '../support/consumer.js';
import { TestHost, until } from '../support/host.js';
import { startOpenSsh } from '../support/openssh.js';
import { SEED, seededBytes, seededRandom } from '../support/random.js';
import { type RealServer, siteOf, terminalOn } from '../support/servers.js';
import { startVsftpd } from '../support/vsftpd.js';

// Four kinds of work run at once, 1,000 files each, half of them with OpenSSH and half with vsftpd.
// Each round adds its share of every kind and then kills the host while it is busy.
const KILLS = 50;
const PER_ROUND = 10;
const KINDS = ['NEW', 'APP', 'ASD', 'COL'] as const;
type Kind = (typeof KINDS)[number];

const random = seededRandom('kill');
const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');
const numbers = Array.from({ length: KILLS * PER_ROUND }, (_, number) => number);
const roundOf = (number: number) => Math.floor(number / PER_ROUND);

/** One line that names itself. Every tenth is large, so that kills also land inside the data. */
function lineOf(terminal: string, number: number) {
  const size = number % 10 === 3 ? 100_000 : 20 + (number % 97);
  return `${terminal} ${number} ${seededBytes(size, `${terminal}${number}`).toString('hex')} END\n`;
}
/** Short enough for a failure to be readable. */
const digests = (lines: string[]) => lines.map((line) => `${line.slice(0, 12)} ${sha256(line).slice(0, 8)}`);
const expected = (terminal: string) => digests(numbers.map((number) => lineOf(terminal, number)));
const linesIn = (text: string) => text.split(/(?<=\n)/);

let host: TestHost;
let servers: RealServer[];
let terminals: (ReturnType<typeof terminalOn> & { kind: Kind; consumer?: Consumer })[];
const ofKind = (kind: Kind) => terminals.filter((terminal) => terminal.kind === kind);

async function storeAll({ id, kind }: (typeof terminals)[number]) {
  const how = (number: number) =>
    kind === 'NEW' ? `DSNM=${number}.DAT${number % 5 === 0 ? ' OPT=(ACPT=J)' : ''}` : 'DSNM=ALL.DAT OPMD=E';
  const deck = numbers.map((number) => `AZ-HEADER FLID=R${roundOf(number)} ${how(number)}\n${lineOf(id, number)}`);
  await host.fset(deck.join(''), `AKSCD=${id}`);
}

async function startRound(round: number) {
  for (const { id, folder } of ofKind('COL')) {
    for (const number of numbers.filter((candidate) => roundOf(candidate) === round)) {
      writeFileSync(join(folder, '.new'), lineOf(id, number), { mode: 0o666 });
      renameSync(join(folder, '.new'), join(folder, `R${round}-${number}.DAT`));
    }
  }
  const statements = ofKind('COL').map(({ id }) => ({
    fileId: id,
    origin: id,
    remoteName: `R${round}-*`,
    deleteSource: true,
  }));
  await host.api('POST', 'commands/collect', { statements });
  await host.api('POST', 'commands/deliver-each', { destination: '*', fileId: `R${round}` });
}

beforeAll(async () => {
  servers = [await startOpenSsh(), await startVsftpd()];
  host = await TestHost.start();
  terminals = KINDS.flatMap((kind) =>
    servers.map((server, index) => ({
      kind,
      ...terminalOn(
        server,
        `${kind}${index}`,
        {},
        { stableSeconds: kind === 'COL' ? 0.02 : 0.1, ...(kind === 'ASD' && { append: 'aside' }) },
      ),
    })),
  );
  await host.apply(siteOf(terminals));
  for (const terminal of terminals) if (terminal.kind !== 'COL') await storeAll(terminal);
  for (const terminal of [...ofKind('NEW'), ...ofKind('ASD')]) terminal.consumer = new Consumer(terminal.folder);

  const finished = () => host.log.split('"transfer done"').length;
  for (let round = 0; round < KILLS; round++) {
    // Counted first: a fast host may leave fewer than that to do by the time the round has been issued.
    const goal = finished() + 5 + Math.floor(random() * 45);
    await startRound(round);
    await until(() => finished() >= goal);
    await setTimeout(random() * 30);
    await host.crashAndRestart();
  }
  for (const { id } of (await host.requests()).filter(({ state }) => state !== 'done')) await host.settled(id);
  for (const { consumer } of terminals) consumer?.stop();
});

afterAll(async () => {
  for (const { consumer } of terminals ?? []) consumer?.stop();
  await host?.close();
  for (const server of servers ?? []) await server.stop();
});

describe(`after ${KILLS} kills of the host (SEED=${SEED})`, () => {
  test('every request is done without RTMIN, and none is in doubt', async () => {
    expect((await host.requests()).filter((request) => request.state !== 'done')).toEqual([]);
  });

  test.each(KINDS)('the kills did interrupt %s transfers', async (kind) => {
    const requests = (await host.requests()).filter((request) => request.terminal!.startsWith(kind));
    expect(requests.reduce((sum, request) => sum + request.attempts - 1, 0)).toBeGreaterThanOrEqual(KILLS / 2);
  });

  test('a consumer got each of 1,000 files once and whole, and each notice file once', () => {
    for (const { id, consumer } of ofKind('NEW')) {
      const names = numbers.flatMap((number) => [`${number}.DAT`, ...(number % 5 === 0 ? [`${number}.DAT.OK`] : [])]);
      expect(consumer!.taken.map(({ name }) => name).sort()).toEqual(names.sort());
      const data = consumer!.taken.filter(({ name }) => name.endsWith('.DAT'));
      expect(digests(data.map(({ text }) => text)).sort()).toEqual(expected(id).sort());
    }
  });

  test('1,000 appends in place are each there once, in order', () => {
    for (const { id, folder } of ofKind('APP')) {
      expect(digests(linesIn(readFileSync(join(folder, 'ALL.DAT'), 'utf8')))).toEqual(expected(id));
    }
  });

  test('a consumer that keeps taking the file got each of 1,000 appends once, whole and in order (append: aside)', () => {
    for (const { id, consumer } of ofKind('ASD')) {
      expect(digests(consumer!.taken.flatMap(({ text }) => linesIn(text)))).toEqual(expected(id));
    }
  });

  test('1,000 files collected with INIT are one entry each', async () => {
    for (const { id } of ofKind('COL')) {
      expect(await host.states(id)).toEqual(numbers.map(() => 'pending'));
      const { stdout } = await host.run(`fget FLID=${id} OUTFILE=- UPDATE=N`);
      expect(digests(linesIn(stdout)).sort()).toEqual(expected(id).sort());
    }
  });

  test('no temporary file and no collected source is left, at the terminals or in the store', async () => {
    for (const { kind, folder } of terminals) expect(readdirSync(folder)).toEqual(kind === 'APP' ? ['ALL.DAT'] : []);
    const entries = await host.entries();
    expect(entries.filter((entry) => entry.destination !== 'AZSYSTEM' && entry.state !== 'done')).toEqual([]);
    expect(host.storedFiles().filter((name) => !name.startsWith('payloads/'))).toEqual([]);
    expect(host.storedFiles()).toHaveLength(entries.length);
  });
});
