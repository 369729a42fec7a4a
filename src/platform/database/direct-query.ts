import type Sqlite from 'better-sqlite3';
import { QueryFailedError, type QueryResult, type QueryRunner } from 'typeorm';

const MAX_PREPARED = 500;

interface Prepared {
  statement: Sqlite.Statement;
  /** Only of a statement that returns rows. */
  columns?: string[];
}

/**
 * `QueryRunner.query` straight on SQLite's connection. TypeORM's own announces each statement to loggers and
 * subscribers, of which we have none, and that takes longer than most statements do.
 */
export function directQuery(sqlite: Sqlite.Database): QueryRunner['query'] {
  const cache = new Map<string, Prepared>();
  const prepare = (sql: string): Prepared => {
    const statement = sqlite.prepare(sql);
    // Rows as arrays: objects are made much faster here than through the addon.
    const columns = statement.reader ? statement.raw().columns() : undefined;
    const prepared = { statement, columns: columns?.map(({ name }) => name) };
    if (cache.set(sql, prepared).size > MAX_PREPARED) cache.delete(cache.keys().next().value!);
    return prepared;
  };
  const execute = (sql: string, values: unknown[]): QueryResult => {
    const { statement, columns } = cache.get(sql) ?? prepare(sql);
    const bound = values.map((value) => (typeof value === 'boolean' ? Number(value) : value));
    if (!columns) {
      const { changes, lastInsertRowid } = statement.run(bound);
      return { raw: lastInsertRowid, records: [], affected: changes };
    }
    const records = (statement.all(bound) as unknown[][]).map((row) => {
      const record: Record<string, unknown> = {};
      for (let at = 0; at < columns.length; at++) record[columns[at]!] = row[at];
      return record;
    });
    return { raw: records, records };
  };
  return ((sql: string, values: unknown[] = [], structured = false): Promise<unknown> => {
    try {
      const result = execute(sql, values);
      return Promise.resolve<unknown>(structured ? result : result.raw);
    } catch (error) {
      return Promise.reject(new QueryFailedError(sql, values, error as Error));
    }
  }) as QueryRunner['query'];
}
