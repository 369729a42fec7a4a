import { query, type Tx } from '../platform/database/database.js';

/** The most rows that one page looks at in each of its branches. */
export const SCAN_ROWS = 20_000;

/** Writes the conditions of one search, and gathers their values. An absent value makes no condition. */
export class Terms {
  readonly values: Record<string, unknown> = {};

  bind(value: unknown): string {
    const name = `v${Object.keys(this.values).length}`;
    this.values[name] = value;
    return Array.isArray(value) ? `:...${name}` : `:${name}`;
  }

  /** For a column of the branch's index. */
  seek(column: string, value: string): string {
    return `${column} = ${this.bind(value)}`;
  }

  /** For any other text column. The concatenation keeps the planner from changing over to that column's index. */
  sift(column: string, wanted: string | string[] | undefined): string | undefined {
    if (wanted === undefined) return undefined;
    return wanted.length === 0 ? '1 = 0' : `${column} || '' IN (${this.bind([wanted].flat())})`;
  }
}

type Condition = string | undefined;

/** Rows that an index gives in the order of their key, and what else they must meet. */
export interface Branch {
  seek: Condition[];
  sift: Condition[];
}

export interface Scan {
  table: string;
  /** A serial column. */
  key: string;
  /** An indexed time column that rises with the key, give or take work that overlapped. */
  time: string;
  terms: Terms;
  branches: Branch[];
  from?: number;
  to?: number;
  before?: number;
  limit: number;
}

const all = (...conditions: Condition[]): string => conditions.filter(Boolean).join(' AND ');

/**
 * The keys of one page, newest first, at a cost that does not grow with the table. Where matches are rare the page is
 * short, or even empty, and `next` tells where to go on.
 */
export async function scanPage(tx: Tx, scan: Scan): Promise<{ keys: number[]; next: number | null }> {
  const { table, key, time, terms, branches, from, to, limit } = scan;
  const range = await keyRange(tx, scan);
  if (!range) return { keys: [], next: null };
  const select = async (where: string, rest: string): Promise<number[]> => {
    const sql = `SELECT ${key} AS n FROM ${table} WHERE ${where} ORDER BY ${key} DESC ${rest}`;
    return (await query<{ n: number }>(tx, sql, terms.values)).map((row) => row.n);
  };
  const between = (lowest: number): string =>
    `${key} >= ${terms.bind(lowest)} AND ${key} < ${terms.bind(range.before)}`;
  const during = all(
    from === undefined ? undefined : `${time} + 0 >= ${terms.bind(from)}`,
    to === undefined ? undefined : `${time} + 0 < ${terms.bind(to)}`,
  );

  let floor = range.lowest;
  for (const { seek } of branches)
    floor = (await select(all(...seek, between(floor)), `LIMIT 1 OFFSET ${SCAN_ROWS}`))[0] ?? floor;
  const found = new Set<number>();
  for (const { seek, sift } of branches)
    for (const one of await select(all(...seek, between(floor), during, ...sift), `LIMIT ${limit + 1}`)) found.add(one);

  const keys = [...found].sort((a, b) => b - a).slice(0, limit);
  return { keys, next: found.size > limit ? keys.at(-1)! : floor > range.lowest ? floor : null };
}

/** The keys between which the rows of the period lie. `undefined`: it has none. */
async function keyRange(tx: Tx, scan: Scan): Promise<{ lowest: number; before: number } | undefined> {
  const { table, key, time, from, to, before = Number.MAX_SAFE_INTEGER } = scan;
  if (from === undefined && to === undefined) return { lowest: 0, before };
  const bounds = async (limit: string): Promise<{ low: number; high: number; total: number }> => {
    const rows = await query<{ low: number; high: number; total: number }>(
      tx,
      `SELECT min(n) AS low, max(n) AS high, count(*) AS total FROM (
         SELECT ${key} AS n FROM ${table} WHERE ${time} >= :from AND ${time} < :to ORDER BY ${time} DESC ${limit}) period`,
      { from: from ?? 0, to: to ?? Number.MAX_SAFE_INTEGER },
    );
    return rows[0]!;
  };
  // The highest key is among the latest rows, because fewer than that many are ever being written at once.
  const { low, high, total } = await bounds(`LIMIT ${SCAN_ROWS}`);
  if (total === 0) return undefined;
  if (total < SCAN_ROWS) return { lowest: low, before: Math.min(before, high + 1) };
  // A long upload can have any lower key. Finding it reads the whole period, which waits until the search nears its start.
  const nearStart =
    from !== undefined &&
    scan.before !== undefined &&
    (await query(tx, `SELECT 1 FROM ${table} WHERE ${key} = :before AND ${time} < :from`, { before, from })).length > 0;
  return { lowest: nearStart ? (await bounds('')).low : 0, before: Math.min(before, high + 1) };
}

/** How many rows `FROM …` has, counted only up to `most`. */
export async function countUpTo(tx: Tx, most: number, from: string, values?: Record<string, unknown>): Promise<number> {
  const sql = `SELECT count(*) AS total FROM (SELECT 1 AS one FROM ${from} LIMIT ${most}) counted`;
  return (await query<{ total: number }>(tx, sql, values))[0]!.total;
}
