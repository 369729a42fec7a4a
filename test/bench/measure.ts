import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { expect } from 'vitest';
import { cleanEnvironment, type TestHost } from '../support/host.js';

export const MIB = 2 ** 20;
export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
/** `BENCH_SCALE=0.1` tries the bench itself quickly. Its ratios then say little. */
export const scaled = (size: number) => Math.ceil(size * Number(process.env.BENCH_SCALE ?? 1));

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function seconds(work: () => Promise<unknown>) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Runs a peer, which must succeed. */
export async function run(cwd: string, [program, ...args]: string[], input = '') {
  const child = spawn(program, args, { cwd, env: cleanEnvironment, stdio: ['pipe', 'ignore', 'pipe'] });
  let errors = '';
  child.stderr.on('data', (chunk) => (errors += chunk));
  child.stdin.on('error', () => undefined).end(input);
  expect((await once(child, 'close'))[0], errors).toBe(0);
}

export function memoryOf(host: TestHost, field: 'VmHWM' | 'VmRSS' = 'VmHWM') {
  const status = readFileSync(`/proc/${host.process.pid}/status`, 'utf8');
  return Math.round((Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)![1]) * 1024) / 1e6);
}

export function report(work: string, ...cells: string[]) {
  console.log(`\n| ${[work, ...cells].join(' | ')} |`);
}

interface Contest {
  /** The ratio that we aim to stay under. */
  target?: number;
  /** Not timed. Runs before each of the two. */
  before?: () => unknown;
  ours: () => Promise<unknown>;
  peer: () => Promise<unknown>;
  host?: TestHost;
  rounds?: number;
}

/** Runs both in turn, each first in every other round, and prints the median of the rounds' ratios. */
export async function compare(work: string, contest: Contest) {
  const times = { ours: [] as number[], peer: [] as number[] };
  for (let round = 0; round < (contest.rounds ?? ROUNDS); round++) {
    for (const side of round % 2 ? (['ours', 'peer'] as const) : (['peer', 'ours'] as const)) {
      await contest.before?.();
      times[side].push(await seconds(contest[side]));
    }
  }
  const { target, host } = contest;
  const ratio = median(times.ours.map((time, round) => time / times.peer[round]));
  report(
    work,
    `ours ${median(times.ours).toPrecision(3)} s`,
    `peer ${median(times.peer).toPrecision(3)} s`,
    `${ratio.toFixed(2)}×`,
    target ? `target ${target}× ${ratio <= target ? 'met' : 'MISSED'}` : 'no target',
    ...(host ? [`host ${memoryOf(host)} MB`] : []),
  );
}

/** Fills a file with whole blocks, to at least `bytes`. */
export function fill(path: string, bytes: number, block: Buffer = randomBytes(Math.min(bytes, MIB))) {
  const file = openSync(path, 'w', 0o644);
  for (let written = 0; written < bytes;) written += writeSync(file, block);
  closeSync(file);
}

/** Order lines as a back office has them: kanji, kana of both widths and digits. */
export const JAPANESE = Buffer.from(
  Array.from(
    { length: 5000 },
    (_, line) =>
      `${100000 + line},東京都港区芝五丁目${line % 40}番,株式会社見本商事,ｺﾋﾟｰﾖｳｼ A4,コピー用紙（再生紙）をお届けします,${line * 37}\n`,
  ).join(''),
);
