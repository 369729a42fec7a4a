import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sql } from './databases.js';
import { startDaemon } from './daemon.js';
import { LOOPBACK } from './ports.js';
import { until } from './until.js';

const DEBIAN = '/usr/lib/postgresql';

/** A real PostgreSQL in a temporary folder. */
export async function startPostgres(fsync = false) {
  if (!existsSync(DEBIAN)) throw new Error('PostgreSQL is not installed; install the package postgresql');
  const bin = join(DEBIAN, readdirSync(DEBIAN).sort().at(-1)!, 'bin');
  const base = mkdtempSync(join(tmpdir(), 'zashiki-pg-'));
  chmodSync(base, 0o777);
  // It refuses to run as root.
  const asUser = process.getuid?.() === 0 ? ['setpriv', '--reuid=postgres', '--regid=postgres', '--clear-groups'] : [];
  const [program, ...args] = [
    ...asUser,
    join(bin, 'initdb'),
    '-D',
    join(base, 'data'),
    '-U',
    'zashiki',
    '-A',
    'trust',
    '-E',
    'UTF8',
    '--no-sync',
    '--no-locale',
  ];
  execFileSync(program, args, { cwd: base });
  const command = async (port: number) => [
    ...asUser,
    join(bin, 'postgres'),
    ...['-D', join(base, 'data'), '-h', LOOPBACK, '-p', String(port), '-k', base, '-c', `fsync=${fsync}`],
  ];
  let daemon = await startDaemon(command);
  const url = `postgres://zashiki@${LOOPBACK}:${daemon.port}/postgres`;
  const ready = () => until(() => sql(url, 'SELECT 1').catch(() => undefined));
  await ready();
  return {
    url,
    /** Kills the server, runs `meanwhile`, and starts it again. */
    async restart(meanwhile?: () => Promise<unknown>) {
      await daemon.stop();
      await meanwhile?.();
      rmSync(join(base, 'data/postmaster.pid'), { force: true });
      rmSync(join(base, `.s.PGSQL.${daemon.port}.lock`), { force: true });
      daemon = await startDaemon(command, daemon.port);
      await ready();
    },
    stop: () => daemon.stop().then(() => rmSync(base, { recursive: true, force: true, maxRetries: 3 })),
  };
}

/** The set-up of the test project `postgres`: one server, on which each host gets a database of its own. */
export default async function setup({ provide }) {
  const { url, stop } = await startPostgres();
  provide('postgres', url);
  return stop;
}
