import { fileDefinition } from '../directory/lookup.js';
import { getVisibleEntry } from './entry-records.service.js';
import type { Entry } from './entry.entity.js';
import { sharesOf } from './visibility.js';
import type { Tx } from '../platform/database/database.js';
import { ZashikiError } from '../platform/errors.js';
import type { Principal } from '../platform/principal.js';

/** Erasing is how a file that was stored for the wrong subscriber is taken back. */
const isWithheld = ({ state }: Entry): boolean => state === 'erased' || state === 'held';

/** A terminal user can only follow what it has sent, and an operator does not read restricted files. */
export async function mayRead(tx: Tx, entry: Entry, principal: Principal): Promise<boolean> {
  if (!principal.terminal)
    return principal.role === 'admin' || !(await fileDefinition(tx, entry.kind, entry.fileId)).restricted;
  if (isWithheld(entry)) return false;
  return (await sharesOf(tx, principal)).some(
    ({ destination, kind, fileIds }) =>
      destination === entry.destination && kind === entry.kind && fileIds.includes(entry.fileId),
  );
}

export async function getReadableEntry(tx: Tx, id: string, principal: Principal): Promise<Entry> {
  const entry = await getVisibleEntry(tx, id, principal);
  if (await mayRead(tx, entry, principal)) return entry;
  if (principal.terminal && isWithheld(entry))
    throw new ZashikiError('forbidden', `Entry ${id} is ${entry.state}. Ask an operator of the host.`);
  throw new ZashikiError(
    'forbidden',
    principal.terminal
      ? `Entry ${id} is addressed to ${entry.destination}, and is theirs to open.`
      : `File ${entry.fileId} is restricted. Ask an admin to look into it.`,
  );
}
