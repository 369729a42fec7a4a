import { query, type Tx } from './database.js';

/** The next value of a named counter, and no less than `least`. A value is never given twice. */
export async function nextCount(tx: Tx, name: string, least = 0): Promise<number> {
  const [row] = await query<{ value: number }>(
    tx,
    `INSERT INTO counters (name, value) VALUES (:name, :least)
     ON CONFLICT (name) DO UPDATE
       SET value = CASE WHEN counters.value < excluded.value THEN excluded.value ELSE counters.value + 1 END
     RETURNING value`,
    { name, least },
  );
  return row!.value;
}
