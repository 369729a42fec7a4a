import { existsSync, mkdirSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { type Database, query } from '../database/database.js';
import { DATABASE_NOW } from '../database/postgres.js';
import { UsageError } from '../errors.js';
import { readIfPresent, writeDurably } from '../files.js';
import type { Secrets } from '../secrets.js';
import type { Settings } from '../settings.js';

/** Each node's work files are in a folder of its own below this one. */
export const spoolRoot = ({ storeFolder }: Settings): string => join(storeFolder, 'spool');

/** Gives a node its row, once it is known to share the store and the secret key with the nodes that run. */
export async function joinSite(node: string, database: Database, settings: Settings, secrets: Secrets): Promise<void> {
  const { home, leaseMs } = settings;
  const place = { machine: hostname(), home: home.folder };
  const predecessor = (await readIfPresent(home.path('node')))?.trim() ?? '';
  await database.transaction(
    async (tx) => {
      // We hold the home's lock, so the node that ran here before has certainly ended.
      await query(tx, 'DELETE FROM nodes WHERE id = :predecessor AND machine = :machine AND home = :home', {
        predecessor,
        ...place,
      });
      const others = await query<{ id: string; machine: string; key_print: string }>(
        tx,
        `SELECT * FROM nodes WHERE lease_until > ${DATABASE_NOW}`,
      );
      for (const { id, machine, key_print: print } of others) {
        if (secrets.open(print, id) === undefined)
          throw new UsageError(
            `The node on ${machine} has another secret key. Set the same ZASHIKI_SECRET_KEY on every node.`,
          );
        if (!existsSync(join(spoolRoot(settings), id)))
          throw new UsageError(
            `The node on ${machine} keeps its payloads elsewhere than ${settings.storeFolder}. Set ZASHIKI_STORE_DIR to one folder that every node shares.`,
          );
      }
      // Inside the transaction, so that no other node sees the row without the folder, or the folder without the row.
      mkdirSync(join(spoolRoot(settings), node), { recursive: true, mode: 0o700 });
      await query(
        tx,
        `INSERT INTO nodes (id, machine, home, key_print, joined_at, lease_until)
         VALUES (:node, :machine, :home, :print, ${DATABASE_NOW}, ${DATABASE_NOW} + :leaseMs)`,
        { node, ...place, print: secrets.seal('', node), leaseMs },
      );
    },
    { alone: true },
  );
  // On a full disk the next start merely has to wait for the lease.
  await writeDurably(home.path('node'), `${node}\n`, 0o600).catch(() => undefined);
}
