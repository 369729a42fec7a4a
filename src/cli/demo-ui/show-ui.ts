import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { findHost } from '../../client/host-address.js';
import { print } from '../console.js';
import { openSampleOffice } from './sample-office.js';
import { USERS } from './sample-site.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Adds sample data to the demo's host, says how to log in, and returns when the user or the host ends it. */
export async function showUi(folder: string, home: string, hostEnded: Promise<unknown>): Promise<void> {
  const password = randomBytes(6).toString('hex');
  const office = await openSampleOffice(home, join(folder, 'sample-branches'), password);
  let stop!: () => void;
  const stopped = new Promise<void>((resolve) => (stop = resolve));
  for (const signal of SIGNALS) process.on(signal, stop);
  print(
    `\n== The UI is running with sample data\n   ${new URL('/ui/', findHost(undefined, { ZASHIKI_HOME: home }).url).href}`,
  );
  print(`   Users:    ${USERS.map(({ name, role }) => (name === role ? name : `${name} (${role})`)).join(', ')}`);
  print(`   Password: ${password}\n   Press Ctrl+C to stop.`);
  await Promise.race([stopped, hostEnded]);
  await office.close();
}
