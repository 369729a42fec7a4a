import { Injectable } from '@nestjs/common';
import { Subscriber } from '../directory/directory.entity.js';
import { getSubscriber, getTerminal } from '../directory/lookup.js';
import { Database, query, type Tx } from '../platform/database/database.js';
import { QueueViews } from '../queue/queue-views.service.js';
import { printerQueue, subscriberQueue, terminalQueue } from '../queue/request.entity.js';
import { sharedQueuesOf } from '../queue/routing.js';
import { MOST_COUNTED } from './limits.js';
import type { LineQuery, Queues } from './queues.schema.js';
import { RequestSearches } from './request-search.service.js';
import type { Page, RequestRow } from './search.schema.js';

const DEPTHS = `
  SELECT q.queue, (SELECT count(*) FROM (
    SELECT 1 AS one FROM requests r WHERE r.queue = q.queue AND r.state = 'queued' LIMIT ${MOST_COUNTED}) counted) AS depth
  FROM (SELECT 'T:' || id AS queue FROM terminals UNION ALL SELECT 'S:' || code FROM subscribers
    UNION ALL SELECT 'P:' || code FROM subscribers) q`;

const LINE = `
  SELECT id, rank, position FROM requests
  WHERE queue = :queue AND state = 'queued' AND (rank, position) > (:rank, :position)
  ORDER BY rank, position LIMIT :limit`;

const queuesOf = (subscriber: string): string[] => [subscriberQueue(subscriber), printerQueue(subscriber)];

interface Place {
  id: number;
  rank: number;
  position: number;
}

/** The queues, and the requests in each in the order in which they will run. */
@Injectable()
export class QueuesService {
  constructor(
    private readonly database: Database,
    private readonly views: QueueViews,
    private readonly requests: RequestSearches,
  ) {}

  list(): Promise<Queues> {
    return this.database.transaction(async (tx) => {
      const depths = await query<{ queue: string; depth: number }>(tx, DEPTHS);
      const depthOf = new Map(depths.map(({ queue, depth }) => [queue, depth]));
      const subscribers = await tx.find(Subscriber, { order: { code: 'ASC' } });
      return {
        terminals: await this.views.terminalViews(tx, depthOf),
        subscribers: subscribers
          .map(({ code, name }) => ({
            code,
            name,
            queued: queuesOf(code).reduce((sum, queue) => sum + (depthOf.get(queue) ?? 0), 0),
          }))
          .filter(({ queued }) => queued > 0),
      };
    });
  }

  line({ after = '-1_0', limit, ...owner }: LineQuery): Promise<Page<RequestRow, string>> {
    const [rank, position] = after.split('_').map(Number);
    return this.database.transaction(async (tx) => {
      const places: Place[] = [];
      for (const queue of await this.servedBy(tx, owner))
        places.push(...(await query<Place>(tx, LINE, { queue, rank, position, limit: limit + 1 })));
      const page = places.sort((a, b) => a.rank - b.rank || a.position - b.position).slice(0, limit);
      const last = places.length > limit ? page.at(-1) : undefined;
      return {
        items: await this.requests.rows(
          tx,
          page.map(({ id }) => id),
        ),
        next: last ? `${last.rank}_${last.position}` : null,
      };
    });
  }

  private async servedBy(
    tx: Tx,
    { terminal, subscriber }: Pick<LineQuery, 'terminal' | 'subscriber'>,
  ): Promise<string[]> {
    if (!terminal) return queuesOf((await getSubscriber(tx, subscriber!)).code);
    const { definition } = await getTerminal(tx, terminal);
    return [
      terminalQueue(terminal),
      ...(definition.servesSubscriberQueues === false ? [] : sharedQueuesOf(definition)),
    ];
  }
}
