import { HostClient } from '../../client/host-client.js';
import { UsageError } from '../../platform/errors.js';
import type { ListFlags } from '../listing.js';

export type NewestFlags = ListFlags & { limit?: number };

export async function* newest<T extends { cursor: number }>(
  path: string,
  query: Record<string, string | boolean | undefined>,
  { limit = 50 }: NewestFlags,
): AsyncIterable<T[]> {
  let left = limit;
  for await (const page of new HostClient().pages<T>(path, { ...query, limit: String(Math.min(limit, 200)) })) {
    yield page.slice(0, left);
    if ((left -= page.length) <= 0) return;
  }
}

export function rowPath(list: 'runs' | 'firings' | 'alerts', id: string): string {
  if (!/^\d+$/.test(id)) throw new UsageError(`"${id}" is not a number. Find the number with zashiki ${list}.`);
  return `${list}/${id}`;
}
