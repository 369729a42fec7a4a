import type Sqlite from 'better-sqlite3';
import { BATCH_ROWS, quoted, type Row, type Table, type Tables } from './tables.js';

/** Each database has its own migrations, and no lease outlives the database that gave it. */
const NOT_COPIED = ['migrations', 'nodes'];

export class SqliteTables implements Tables {
  constructor(private readonly sqlite: Sqlite.Database) {}

  /** Every table after those that it refers to. */
  list(): Table[] {
    const names = (sql: string, ...values: string[]): string[] =>
      this.sqlite
        .prepare<string[], string>(sql)
        .pluck()
        .all(...values);
    const seen = new Set(NOT_COPIED);
    const tables: Table[] = [];
    const visit = (name: string): void => {
      if (seen.has(name)) return;
      seen.add(name);
      names('SELECT "table" FROM pragma_foreign_key_list(?)', name).forEach(visit);
      const generated = names(`SELECT name FROM sqlite_master WHERE name = ? AND sql LIKE '%AUTOINCREMENT%'`, name);
      const [key] = names('SELECT name FROM pragma_table_info(?) WHERE pk', name);
      const columns = names('SELECT name FROM pragma_table_info(?)', name);
      tables.push({ name, columns, serial: generated.length > 0 ? key : undefined });
    };
    names(`SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'`).forEach(visit);
    return tables;
  }

  *read({ name, columns }: Table): Iterable<Row[]> {
    let rows: Row[] = [];
    for (const row of this.sqlite
      .prepare<[], Row>(`SELECT ${quoted(columns)} FROM "${name}"`)
      .raw()
      .iterate()) {
      if (rows.push(row) < BATCH_ROWS) continue;
      yield rows;
      rows = [];
    }
    if (rows.length > 0) yield rows;
  }

  insert({ name, columns }: Table, rows: Row[]): void {
    const places = columns.map(() => '?').join(', ');
    const insert = this.sqlite.prepare(`INSERT INTO "${name}" (${quoted(columns)}) VALUES (${places})`);
    for (const row of rows) insert.run(row);
  }

  clear({ name }: Table): void {
    this.sqlite.exec(`DELETE FROM "${name}"`);
  }

  lastSerial({ name }: Table): number {
    return (
      this.sqlite.prepare<[string], number>('SELECT seq FROM sqlite_sequence WHERE name = ?').pluck().get(name) ?? 0
    );
  }

  setLastSerial({ name }: Table, value: number): void {
    this.sqlite.prepare('DELETE FROM sqlite_sequence WHERE name = ?').run(name);
    this.sqlite.prepare('INSERT INTO sqlite_sequence (name, seq) VALUES (?, ?)').run(name, BigInt(value));
  }
}
