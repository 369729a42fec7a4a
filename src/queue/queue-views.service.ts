import { setTimeout } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { In, Raw } from 'typeorm';
import { Terminal } from '../directory/directory.entity.js';
import { isOnline } from '../directory/lookup.js';
import { Clock, isoTime } from '../platform/clock.js';
import { by, Database, query, type Tx } from '../platform/database/database.js';
import { defined } from '../platform/objects.js';
import { Shutdown } from '../platform/shutdown.js';
import { Activities } from './activity.service.js';
import { printView } from './printing/print-job.js';
import { isSettled } from './request-states.js';
import { Attempt, RequestEntry, terminalQueue, TransferRequest } from './request.entity.js';
import type { RequestDetail, RequestQuery, RequestView, TerminalView, Watch } from './request.schema.js';
import { RequestsService } from './requests.service.js';
import { sharedQueuesOf } from './routing.js';

const MANY_OPEN = 16;
const GATHER_MS = 50;

/** Requests and terminals as callers see them. */
@Injectable()
export class QueueViews {
  constructor(
    private readonly database: Database,
    private readonly requests: RequestsService,
    private readonly activities: Activities,
    private readonly shutdown: Shutdown,
    private readonly clock: Clock,
  ) {}

  list({ after, limit, ...filter }: RequestQuery): Promise<RequestView[]> {
    // `> 0` names the partial index of a terminal's requests.
    const where = { ...defined(filter), id: Raw((id) => `${id} > :after AND ${id} > 0`, { after }) };
    return this.database.transaction(async (tx) =>
      this.views(tx, await tx.find(TransferRequest, { where, order: { id: 'ASC' }, take: limit })),
    );
  }

  detail(id: number): Promise<RequestDetail> {
    return this.database.transaction(async (tx) => {
      const request = await this.requests.get(tx, id);
      const [view] = await this.views(tx, [request]);
      const attempts = await tx.find(Attempt, { where: { requestId: id }, order: { number: 'ASC' } });
      const history = attempts.map(({ number, terminal, startedAt, endedAt, outcome, cause }) => ({
        ...{ number, terminal, startedAt: isoTime(startedAt), endedAt: isoTime(endedAt), outcome, cause },
      }));
      return { ...view!, params: request.resolved ?? request.given, history };
    });
  }

  /** Answers when all of the requests are settled, or the time is up. */
  async watch({ ids, seconds }: Watch): Promise<RequestView[]> {
    const open = new Set(ids);
    let stale = new Set(ids);
    const read = async (): Promise<void> => {
      const where = { id: In([...stale]) };
      stale = new Set();
      const rows = await this.database.transaction((tx) =>
        tx.find(TransferRequest, { select: { id: true, state: true }, where }),
      );
      for (const row of rows) if (isSettled(row.state)) open.delete(row.id);
      // The answer is not near, so let changes gather.
      if (open.size > MANY_OPEN) await setTimeout(GATHER_MS);
    };
    await this.requests.changed.watch(read, {
      final: () => open.size === 0,
      wakes: (id) => open.has(id) && stale.add(id).size > 0,
      ms: seconds * 1000,
      stop: this.shutdown.signal,
    });
    return this.database.transaction(async (tx) => {
      const rows = await tx.find(TransferRequest, { where: { id: In(ids) }, order: { id: 'ASC' } });
      const unknown =
        rows.length < new Set(ids).size ? ids.find((id) => !rows.some((row) => row.id === id)) : undefined;
      if (unknown !== undefined) await this.requests.get(tx, unknown);
      return this.views(tx, rows);
    });
  }

  terminals(): Promise<TerminalView[]> {
    return this.database.transaction(async (tx) => {
      const depths = await query<{ queue: string; depth: number }>(
        tx,
        `SELECT queue, count(*) AS depth FROM requests ${by('requests_queued')} WHERE state = 'queued' GROUP BY queue`,
      );
      return this.terminalViews(tx, new Map(depths.map((row) => [row.queue, row.depth])));
    });
  }

  /** `depthOf`: the queued requests of each queue. */
  async terminalViews(tx: Tx, depthOf: Map<string, number>): Promise<TerminalView[]> {
    const running = await tx.findBy(TransferRequest, { state: 'running' });
    // Written so, it takes the partial index on SQLite.
    const awaiting = await tx.findBy(TransferRequest, { awaits: Raw((column) => `${column} IS NOT NULL`) });
    return (await tx.find(Terminal, { order: { position: 'ASC' } })).map((terminal) => {
      const { id, held, definition } = terminal;
      const request = running.find((row) => row.terminal === id)?.id;
      const waiting = awaiting.find((row) => row.terminal === id);
      const resting = waiting ? (`awaiting-${waiting.awaits!}` as const) : isOnline(terminal) ? 'idle' : 'unused';
      const status = request === undefined ? resting : (this.activities.progressOf(request)?.phase ?? 'preparing');
      return {
        ...{
          id,
          name: definition.name ?? null,
          subscriber: definition.subscriber,
          protocol: definition.connection?.protocol ?? null,
        },
        printer: definition.printer ? { language: definition.printer.language, paperType: terminal.paperType } : null,
        status: terminal.prints && status === 'delivering' ? 'printing' : status,
        ...{
          held,
          request: request ?? waiting?.id ?? null,
          queued: [
            terminalQueue(id),
            ...(definition.servesSubscriberQueues === false ? [] : sharedQueuesOf(definition)),
          ].reduce((sum, queue) => sum + (depthOf.get(queue) ?? 0), 0),
          unreachableAt: isoTime(terminal.lastFailureAt),
        },
      };
    });
  }

  async views(tx: Tx, requests: TransferRequest[]): Promise<RequestView[]> {
    const entries = new Map<number, string[]>(requests.map(({ id }) => [id, []]));
    for (const link of await tx.find(RequestEntry, {
      where: { requestId: In([...entries.keys()]) },
      order: { id: 'ASC' },
    })) {
      entries.get(link.requestId)!.push(link.entryId);
    }
    return requests.map((request) => {
      const { id, direction, terminal, fileId, destination, origin, priority, state, attempts, error, notes, records } =
        request;
      return {
        ...{ id, direction, terminal, fileId, destination, origin, priority, state, attempts, error, notes, records },
        bytes: (state === 'running' ? this.activities.progressOf(id)?.bytes : undefined) ?? request.bytes,
        awaits: request.awaits,
        print: request.print && printView(request.print),
        remotePath: request.journal?.data?.path ?? null,
        entries: entries.get(id)!,
        issuedBy: request.issuedBy,
        issuedAt: isoTime(request.issuedAt),
        retryAt: state === 'queued' && request.notBefore > this.clock.now() ? isoTime(request.notBefore) : null,
        endedAt: isoTime(request.endedAt),
        cursor: id,
      };
    });
  }
}
