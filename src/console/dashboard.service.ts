import { Injectable } from '@nestjs/common';
import { addDays } from '../formats/calendar/day.js';
import { dayAt, instantsOn } from '../formats/calendar/wall-clock.js';
import { Clock, isoTime, MINUTE } from '../platform/clock.js';
import { Database, query, type Tx } from '../platform/database/database.js';
import { Settings } from '../platform/settings.js';
import type { RequestState } from '../queue/request-states.js';
import type { Dashboard } from './dashboard.schema.js';
import { MOST_COUNTED } from './limits.js';
import { countUpTo } from './scan.js';

const HOUR = 60 * MINUTE;
const EVENING_SECOND = 18 * 3600;
/** The figures add up only this many of the latest rows, and say where they begin. */
const REQUESTS_ADDED = 10_000;
const EVENTS_ADDED = 50_000;

const ENDED = `(
  SELECT subscriber, direction, state, bytes, ended_at FROM requests
  WHERE ended_at IS NOT NULL AND ended_at >= :since ORDER BY ended_at DESC LIMIT ${REQUESTS_ADDED}) ended`;
const count = (condition: string): string => `count(*) FILTER (WHERE ${condition})`;

const OPEN = ['queued', 'waiting', 'running', 'in-doubt'].map(
  (state) => `SELECT * FROM (
    SELECT subscriber, direction, state, bytes, ended_at FROM requests
    WHERE state = '${state}' ORDER BY id DESC LIMIT ${MOST_COUNTED}) unfinished`,
);

const BY_SUBSCRIBER = `
  SELECT totals.*, s.name FROM (
    SELECT subscriber AS code, ${count(`state = 'done' AND direction = 'deliver'`)} AS delivered,
      ${count(`state = 'done' AND direction = 'collect'`)} AS collected,
      ${count(`state = 'failed'`)} AS failed, ${count(`state = 'cancelled'`)} AS cancelled,
      ${count('ended_at IS NULL')} AS unfinished,
      CAST(sum(CASE WHEN state = 'done' THEN bytes ELSE 0 END) AS bigint) AS bytes,
      min(ended_at) AS earliest, max(ended_at) AS latest
    FROM (SELECT * FROM ${ENDED} UNION ALL ${OPEN.join(' UNION ALL ')}) night GROUP BY subscriber) totals
  LEFT JOIN subscribers s ON s.code = totals.code ORDER BY failed DESC, unfinished DESC, totals.code`;

const FAILURES_BY_HOUR = `
  SELECT ended_at / ${HOUR} AS slot, count(*) AS total, ${count(`state = 'failed'`)} AS failures FROM ${ENDED} GROUP BY 1`;

/** Entries' events rather than requests, so that transfers which terminals start are counted too. */
const EVENTS_BY_HOUR = `
  SELECT at / ${HOUR} AS slot, count(*) AS total, ${count(`event IN ('stored', 'held')`)} AS inputs,
    ${count(`event IN ('output', 'output-and-erased')`)} AS outputs
  FROM (SELECT at, event FROM entry_events ORDER BY id DESC LIMIT ${EVENTS_ADDED}) latest
  WHERE at >= :since GROUP BY 1`;

type Totals = Omit<Dashboard['night']['subscribers'][number], 'lastAt' | 'open'> & {
  unfinished: number;
  earliest: number | null;
  latest: number | null;
};
type Slot = { slot: number; total: number; inputs?: number; outputs?: number; failures?: number };

/** Where a limit has cut the rows off, their oldest hour is not whole. */
function firstWholeSlot(slots: Slot[], limit: number): number {
  const cut = slots.reduce((sum, { total }) => sum + total, 0) >= limit;
  return cut ? Math.min(...slots.map(({ slot }) => slot)) + 1 : 0;
}

@Injectable()
export class DashboardService {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  async read(): Promise<Dashboard> {
    const now = this.clock.now();
    const { timeZone } = this.settings;
    const since = instantsOn(addDays(dayAt(now, timeZone), -1), [EVENING_SECOND], timeZone)[0]!;
    // Separate transactions, so that transfers go on in between.
    const counts = await this.database.transaction((tx) => this.counts(tx));
    const totals = await this.database.transaction((tx) => query<Totals>(tx, BY_SUBSCRIBER, { since }));
    const hours = await this.database.transaction((tx) => this.hours(tx, now));

    const sum = (field: 'delivered' | 'collected' | 'failed' | 'cancelled'): number =>
      totals.reduce((total, row) => total + row[field], 0);
    const cut = sum('delivered') + sum('collected') + sum('failed') + sum('cancelled') >= REQUESTS_ADDED;
    const failed = await this.database.transaction((tx) => this.failures(tx, since));
    return {
      since: isoTime(since),
      counts: { failed, ...counts },
      night: {
        from: isoTime(cut ? Math.min(...totals.map((row) => row.earliest ?? now)) : since),
        subscribers: totals.map(
          ({ code, name, delivered, collected, failed, cancelled, unfinished, bytes, latest }) => ({
            ...{ code, name, delivered, collected, failed, cancelled, bytes },
            open: unfinished,
            lastAt: isoTime(latest),
          }),
        ),
      },
      hours,
    };
  }

  /** Not from the totals: a failure must show however many successes came after it. */
  private failures(tx: Tx, since: number): Promise<number> {
    const latest = `SELECT ended_at FROM requests WHERE state = 'failed' ORDER BY id DESC LIMIT ${REQUESTS_ADDED}`;
    return countUpTo(tx, MOST_COUNTED, `(${latest}) failed WHERE ended_at >= :since`, { since });
  }

  private async counts(tx: Tx): Promise<Omit<Dashboard['counts'], 'failed'>> {
    const requests = (state: RequestState): Promise<number> =>
      countUpTo(tx, MOST_COUNTED, 'requests WHERE state = :state', { state });
    return {
      undelivered: await countUpTo(tx, MOST_COUNTED, 'entries WHERE delivery_failed'),
      inDoubt: await requests('in-doubt'),
      waiting: await requests('waiting'),
      running: await requests('running'),
      queued: await requests('queued'),
    };
  }

  private async hours(tx: Tx, now: number): Promise<Dashboard['hours']> {
    const last = Math.floor(now / HOUR);
    const since = (last - 23) * HOUR;
    const events = await query<Slot>(tx, EVENTS_BY_HOUR, { since });
    const requests = await query<Slot>(tx, FAILURES_BY_HOUR, { since });
    const first = Math.max(last - 23, firstWholeSlot(events, EVENTS_ADDED), firstWholeSlot(requests, REQUESTS_ADDED));
    return Array.from({ length: Math.max(0, last - first + 1) }, (_, index) => {
      const isIt = ({ slot }: Slot): boolean => slot === first + index;
      const { inputs = 0, outputs = 0 } = events.find(isIt) ?? {};
      return { at: isoTime((first + index) * HOUR), inputs, outputs, failures: requests.find(isIt)?.failures ?? 0 };
    });
  }
}
