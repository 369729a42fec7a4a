import { ENTRY_STATES } from '../../entries/entry-states.js';
import { isPostgres, query, type Tx } from '../../platform/database/database.js';
import { hasEnded, REQUEST_STATES } from '../../queue/request-states.js';

export interface Sample {
  labels?: Record<string, string>;
  value: number;
}

export interface Reading {
  name: string;
  help: string;
  samples: Sample[];
}

type Group = { name: string; count: number; since: number };

const OPEN = REQUEST_STATES.filter((state) => !hasEnded(state));
const UNFINISHED = ENTRY_STATES.filter((state) => state !== 'done' && state !== 'erased');

const PENDING_BY_SUBSCRIBER = `
  SELECT s.code AS name, e.input_at AS since FROM subscribers s
  JOIN entries e ON e.seq = (SELECT min(seq) FROM entries WHERE destination = s.code AND state = 'pending')`;
/** For the query above, PostgreSQL reads all pending entries once for each subscriber. */
const PENDING_IN_ONE_PASS = `
  SELECT destination AS name, min(input_at) AS since FROM entries WHERE state = 'pending' GROUP BY destination`;

/** What the rows say, and so the same on every node. No query reads what is finished, however much of that there is. */
export async function readSiteGauges(tx: Tx, now: number): Promise<Reading[]> {
  const count = async (rows: string, values = {}): Promise<number> =>
    (await query<{ count: number }>(tx, `SELECT count(*) AS count FROM ${rows}`, values))[0]!.count;
  const countEach = async (states: string[], rows: string): Promise<Sample[]> => {
    const samples: Sample[] = [];
    for (const state of states) samples.push({ labels: { state }, value: await count(rows, { state }) });
    return samples;
  };
  const ages = (label: string, groups: Group[]): Sample[] =>
    groups.map(({ name, since }) => ({ labels: { [label]: name }, value: Math.max(now - since, 0) / 1000 }));
  const counts = (label: string, groups: Group[]): Sample[] =>
    groups.map(({ name, count: value }) => ({ labels: { [label]: name }, value }));

  const queues = await query<Group>(
    tx,
    `SELECT queue AS name, count(*) AS count, min(issued_at) AS since FROM requests WHERE state = 'queued' GROUP BY queue`,
  );
  const pending = await query<Group>(tx, isPostgres(tx) ? PENDING_IN_ONE_PASS : PENDING_BY_SUBSCRIBER);
  const terminals = await query<{ id: string; held: boolean; last_failure_at: number | null }>(
    tx,
    'SELECT id, held, last_failure_at FROM terminals',
  );
  const flags = (flag: (terminal: (typeof terminals)[number]) => unknown): Sample[] =>
    terminals.map((terminal) => ({ labels: { terminal: terminal.id }, value: flag(terminal) ? 1 : 0 }));
  const alerts = await query<Group>(
    tx,
    'SELECT kind AS name, count(*) AS count FROM alerts WHERE acknowledged_at IS NULL GROUP BY kind',
  );

  return [
    { name: 'requests', help: 'Open requests.', samples: await countEach(OPEN, 'requests WHERE state = :state') },
    { name: 'queue_depth', help: 'Queued requests, for each queue that has any.', samples: counts('queue', queues) },
    { name: 'queue_age_seconds', help: 'Since the oldest of them was issued.', samples: ages('queue', queues) },
    {
      name: 'entries',
      help: 'Entries that are neither done nor erased.',
      // The first condition is that of an index.
      samples: await countEach(UNFINISHED, `entries WHERE state <> 'done' AND state = :state`),
    },
    {
      name: 'pending_age_seconds',
      help: "Since a destination's oldest pending entry came in.",
      samples: ages('destination', pending),
    },
    { name: 'terminal_held', help: '1 while an operator holds the terminal.', samples: flags(({ held }) => held) },
    {
      name: 'terminal_unreachable',
      help: '1 if the last attempt could not reach the terminal.',
      samples: flags((terminal) => terminal.last_failure_at),
    },
    { name: 'alerts', help: 'Alerts that nobody has acknowledged.', samples: counts('kind', alerts) },
  ];
}
