import { readdirSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { TestHost } from '../support/host.js';
import { startSite } from '../support/nodes.js';
import { startOpenSsh } from '../support/openssh.js';
import { siteOf, terminalOn } from '../support/servers.js';
import { compare, fill, JAPANESE, memoryOf, report, ROUNDS, run, scaled, seconds } from './measure.js';

async function openSsh() {
  const server = await startOpenSsh();
  onTestFinished(() => server.stop());
  return server;
}

async function newHost() {
  const host = await TestHost.start();
  onTestFinished(() => host.close());
  return host;
}

test('azfset', async () => {
  const host = await newHost();
  host.write('small.txt', JAPANESE.subarray(0, JAPANESE.indexOf('\n', 4000) + 1));
  await compare('azfset of a small file', {
    ...{ target: 2, host, rounds: ROUNDS * 15 },
    ours: async () =>
      expect((await host.run('INFILE=small.txt FLID=SMALL AKSCD=AZSYSTEM', { bin: 'azfset' })).code).toBe(0),
    peer: () => run(host.folder, [process.execPath, '-e', '0']),
  });
});

test('health', async () => {
  const host = await newHost();
  await host.apply(siteOf([terminalOn(await openSsh(), 'T', { code: 'jips-e' })]));
  fill(host.path('text'), scaled(200e6), JAPANESE);
  let busy = true;
  const work = (async () => {
    await host.ok('fset INFILE=text FLID=TEXT AKSCD=T');
    await host.ok('send FLID=TEXT AKSCD=T WAIT=Y');
  })().finally(() => (busy = false));
  const times = [];
  for (const url = `${host.url}/healthz`; busy; await setTimeout(10))
    times.push(await seconds(async () => (await fetch(url)).text()));
  await work;
  const p99 = times.sort((a, b) => a - b)[Math.floor(times.length * 0.99)] * 1000;
  report(
    '/healthz while 200 MB is stored and delivered as JIPS(E)',
    `99th percentile ${p99.toFixed(0)} ms of ${times.length}`,
    'target 100 ms',
    `host ${memoryOf(host)} MB`,
  );
});

test('nodes', async () => {
  const server = await openSsh();
  const sites = [];
  for (const count of [1, 2]) {
    const site = await startSite(count, 30, true);
    onTestFinished(() => site.close());
    const terminals = Array.from({ length: 10 }, (_, number) => terminalOn(server, `N${count}T${number}`));
    await site.nodes[0].apply(siteOf(terminals));
    const deck = Array.from(
      { length: scaled(50) },
      (_, number) => `AZ-HEADER DSNM=${number},OUPD=N\n${'x'.repeat(4095)}\n`,
    );
    for (const { id } of terminals) await site.nodes[0].fset(deck.join(''), `FLID=SMALL AKSCD=${id}`);
    sites.push(() => site.nodes[0].ok('outreq FUNC=SEND FLID=SMALL AKSCD=* WAIT=Y'));
  }
  await compare('500 entries to 10 terminals on PostgreSQL: two nodes (ours) against one', {
    ours: sites[1],
    peer: sites[0],
  });
});

/** Not part of a plain run, since it takes BENCH_MINUTES. */
for (const minutes of process.env.BENCH_MINUTES ? [Number(process.env.BENCH_MINUTES)] : []) {
  test('endurance', { timeout: (minutes + 10) * 60_000 }, async () => {
    const host = await newHost();
    const server = await openSsh();
    const terminals = ['A', 'B'].map((id) => terminalOn(server, id, { type: 'PFS' }));
    await host.apply(siteOf(terminals));
    fill(host.path('large'), 20e6, JAPANESE);
    const small = JAPANESE.subarray(0, JAPANESE.indexOf('\n', 4000) + 1);
    host.write('report', `${small}\f`.repeat(5));
    const start = Date.now();
    for (let round = 1, shown = 0; Date.now() - start < minutes * 60_000; round++) {
      for (let count = 0; count < 20; count++)
        await host.store(small, { fileId: 'SMALL', terminal: 'AB'[count % 2], deliver: true });
      await host.ok('fset INFILE=large FLID=LARGE AKSCD=A');
      await host.ok('lset INFILE=report FLID=REPORT AKSCD=B OUTREQ=N');
      await host.ok('send FLID=REPORT WXKB=W AKSCD=B WAIT=Y');
      await host.ok('send FLID=LARGE AKSCD=A WAIT=Y');
      await host.ok('recv FLID=LARGE HKSCD=A OPT=INIT WAIT=Y');
      await host.ok('fget FLID=LARGE OUTFILE=back');
      for (const path of ['dashboard', 'search/entries', 'queues']) await host.api('GET', path);
      await host.ok('fdel');
      await setTimeout(8000);
      const minute = (Date.now() - start) / 60_000;
      if (minute < shown) continue;
      shown += minutes / 10;
      const handles = readdirSync(`/proc/${host.process.pid}/fd`).length;
      report(
        `Mixed load, minute ${minute.toFixed(0)}, round ${round}`,
        `${memoryOf(host, 'VmRSS')} MB`,
        `peak ${memoryOf(host)} MB`,
        `${handles} sockets and files`,
        `${host.storedFiles().length} in the store`,
      );
    }
  });
}
