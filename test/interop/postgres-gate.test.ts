import 'reflect-metadata';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database, postgresOptions } from '../../dist/src/platform/database/database.js';
import { sql } from '../support/databases.js';
import { startPostgres } from '../support/postgres.js';

// The other party is a plain connection, which takes no part in the gate's lock and so can disturb a lone transaction.

let postgres: Awaited<ReturnType<typeof startPostgres>>;
let database: Database;

beforeAll(async () => {
  postgres = await startPostgres();
  database = await Database.open(postgresOptions(postgres.url), []);
});
afterAll(() => database.close().then(() => postgres.stop()));

test.each([true, false])('serialisation failures are retried until it commits, once (alone: %s)', async (alone) => {
  const row = `name = 'alone ${alone}'`;
  await sql(postgres.url, `INSERT INTO counters VALUES ('alone ${alone}', 0)`);
  const [codes, hooks]: [string[], number[]] = [[], []];
  const seen = await database.transaction(
    async (tx) => {
      const [{ value }] = await tx.query(`SELECT value FROM counters WHERE ${row}`);
      database.afterCommit(tx, () => hooks.push(value));
      if (value < 3) await sql(postgres.url, `UPDATE counters SET value = value + 1 WHERE ${row}`);
      await tx.query(`UPDATE counters SET value = value + 100 WHERE ${row}`).catch((error) => {
        codes.push(error.code);
        throw error;
      });
      return value;
    },
    { alone },
  );
  expect({ seen, codes, hooks }).toEqual({ seen: 3, codes: ['40001', '40001', '40001'], hooks: [3] });
  expect(await sql(postgres.url, `SELECT value::int FROM counters WHERE ${row}`)).toEqual([{ value: 103 }]);
});

test('a key that is taken is tried once more, alone, and is then an error', async () => {
  await sql(postgres.url, `INSERT INTO counters VALUES ('taken', 0)`);
  let tries = 0;
  const inserting = database.transaction((tx) => tx.query(`INSERT INTO counters VALUES ('taken', ${++tries})`));
  await expect(inserting).rejects.toMatchObject({ code: '23505' });
  expect(tries).toBe(2);
});
