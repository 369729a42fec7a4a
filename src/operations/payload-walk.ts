import { join } from 'node:path';
import type { DataSource } from 'typeorm';
import { query } from '../platform/database/database.js';
import { codeOf, messageOf } from '../platform/errors.js';
import type { Finding, Findings } from './maintenance.schema.js';

const PAGE = 1000;
/** Small files spend their time waiting for the disk. */
const SIDE_BY_SIDE = 8;

export interface StoredEntry {
  seq: number;
  id: string;
  payload: string;
  sha256: string;
  bytes: number;
}

export const payloadPath = (store: string, name: string): string => join(store, 'payloads', name.slice(0, 2), name);

/** What is wrong with the file at `path`, whose SHA-256 `reading` gives. Trouble other than with that file is thrown. */
export async function judgePayload(
  entry: StoredEntry,
  path: string,
  reading: Promise<string>,
): Promise<Finding | undefined> {
  const finding = (kind: Finding['kind'], how: string): Finding => ({
    kind,
    entry: entry.id,
    message: `The data of entry ${entry.id} ${how}. Copy ${path} from another backup, or erase and purge the entry and verify again, since a forwarded entry may share the file.`,
  });
  try {
    return (await reading) === entry.sha256 ? undefined : finding('damaged', 'is damaged: its SHA-256 has changed');
  } catch (error) {
    const { syscall, path: failed } = error as NodeJS.ErrnoException;
    if (codeOf(error) === 'ENOENT' && failed === path) return finding('missing', 'is missing');
    if (syscall === 'read') return finding('damaged', `cannot be read (${messageOf(error)})`);
    throw error;
  }
}

/** Visits each payload once, with the first of the entries that share it. No read is long, so a host beside it is not held up. */
export async function walkPayloads(
  source: DataSource,
  findings: Findings,
  visit: (entry: StoredEntry) => Promise<Finding | undefined>,
): Promise<{ payloads: number; bytes: number }> {
  const whole = { payloads: 0, bytes: 0 };
  // Entries that arrive meanwhile are left out, so that the walk ends on a busy site too.
  const [{ last }] = await source.query<[{ last: number }]>('SELECT coalesce(max(seq), 0) AS last FROM entries');
  for (let after = 0; ;) {
    const entries = await query<StoredEntry>(
      source.manager,
      `SELECT seq, id, payload, sha256, bytes FROM entries e
       WHERE seq > :after AND seq <= :last AND payload IS NOT NULL
         AND NOT EXISTS (SELECT 1 FROM entries f WHERE f.payload = e.payload AND f.seq < e.seq)
       ORDER BY seq LIMIT ${PAGE}`,
      { after, last },
    );
    if (entries.length === 0) return whole;
    after = entries.at(-1)!.seq;
    const waiting = entries.values();
    const work = async (): Promise<void> => {
      for (const entry of waiting) {
        const finding = await visit(entry);
        if (finding) findings.add(finding);
        else Object.assign(whole, { payloads: whole.payloads + 1, bytes: whole.bytes + entry.bytes });
      }
    };
    const ends = await Promise.allSettled(Array.from({ length: SIDE_BY_SIDE }, work));
    for (const end of ends) if (end.status === 'rejected') throw end.reason;
  }
}
