import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { nextCount } from '../../../src/platform/database/counters.js';
import { Database, sqliteOptions } from '../../../src/platform/database/database.js';

let folder: string;
let database: Database;
const open = () => Database.open(sqliteOptions(join(folder, 'test.sqlite')), []);
const sql = (text: string) => database.transaction((tx) => tx.query(text));

beforeEach(async () => {
  folder = mkdtempSync(join(tmpdir(), 'zashiki-db-'));
  database = await open();
});
afterEach(async () => {
  await database.close();
  rmSync(folder, { recursive: true });
});

test('it runs in WAL mode and syncs every commit', async () => {
  expect([await sql('PRAGMA journal_mode'), await sql('PRAGMA synchronous')]).toEqual([
    [{ journal_mode: 'wal' }],
    [{ synchronous: 2 }],
  ]);
});

test('overlapping transactions keep exactly the rows, and run exactly the hooks, of those that succeed', async () => {
  const hooks: number[] = [];
  const numbers = Array.from({ length: 30 }, (_, number) => number);
  await Promise.allSettled(
    numbers.map((number) =>
      database.transaction(async (tx) => {
        await nextCount(tx, `test ${number}`, number);
        database.afterCommit(tx, () => hooks.push(number));
        await setImmediate();
        if (number % 3 === 0) throw new Error('fails');
      }),
    ),
  );
  const kept = numbers.filter((number) => number % 3 !== 0);
  expect(
    (await sql(`SELECT value FROM counters WHERE name LIKE 'test%' ORDER BY value`)).map(({ value }) => value),
  ).toEqual(kept);
  expect(hooks).toEqual(kept);
});

test('a counter never goes back, even when its floor does', async () => {
  const values = [];
  for (const least of [5, 5, 100, 7]) values.push(await database.transaction((tx) => nextCount(tx, 'c', least)));
  expect(values).toEqual([5, 6, 100, 101]);
});

test('a database of a newer release is refused by name', async () => {
  await sql(`INSERT INTO migrations (timestamp, name) VALUES (9999999999999, 'Future9999999999999')`);
  await expect(open()).rejects.toThrow(/newer Zashiki.*Future9999999999999/);
});
