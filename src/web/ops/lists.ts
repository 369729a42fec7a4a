import type { Page } from '../../console/search.schema.js';
import { MOST_COUNTED } from '../../console/limits.js';
import { api, type Query } from '../kit/api.js';
import type { Filters } from '../kit/filters.js';
import { formatCount } from '../kit/format.js';
import type { LoadPage } from '../kit/paging.js';

const CALLS_TO_FILL = 5;

/** A search of the host. One call looks only so far back, so this goes on until it has something to show. */
export function searching<Row>(path: string, query: Query): LoadPage<Row> {
  return async ({ cursor, limit }) => {
    const rows: Row[] = [];
    let next: string | number | null | undefined = cursor;
    for (let calls = 0; next !== null && rows.length < limit && (calls < CALLS_TO_FILL || rows.length === 0); calls++) {
      const page: Page<Row> = await api.get(path, { ...query, before: next, limit: limit - rows.length });
      rows.push(...page.items);
      next = page.next;
    }
    return { rows, next };
  };
}

const MOST_IN_A_CALL = 200;

/** A list of the host that takes the last row's cursor, as `parameter`, for its next page. */
export function listing<Row extends { cursor: number }>(
  path: string,
  query: Query,
  parameter = 'after',
): LoadPage<Row> {
  return async ({ cursor, limit }) => {
    const size = Math.min(limit, MOST_IN_A_CALL - 1);
    const rows = await api.get<Row[]>(path, { ...query, [parameter]: cursor, limit: size + 1 });
    return { rows: rows.slice(0, size), next: rows.length > size ? rows[size - 1]!.cursor : null };
  };
}

/** The host refuses a parameter that it does not know, and a link may carry some. */
export const pick = (filters: Filters, ...names: string[]): Filters =>
  Object.fromEntries(names.flatMap((name) => (filters[name] ? [[name, filters[name]]] : [])));

export const formatBounded = (count: number, most = MOST_COUNTED): string =>
  count >= most ? `${formatCount(most - 1)}+` : formatCount(count);
