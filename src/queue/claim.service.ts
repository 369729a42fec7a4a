import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { findCatalogRow, withCatalog } from '../directory/catalog.js';
import type { Terminal } from '../directory/directory.entity.js';
import { getTerminal } from '../directory/lookup.js';
import type { TransferParams } from '../directory/transfer-params.schema.js';
import { Clock } from '../platform/clock.js';
import { Cluster } from '../platform/cluster.js';
import { by, Database, isPostgres, query, type Tx } from '../platform/database/database.js';
import { isBound, serverOf } from './journal.js';
import { awaiting, removableDrive } from './media.js';
import { findObstacle } from './obstacles.js';
import { awaitingPrinter, needsPaperCheck } from './printing/print-waits.js';
import { Attempt, TransferRequest } from './request.entity.js';
import { RequestsService } from './requests.service.js';

export interface Claim {
  request: TransferRequest;
  terminal: Terminal;
  params: TransferParams;
}

const FREE = `
  t.connectable AND NOT t.held AND coalesce(t.agent_node, :node) = :node
  AND NOT EXISTS (SELECT 1 FROM requests busy WHERE busy.terminal = t.id AND busy.state = 'running')
  AND NOT EXISTS (SELECT 1 FROM requests medium WHERE medium.terminal = t.id AND medium.awaits IS NOT NULL)`;

/** The rows of `terminals`, each with the name of every `queue` that it serves. */
export const servedQueues = (terminals: string): string => `
  SELECT t.*, 'T:' || t.id AS queue FROM ${terminals} t
  UNION ALL
  SELECT t.*, CASE WHEN t.prints THEN 'P:' ELSE 'S:' END || m.subscriber
  FROM ${terminals} t JOIN memberships m ON m.terminal = t.id AND m.serves_queue`;

/** A request whose outcome is uncertain comes first, and its terminal runs nothing else until it is settled. */
const NEXT_UNCERTAIN = `
  SELECT r.id, t.id AS terminal FROM terminals t
  JOIN requests r ON r.id = (
    SELECT min(q.id) FROM requests q WHERE q.terminal = t.id AND q.state = 'queued' AND q.committed)
  WHERE r.not_before <= :now AND ${FREE} LIMIT 1`;

/** The best among the heads of the queues that free terminals serve. A terminal that last failed is asked last. */
const NEXT_IN_LINE = `
  WITH free AS (
    SELECT t.id, t.position, t.last_failure_at, t.prints FROM terminals t WHERE ${FREE}
    AND NOT EXISTS (SELECT 1 FROM requests q ${by('requests_committed')} WHERE q.terminal = t.id AND q.state = 'queued' AND q.committed)
  ), served AS (${servedQueues('free')})
  SELECT r.id, served.id AS terminal FROM served
  JOIN requests r ON r.id = (
    SELECT q.id FROM requests q ${by('requests_queued')}
    WHERE q.queue = served.queue AND q.state = 'queued' AND q.not_before <= :now
      AND (q.order_seq IS NULL OR NOT EXISTS (
        SELECT 1 FROM requests earlier
        WHERE earlier.file_id = q.file_id AND earlier.destination = q.destination
          AND earlier.order_seq IS NOT NULL AND earlier.ended_at IS NULL AND earlier.order_seq < q.order_seq))
    ORDER BY q.rank, q.position LIMIT 1)
  ORDER BY r.rank, r.position, coalesce(served.last_failure_at, 0), served.position LIMIT 1`;

const NEXT_DUE = `SELECT min(not_before) AS due FROM requests WHERE state = 'queued' AND not_before > :now`;

@Injectable()
export class ClaimService {
  constructor(
    private readonly database: Database,
    private readonly requests: RequestsService,
    private readonly cluster: Cluster,
    private readonly clock: Clock,
  ) {}

  /** Starts the next request that can run, or tells when a pause between retries ends. */
  claim(): Promise<Claim | { nextDue: number | undefined }> {
    return this.database.transaction(async (tx) => {
      const now = this.clock.now();
      for (;;) {
        type Row = { id: number; terminal: string };
        const first = async (sql: string): Promise<Row | undefined> =>
          (
            await query<Row>(tx, isPostgres(tx) ? `${sql} FOR UPDATE OF r SKIP LOCKED` : sql, {
              now,
              node: this.cluster.node,
            })
          )[0];
        const next = (await first(NEXT_UNCERTAIN)) ?? (await first(NEXT_IN_LINE));
        if (!next) break;
        const claim = await this.start(tx, await this.requests.get(tx, next.id), await getTerminal(tx, next.terminal));
        if (claim) return claim;
      }
      const [next] = await query<{ due: number | null }>(tx, NEXT_DUE, { now });
      return { nextDue: next?.due ?? undefined };
    });
  }

  /** Queues the waiting requests whose obstacle has gone. */
  async reviewWaiting(): Promise<void> {
    await this.database.transaction(async (tx) => {
      for (const request of await tx.findBy(TransferRequest, { state: 'waiting', awaits: IsNull() })) {
        if (await findObstacle(tx, request, await getTerminal(tx, request.terminal!), request.resolved!)) continue;
        await this.requests.update(tx, request, { state: 'queued', error: null });
      }
    });
  }

  /** Begins an attempt on this node. */
  async begin(tx: Tx, request: TransferRequest, fields: Partial<TransferRequest>): Promise<void> {
    const number = request.attempts + 1;
    await this.requests.update(tx, request, { ...fields, state: 'running', node: this.cluster.node, attempts: number });
    await tx.insert(Attempt, {
      requestId: request.id,
      number,
      terminal: request.terminal!,
      startedAt: this.clock.now(),
    });
  }

  private async start(tx: Tx, request: TransferRequest, terminal: Terminal): Promise<Claim | undefined> {
    const bound = isBound(request.journal);
    const params =
      bound && (request.direction === 'deliver' || request.journal?.gathered)
        ? request.resolved!
        : withCatalog(request.given, request.print ? undefined : await findCatalogRow(tx, request, terminal));
    const obstacle = bound ? undefined : await findObstacle(tx, request, terminal, params);
    if (obstacle) {
      await this.requests.update(tx, request, {
        state: 'waiting',
        terminal: terminal.id,
        resolved: params,
        error: obstacle,
      });
      return undefined;
    }
    const elsewhere = request.journal?.terminal !== terminal.id;
    if (elsewhere) await this.requests.dropPartialWork(tx, request.journal);
    let journal = elsewhere ? { terminal: terminal.id } : request.journal!;
    const server = serverOf(terminal.definition.connection!);
    if (journal.server !== server && !request.committed) journal = { ...journal, server, partial: undefined };
    if (request.print && needsPaperCheck(terminal, request.print, journal)) {
      await this.requests.update(tx, request, {
        ...awaitingPrinter(request, terminal.id, 'paper'),
        resolved: params,
        journal,
      });
      return undefined;
    }
    const drive = bound || journal.mounted ? undefined : await removableDrive(tx, terminal, params);
    if (drive) {
      const waits = awaiting(
        request.id,
        terminal.id,
        'medium',
        `Put the medium into drive ${drive} of ${terminal.id}.`,
      );
      await this.requests.update(tx, request, { ...waits, resolved: params, journal });
      return undefined;
    }
    await this.begin(tx, request, { terminal: terminal.id, resolved: params, journal });
    return { request, terminal, params };
  }
}
