import { In, IsNull, MoreThan } from 'typeorm';
import { findCatalogRow, withCatalog } from '../../directory/catalog.js';
import { Terminal } from '../../directory/directory.entity.js';
import type { Tx } from '../../platform/database/database.js';
import { hasEnded, REQUEST_STATES } from '../../queue/request-states.js';
import { Attempt, TransferRequest } from '../../queue/request.entity.js';

const OPEN = REQUEST_STATES.filter((state) => !hasEnded(state));

async function hold(tx: Tx, request: TransferRequest, takenAt: string): Promise<void> {
  const { id, state, terminal, journal, notes, error } = request;
  // An earlier restore has already put it in doubt.
  if (journal?.restored) return;
  const at = terminal === null ? null : await tx.findOneBy(Terminal, { id: terminal });
  const row = request.print ? undefined : await findCatalogRow(tx, request, at ?? undefined);
  const borrowed = journal?.data?.borrowed ? journal.data : undefined;
  await tx.update(
    TransferRequest,
    { id },
    {
      ...{ state: 'in-doubt', cancelling: false, awaits: null },
      print: request.print && { ...request.print, test: undefined },
      resolved: request.resolved ?? withCatalog(request.given, row),
      journal: { terminal: terminal ?? '', ...journal, restored: true },
      notes: error === null ? notes : [...notes, `Before the backup: ${error}`],
      error:
        `It was ${state} in the backup of ${takenAt}, and may have run since. ` +
        `Find out whether it did, then run zashiki request resolve ${id} done|resend|failed.` +
        (borrowed
          ? ` The terminal's own ${borrowed.path} may be at ${borrowed.temp}; if so, rename it back first.`
          : ''),
    },
  );
}

/** Puts every open request in doubt. Each keeps its entries, so that no job can send them either. Returns how many. */
export async function holdOpenRequests(tx: Tx, takenAt: string, now: number): Promise<number> {
  await tx.update(
    Attempt,
    { endedAt: IsNull() },
    { endedAt: now, outcome: 'in-doubt', cause: 'Restored from a backup.' },
  );
  for (let count = 0, after = 0; ;) {
    const where = { state: In(OPEN), id: MoreThan(after) };
    const requests = await tx.find(TransferRequest, { where, order: { id: 'ASC' }, take: 1000 });
    if (requests.length === 0) return count;
    for (const request of requests) await hold(tx, request, takenAt);
    count += requests.length;
    after = requests.at(-1)!.id;
  }
}
