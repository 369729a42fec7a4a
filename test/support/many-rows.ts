/**
 * SQL that fills an empty site with `entries` entries, one each `gap` milliseconds up to `end`, and `queued` requests in
 * line behind as many that have ended. Rows are spread over B0…B19 and F0…F6; only the third entry is of the file RARE.
 * Every 1000th entry took a day to arrive, so that its time is out of step with its number.
 */
export function manyRows({ entries, queued, end, gap }: Record<'entries' | 'queued' | 'end' | 'gap', number>) {
  const upTo = (last: number) => `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${last})`;
  const at = (last: number) => `${end} - CAST(${last} - i AS bigint) * ${gap}`;
  return [
    `${upTo(20)} INSERT INTO subscribers (code, kind) SELECT 'B' || (i - 1), 'shared' FROM n`,
    `${upTo(entries)}
     INSERT INTO entries (id, kind, file_id, destination, origin, state, bytes, records, shortest, longest,
       delivered_records, delivery_failed, reuse, transfer, input_by, input_at)
     SELECT 'E' || i, 'data', CASE WHEN i = 3 THEN 'RARE' ELSE 'F' || (i % 7) END,
       CASE WHEN i % 3 = 0 THEN 'AZSYSTEM' ELSE 'B' || (i % 20) END, CASE WHEN i % 3 = 0 THEN 'B' || (i % 20) ELSE 'AZSYSTEM' END,
       CASE WHEN i % 11 = 0 THEN 'pending' WHEN i % 13 = 0 THEN 'erased' ELSE 'done' END, 1, 1, 1, 1,
       0, i % 1111 = 0, true, '{}', 'test', ${at(entries)} + CASE WHEN i % 1000 = 0 THEN 86400000 ELSE 0 END FROM n`,
    `INSERT INTO entry_events (entry_id, at, event, actor) SELECT id, ${end} - (${entries} - seq) * ${gap}, 'stored', 'test' FROM entries ORDER BY seq`,
    `${upTo(2 * queued)}
     INSERT INTO requests (direction, state, file_id, destination, subscriber, queue, priority, rank, position, given,
       committed, cancelling, confirmed, forced, attempts, failures, notes, records, bytes, issued_by, issued_at,
       retry_from, not_before, ended_at)
     SELECT 'deliver', CASE WHEN i > ${queued} THEN 'queued' WHEN i = 1 THEN 'failed' ELSE 'done' END, 'F' || (i % 7),
       'B' || (i % 20), 'B' || (i % 20), 'S:B' || (i % 20), 1 + i % 3, 1 + i % 3, i, '{}', false, false, false, false,
       0, 0, '[]', 1, 1, 'test', ${at(2 * queued)}, 0, 0, CASE WHEN i <= ${queued} THEN ${end} - ${queued} + i END FROM n`,
  ];
}
