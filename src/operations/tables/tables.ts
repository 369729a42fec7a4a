import { createHash } from 'node:crypto';
import { messageOf, ZashikiError } from '../../platform/errors.js';

/** Booleans are 0 and 1, as SQLite has them. */
export type Row = (string | number | Buffer | null)[];

export interface Table {
  name: string;
  columns: string[];
  /** The generated primary key, if there is one. */
  serial?: string;
}

export const BATCH_ROWS = 500;

export const quoted = (names: string[]): string => names.map((name) => `"${name}"`).join(', ');

/** One database's rows, whatever its tables are. The caller holds a transaction. */
export interface Tables {
  read(table: Table): AsyncIterable<Row[]> | Iterable<Row[]>;
  insert(table: Table, rows: Row[]): Promise<void> | void;
  clear(table: Table): Promise<void> | void;
  /** The highest key ever generated, which may be that of a deleted row. 0 if none. */
  lastSerial(table: Table): Promise<number> | number;
  setLastSerial(table: Table, value: number): Promise<void> | void;
}

/** Stands for a set of rows, in whatever order they come. */
class RowsDigest {
  count = 0;
  sum = 0n;

  add(rows: Row[]): void {
    this.count += rows.length;
    for (const row of rows) this.sum += BigInt(`0x${createHash('sha256').update(JSON.stringify(row)).digest('hex')}`);
  }
}

async function copyTable(table: Table, from: Tables, to: Tables): Promise<number> {
  const [written, found] = [new RowsDigest(), new RowsDigest()];
  for await (const rows of from.read(table)) {
    written.add(rows);
    await to.insert(table, rows);
  }
  const last = table.serial ? await from.lastSerial(table) : 0;
  if (last > 0) await to.setLastSerial(table, last);
  for await (const rows of to.read(table)) found.add(rows);
  if (found.sum !== written.sum)
    throw new Error(`${written.count} rows were written, and the ${found.count} read back are not the same`);
  return written.count;
}

/** Replaces the rows of `to`, and reads each table back. `tables` lists parents first. Returns the rows by table. */
export async function copyTables(tables: Table[], from: Tables, to: Tables): Promise<Record<string, number>> {
  // Migrations put rows into some tables.
  for (const table of [...tables].reverse()) await to.clear(table);
  const counts: Record<string, number> = {};
  for (const table of tables) {
    counts[table.name] = await copyTable(table, from, to).catch((error: unknown) => {
      throw new ZashikiError('failed', `The table ${table.name} could not be copied: ${messageOf(error)}.`);
    });
  }
  return counts;
}
