import { Not } from 'typeorm';
import { Subscriber } from '../directory/directory.entity.js';
import { getSubscriber } from '../directory/lookup.js';
import { UNKNOWN_SUBSCRIBER } from '../directory/records.schema.js';
import { matchesPattern } from '../formats/jcl/identifiers.js';
import type { Tx } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';

/** The subscribers that a store's AKSCD stands for, each once. A pattern leaves out host subscribers and UNKNOWN. */
export async function expandDestinations(tx: Tx, list: string): Promise<string[]> {
  const codes = new Set<string>();
  for (const item of list.split(',')) {
    if (!item.includes('*')) {
      codes.add((await getSubscriber(tx, item)).code);
      continue;
    }
    const rows = await tx.find(Subscriber, { select: { code: true }, where: { kind: Not('host' as const) } });
    const found = rows
      .map(({ code }) => code)
      .filter((code) => code !== UNKNOWN_SUBSCRIBER && matchesPattern(code, item));
    if (found.length === 0)
      throw new UsageError(`No subscriber fits AKSCD=${item}. List them with zashiki list TYPE=KS.`);
    for (const code of found.sort()) codes.add(code);
  }
  return [...codes];
}
