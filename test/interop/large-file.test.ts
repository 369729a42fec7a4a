import { execFile } from 'node:child_process';
import { closeSync, openSync, readFileSync, rmSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { BIN, TestHost } from '../support/host.js';
import { startOpenSsh } from '../support/openssh.js';
import { siteOf, terminalOn } from '../support/servers.js';

const LIMIT_KIB = 300e6 / 1024;
const run = promisify(execFile);

test('a text of over 2 GiB is stored, delivered as CP932, collected and extracted, each process under 300 MB', async () => {
  const [host, server] = [await TestHost.start(), await startOpenSsh()];
  onTestFinished(() => server.stop().then(() => host.close()));
  const terminal = terminalOn(server, 'BIG', { type: 'PFS' });
  await host.apply(siteOf([terminal]));

  const block = Buffer.from(`発注,ｺﾋﾟｰﾖｳｼ,${'0123456789'.repeat(12)}\n`.repeat(7000));
  const file = openSync(host.path('in.txt'), 'w');
  for (let written = 0; written <= 2 ** 31;) written += writeSync(file, `${written}\n`) + writeSync(file, block);
  closeSync(file);

  const peaks: Record<string, number> = {};
  for (const line of [
    'fset INFILE=in.txt FLID=BIG AKSCD=BIG',
    'send FLID=BIG AKSCD=BIG OUPD=D WAIT=Y',
    'recv FLID=BIG HKSCD=BIG OPT=INIT WAIT=Y',
    'fget FLID=BIG OUTFILE=out.txt',
  ]) {
    const args = ['-f', '%M', '-o', 'peak', process.execPath, join(BIN, 'zashiki.js'), ...line.split(' ')];
    await run('/usr/bin/time', args, { cwd: host.folder, env: { ...process.env, ...host.env } });
    peaks[line.slice(0, 4)] = Number(host.read('peak'));
    rmSync(host.path('peak'));
  }
  peaks.host = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${host.process.pid}/status`, 'utf8'))![1]);
  console.log('Peak resident memory, KiB:', peaks);

  expect(statSync(host.path('out.txt')).size).toBeGreaterThan(2 ** 31);
  await run('cmp', ['in.txt', 'out.txt'], { cwd: host.folder });
  for (const [name, peak] of Object.entries(peaks)) expect(peak, name).toBeLessThan(LIMIT_KIB);
}, 600_000);
