import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CALLER, openServices } from '../../support/in-process.js';
import { DashboardService } from '../../../dist/src/console/dashboard.service.js';
import { EntrySearches } from '../../../dist/src/console/entry-search.service.js';
import { endOf, startOf } from '../../../dist/src/console/period.js';
import { QueuesService } from '../../../dist/src/console/queues.service.js';
import { manyRows } from '../../support/many-rows.js';

const ENTRIES = 60_000;
const GAP = 10_000;
let services: Awaited<ReturnType<typeof openServices>>;
let rows: {
  seq: number;
  file_id: string;
  destination: string;
  origin: string;
  state: string;
  delivery_failed: number;
  input_at: number;
}[];

const sql = (text: string) => services.platform.database.transaction((tx) => tx.query(text));
const search = (filter: object) => services.app.get(EntrySearches).search({ limit: 50, ...filter }, CALLER.principal);

beforeAll(async () => {
  services = await openServices();
  for (const text of manyRows({ entries: ENTRIES, queued: 24_000, end: services.time.now, gap: GAP })) await sql(text);
  rows = await sql(
    'SELECT seq, file_id, destination, origin, state, delivery_failed, input_at FROM entries ORDER BY seq DESC',
  );
});
afterAll(() => services.close());

async function walk(filter: object, most: number) {
  const found: number[] = [];
  for (let before: number | null | undefined; before !== null && found.length < most;) {
    const page = await search({ ...filter, before });
    found.push(...page.items.map((entry) => entry.cursor));
    before = page.next;
  }
  return found.slice(0, most);
}

test('the pages of any search hold exactly the matching entries, newest first', async () => {
  const some = (...values: string[]) => fc.option(fc.constantFrom(...values), { nil: undefined, freq: 2 });
  const time = fc.option(
    fc.integer({ min: 0, max: ENTRIES }).map((back) => services.time.now - back * GAP),
    { nil: undefined, freq: 2 },
  );
  const filters = fc.record({
    fileId: some('F1', 'RARE'),
    destination: some('B4', 'AZSYSTEM'),
    origin: some('B3', 'AZSYSTEM'),
    state: some('pending', 'done', 'erased', 'open', 'failed', 'all'),
    from: time,
    to: time,
  });
  await fc.assert(
    fc.asyncProperty(filters, async ({ from, to, ...filter }) => {
      const inState = ({ state, delivery_failed: failed }: (typeof rows)[number]) =>
        ({ none: state !== 'erased', all: true, open: state === 'pending', failed })[filter.state ?? 'none'] ??
        state === filter.state;
      const wanted = rows.filter(
        (row) =>
          row.file_id === (filter.fileId ?? row.file_id) &&
          row.destination === (filter.destination ?? row.destination) &&
          row.origin === (filter.origin ?? row.origin) &&
          row.input_at >= (from ?? 0) &&
          row.input_at < (to ?? Infinity) &&
          inState(row),
      );
      const iso = (at?: number) => at && new Date(at).toISOString();
      expect(await walk({ ...filter, from: iso(from), to: iso(to) }, 120)).toEqual(
        wanted.slice(0, 120).map((row) => row.seq),
      );
    }),
    { seed: 8, numRuns: 60 },
  );
});

test('a long period finds an upload that began before it', async () => {
  const from = services.time.now - 30_000 * GAP;
  const wanted = rows.filter(
    (row) => row.input_at >= from && row.file_id === 'F3' && row.destination === 'B0' && row.state !== 'erased',
  );
  expect(wanted.at(-1)!.seq).toBeLessThan(ENTRIES - 30_000);
  expect(await walk({ fileId: 'F3', destination: 'B0', from: new Date(from).toISOString() }, Infinity)).toEqual(
    wanted.map((row) => row.seq),
  );
});

test('one page looks only so far, and says where to go on', async () => {
  expect(await search({ kind: 'report' })).toEqual({ items: [], next: ENTRIES - 20_000 });
  expect(await search({ fileId: 'RARE' })).toMatchObject({ items: [{ id: 'E3' }], next: null });
});

test('the dashboard says where its sums begin, and an old failure still shows', async () => {
  const { since, counts, night, hours } = await services.app.get(DashboardService).read();
  expect(since).toBe('2026-12-31T09:00:00.000Z');
  expect(counts).toMatchObject({ failed: 1, undelivered: 54, queued: 1000 });
  expect(Date.parse(night.from)).toBe(services.time.now - 9999);
  expect(night.subscribers.reduce((sum, row) => sum + row.delivered, 0)).toBe(10_000);
  // Only the hour that has just begun is whole among the 10,000 requests.
  expect(hours).toEqual([{ at: '2027-01-01T00:00:00.000Z', inputs: 1, outputs: 0, failures: 0 }]);
});

test('a queue is counted up to a limit, and paged in running order', async () => {
  const queues = services.app.get(QueuesService);
  expect((await queues.list()).subscribers.map(({ queued }) => queued)).toEqual(Array(20).fill(1000));
  const found = [];
  for (let after: string | null | undefined; after !== null;) {
    const page = await queues.line({ subscriber: 'B7', after, limit: 450 });
    found.push(...page.items.map(({ id }) => ({ id })));
    after = page.next;
  }
  expect(found).toEqual(
    await sql(`SELECT id FROM requests WHERE queue = 'S:B7' AND state = 'queued' ORDER BY rank, position`),
  );
  expect(found).toHaveLength(1200);
});

test("a day is the host's, from its midnight to the next", () => {
  const day = (text: string, zone: string) =>
    [startOf, endOf].map((edge) => new Date(edge(text, zone)!).toISOString().slice(0, 13));
  expect(day('2027-04-01', 'Asia/Tokyo')).toEqual(['2027-03-31T15', '2027-04-01T15']);
  expect(day('2027-03-14', 'America/New_York')).toEqual(['2027-03-14T05', '2027-03-15T04']);
  expect(day('0002-04-01', 'Asia/Tokyo')[0]).toBe('0002-04-01T00');
  expect(day('9999-12-31', 'Asia/Tokyo')[1]).toBe('9999-12-31T00');
});
