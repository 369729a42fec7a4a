import type { QueryRunner } from 'typeorm';
import { BATCH_ROWS, quoted, type Row, type Table, type Tables } from './tables.js';

type Found = Record<string, Row[number] | boolean>;

export class PostgresTables implements Tables {
  constructor(private readonly runner: QueryRunner) {}

  async *read({ name, columns }: Table): AsyncIterable<Row[]> {
    await this.runner.query(`DECLARE copied NO SCROLL CURSOR FOR SELECT ${quoted(columns)} FROM "${name}"`);
    for (;;) {
      const rows = (await this.runner.query(`FETCH ${BATCH_ROWS} FROM copied`)) as Found[];
      if (rows.length === 0) break;
      yield rows.map((row) => Object.values(row).map((value) => (typeof value === 'boolean' ? Number(value) : value)));
    }
    await this.runner.query('CLOSE copied');
  }

  /** Through JSON, so that PostgreSQL gives each value its column's type. */
  async insert({ name, columns }: Table, rows: Row[]): Promise<void> {
    const plain = (value: Row[number] | undefined): unknown =>
      Buffer.isBuffer(value) ? `\\x${value.toString('hex')}` : value;
    const records = rows.map((row) => Object.fromEntries(columns.map((column, at) => [column, plain(row[at])])));
    await this.runner.query(`INSERT INTO "${name}" SELECT * FROM json_populate_recordset(NULL::"${name}", $1)`, [
      JSON.stringify(records),
    ]);
  }

  async clear({ name }: Table): Promise<void> {
    await this.runner.query(`DELETE FROM "${name}"`);
  }

  async lastSerial({ name, serial }: Table): Promise<number> {
    const sql = 'SELECT pg_sequence_last_value(pg_get_serial_sequence($1, $2)) AS last';
    const [row] = (await this.runner.query(sql, [name, serial])) as { last: number | null }[];
    return row?.last ?? 0;
  }

  async setLastSerial({ name, serial }: Table, value: number): Promise<void> {
    await this.runner.query('SELECT setval(pg_get_serial_sequence($1, $2), $3)', [name, serial, value]);
  }
}
