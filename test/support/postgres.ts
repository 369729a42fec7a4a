import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { startDaemon } from './daemon.js';
import { until } from './host.js';
import { LOOPBACK } from './ports.js';

const DEBIAN = '/usr/lib/postgresql';

/** A real PostgreSQL in a temporary folder. */
export async function startPostgres() {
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
  const daemon = await startDaemon(async (port) => [
    ...asUser,
    join(bin, 'postgres'),
    '-D',
    join(base, 'data'),
    '-h',
    LOOPBACK,
    '-p',
    String(port),
    '-k',
    base,
  ]);
  const url = `postgres://zashiki@${LOOPBACK}:${daemon.port}/postgres`;
  await until(() => {
    const client = new pg.Client(url);
    return client.connect().then(
      () => client.end().then(() => true),
      () => false,
    );
  });
  return { url, stop: () => daemon.stop().then(() => rmSync(base, { recursive: true, force: true, maxRetries: 3 })) };
}
