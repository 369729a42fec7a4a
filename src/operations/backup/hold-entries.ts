import { fileDefinition } from '../../directory/lookup.js';
import type { EntryKind } from '../../formats/fields.schema.js';
import { query, type Tx } from '../../platform/database/database.js';
import { DEFAULT_PRIORITY } from '../../queue/issue.service.js';
import { holderOf, subscriberQueue, TransferRequest } from '../../queue/request.entity.js';

const ACTOR = 'restore';
const PENDING = `state = 'pending' AND kind = :kind AND file_id = :fileId AND destination = :destination`;

type Group = { kind: EntryKind; fileId: string; destination: string; first: number; count: number };

/** No caller of an `fget` or a download that was under way will come back. */
export async function abandonExtractions(tx: Tx): Promise<void> {
  await tx.query(
    `UPDATE entries SET state = previous_state, previous_state = NULL, holder = NULL WHERE holder LIKE 'extraction %'`,
  );
  await tx.query(`UPDATE extractions SET state = 'abandoned' WHERE state = 'open'`);
}

async function hold(tx: Tx, group: Group, takenAt: string, now: number): Promise<void> {
  const { kind, fileId, destination, first, count } = group;
  const { ordered } = await fileDefinition(tx, kind, fileId);
  const journal = { terminal: '', restored: true, standIn: true };
  const { identifiers } = await tx.insert(TransferRequest, {
    ...{ direction: 'deliver', state: 'in-doubt', fileId, destination, subscriber: destination, journal },
    ...{ queue: subscriberQueue(destination), priority: DEFAULT_PRIORITY, rank: DEFAULT_PRIORITY, position: 0 },
    ...{ orderSeq: ordered ? first : null, given: {}, resolved: {}, notes: [] },
    ...{ committed: false, cancelling: false, confirmed: false, forced: false },
    ...{ attempts: 0, failures: 0, records: 0, bytes: 0, issuedBy: ACTOR, issuedAt: now, retryFrom: now, notBefore: 0 },
  });
  const id = Number(identifiers[0]!.id);
  const error =
    `${count} entry(s) were pending in the backup of ${takenAt}, and may have been output since. ` +
    `If they were, run zashiki request resolve ${id} done. If not, resolve it as resend, which makes them pending again.`;
  await tx.update(TransferRequest, { id }, { error });
  for (const sql of [
    `INSERT INTO request_entries (request_id, entry_id) SELECT :id, id FROM entries WHERE ${PENDING} ORDER BY seq`,
    `INSERT INTO entry_events (entry_id, at, event, actor, detail)
     SELECT id, :now, 'taken', :actor, :holder FROM entries WHERE ${PENDING}`,
    `UPDATE entries SET state = 'outgoing', previous_state = 'pending', holder = :holder WHERE ${PENDING}`,
  ])
    await query(tx, sql, { kind, fileId, destination, id, now, actor: ACTOR, holder: holderOf({ id }) });
}

/**
 * The next `send`, `fget` or download would take pending entries again. So those of each file and destination get a
 * request in doubt, which stands for the output that may have happened. Returns how many requests that makes.
 */
export async function holdPendingEntries(tx: Tx, takenAt: string, now: number): Promise<number> {
  const groups = await query<Group>(
    tx,
    `SELECT kind, file_id AS "fileId", destination, min(seq) AS first, count(*) AS count FROM entries
     WHERE state = 'pending' GROUP BY file_id, destination, kind ORDER BY file_id, destination, kind`,
  );
  for (const group of groups) await hold(tx, group, takenAt, now);
  return groups.length;
}
