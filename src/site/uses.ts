import { type FindOptionsWhere, In, IsNull } from 'typeorm';
import { Token } from '../auth/auth.entity.js';
import type { Terminal } from '../directory/directory.entity.js';
import { Entry } from '../entries/entry.entity.js';
import type { Tx } from '../platform/database/database.js';
import { TransferRequest } from '../queue/request.entity.js';
import { sharedQueuesOf } from '../queue/routing.js';
import type { Use } from './record.schema.js';
import { REFERENCES } from './references.js';
import { type StoredRecord, storedRecords } from './stored-records.js';

export function openRequestFor(tx: Tx, terminal: Terminal): Promise<TransferRequest | null> {
  const queue = In(sharedQueuesOf(terminal.definition));
  return tx.findOneBy(TransferRequest, [
    { terminal: terminal.id, endedAt: IsNull() },
    { queue, endedAt: IsNull() },
  ]);
}

/** One entry and one open request are enough to show. */
async function usesInWork(tx: Tx, section: string, { key, row }: StoredRecord): Promise<Use[]> {
  const uses: Use[] = [];
  const add = (name: string, id: string | number | undefined): void =>
    void (id !== undefined && uses.push({ section: name, key: String(id) }));
  const find = async (
    entries: FindOptionsWhere<Entry>[],
    requests: FindOptionsWhere<TransferRequest>[],
  ): Promise<void> => {
    add('entries', (await tx.findOneBy(Entry, entries))?.id);
    const open = requests.map((where) => ({ ...where, endedAt: IsNull() }));
    add('requests', (await tx.findOneBy(TransferRequest, open))?.id);
  };
  if (section === 'subscribers') {
    const ends = [{ destination: key }, { origin: key }];
    await find(ends, [...ends, { subscriber: key }]);
  } else if (section === 'files' || section === 'reports') {
    await find([{ fileId: key, kind: section === 'files' ? 'data' : 'report' }], [{ fileId: key }]);
  } else if (section === 'terminals' || section === 'users') {
    if (section === 'terminals') add('requests', (await openRequestFor(tx, row as Terminal))?.id);
    for (const { name } of await tx.findBy(Token, section === 'users' ? { userName: key } : { terminal: key }))
      add('tokens', name);
  }
  return uses;
}

/** What stands in the way of deleting a record. */
export async function usesOf(tx: Tx, section: string, stored: StoredRecord): Promise<Use[]> {
  const uses: Use[] = [];
  const wanted = section === 'reports' ? 'files' : section;
  for (const [other, referencesOf] of Object.entries(REFERENCES)) {
    for (const { key, record } of await storedRecords(tx, other)) {
      const isItself = other === section && key === stored.key;
      if (!isItself && referencesOf(record as never).some(([to, name]) => to === wanted && name === stored.key))
        uses.push({ section: other, key });
    }
  }
  return [...uses, ...(await usesInWork(tx, section, stored))];
}
