import { randomBytes } from 'node:crypto';
import { readdir, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { MINUTE } from './clock.js';

// A file rather than a row: a second writer would make the host's SQLite transactions fail.
const HOLD = /^backup-[0-9a-f]+\.hold$/;
const RENEW_MS = MINUTE / 2;
const LAPSE_MS = 15 * MINUTE;

/** While `work` runs, no host removes a payload that an entry has let go of. */
export async function whileHoldingPayloads<T>(storeFolder: string, work: () => Promise<T>): Promise<T> {
  const path = join(storeFolder, `backup-${randomBytes(6).toString('hex')}.hold`);
  await writeFile(path, '');
  let renewed = Promise.resolve();
  // A hold that lapses shows as missing payloads.
  const timer = setInterval(() => void (renewed = writeFile(path, '').catch(() => undefined)), RENEW_MS);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    await renewed;
    await rm(path, { force: true });
  }
}

/** Ask after reading which payloads are released: a backup that begins later cannot need those. */
export async function arePayloadsHeld(storeFolder: string): Promise<boolean> {
  for (const name of (await readdir(storeFolder)).filter((found) => HOLD.test(found))) {
    const hold = await stat(join(storeFolder, name)).catch(() => undefined);
    if (hold && Date.now() - hold.mtimeMs < LAPSE_MS) return true;
    await rm(join(storeFolder, name), { force: true });
  }
  return false;
}
