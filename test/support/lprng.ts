import { chmod, mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram, startDaemon } from './daemon.js';

/** LPRng's lpd on loopback, with the queue `paper`, which prints into a file. Needs root. */
export async function startLprng() {
  const lpd = findProgram('lpd', 'lprng');
  const folder = await mkdtemp(join(tmpdir(), 'zashiki-lprng-'));
  const [spool, paper] = [join(folder, 'spool'), join(folder, 'paper')];
  await mkdir(spool);
  await writeFile(paper, '');
  for (const path of [folder, spool, paper]) await chmod(path, 0o777);
  await writeFile(join(folder, 'printcap'), `paper:lp=${paper}:sd=${spool}:sh:mx=0\n`);
  await writeFile(join(folder, 'lpd.perms'), 'DEFAULT ACCEPT\n');
  await writeFile(join(folder, 'lpd.conf'), `printcap_path=${folder}/printcap\nlockfile=${folder}/lock\n`);
  // lpd reads its settings from one fixed folder, so it gets a view of its own on that.
  const inside = 'mount --bind "$0" /etc/lprng && exec "$@"';
  const { port, stop } = await startDaemon(async (port) => [
    ...['unshare', '--mount', 'sh', '-c', inside, folder],
    ...[lpd, '-F', '-p', `127.0.0.1%${port}`, '-P', 'off'],
  ]);
  return { port, paper, stop: () => stop().then(() => rm(folder, { recursive: true, force: true })) };
}
