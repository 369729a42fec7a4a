import { Injectable } from '@nestjs/common';
import { type HappeningEvent, MAX_NAMED_ENTRIES } from '../entries/happenings.entity.js';
import { Happenings } from '../entries/happenings.service.js';
import { Clock } from '../platform/clock.js';
import { Cluster } from '../platform/cluster.js';
import { nextCount } from '../platform/database/counters.js';
import { Database, query, type Tx } from '../platform/database/database.js';
import { UsageError, ZashikiError } from '../platform/errors.js';
import type { Signal } from '../platform/signal.js';
import { isCommitted, type Journal, temporaryFiles } from './journal.js';
import { checkTransition, hasEnded } from './request-states.js';
import { Leftover, TransferRequest } from './request.entity.js';

function eventOf({ state, direction }: TransferRequest): HappeningEvent | undefined {
  if (state === 'waiting' || state === 'in-doubt') return state;
  if (state === 'failed') return direction === 'collect' ? 'input.failure' : 'output.failure';
  // A collection's entries each report their own arrival.
  return state === 'done' && direction !== 'collect' ? 'output.success' : undefined;
}

/** The only code that writes a request's row. */
@Injectable()
export class RequestsService {
  /** Carries the ID of a request that was issued, has stopped running, or has changed its place. */
  readonly changed: Signal<number>;

  constructor(
    private readonly database: Database,
    private readonly happenings: Happenings,
    private readonly clock: Clock,
    cluster: Cluster,
  ) {
    this.changed = cluster.signal('requests');
  }

  async get(tx: Tx, id: number): Promise<TransferRequest> {
    const request = await tx.findOneBy(TransferRequest, { id });
    if (!request) throw new UsageError(`There is no request ${id}. List requests with zashiki requests.`);
    return request;
  }

  async isCancelling(tx: Tx, id: number): Promise<boolean> {
    return (await query(tx, 'SELECT 1 FROM requests WHERE id = :id AND cancelling', { id })).length > 0;
  }

  async insert(tx: Tx, fields: Omit<TransferRequest, 'id'>): Promise<TransferRequest> {
    const { identifiers } = await tx.insert(TransferRequest, { ...fields });
    const id = Number(identifiers[0]!.id);
    this.database.afterCommit(tx, () => this.changed.emit(id));
    return { ...fields, id };
  }

  /** Changes the row, and `request` in place. */
  async update(tx: Tx, request: TransferRequest, fields: Partial<TransferRequest>): Promise<void> {
    const changes = { ...fields };
    if (fields.state) {
      checkTransition(request, fields.state);
      changes.endedAt = hasEnded(fields.state) ? this.clock.now() : null;
      changes.cancelling = false;
      changes.awaits ??= null;
    }
    if (fields.journal !== undefined) changes.committed = isCommitted(fields.journal);
    const { affected } = await tx.update(TransferRequest, { id: request.id, state: request.state }, changes);
    if (affected !== 1)
      throw new ZashikiError('conflict', `Request ${request.id} was changed by someone else. Try again.`);
    Object.assign(request, changes);
    if (fields.state) await this.report(tx, request);
    if (request.state !== 'running' && (fields.state ?? fields.rank ?? fields.queue) !== undefined)
      this.database.afterCommit(tx, () => this.changed.emit(request.id));
  }

  /** Gives up the partial work in a journal, and returns what must still be remembered. */
  async dropPartialWork(tx: Tx, journal: Journal | null): Promise<Journal | null> {
    if (!journal) return null;
    const { terminal, server, delivered, collected, volumes, carried, sourceFolder } = journal;
    for (const path of temporaryFiles(journal)) await this.leaveBehind(tx, terminal, path);
    if (delivered) return { terminal, server, delivered, carried, data: journal.data };
    return (collected ?? volumes) ? { terminal, server, collected, volumes, sourceFolder } : null;
  }

  /** The fields that put a request at the head of its queue. */
  async atFront(tx: Tx): Promise<Pick<TransferRequest, 'rank' | 'position' | 'notBefore'>> {
    return { rank: 0, position: -(await nextCount(tx, 'position', 1)), notBefore: 0 };
  }

  async leaveBehind(tx: Tx, terminal: string, path: string): Promise<void> {
    await tx.createQueryBuilder().insert().into(Leftover).values({ terminal, path }).orIgnore().execute();
  }

  private async report(tx: Tx, request: TransferRequest): Promise<void> {
    const event = eventOf(request);
    if (!event || (event === 'output.success' && !(await this.happenings.areWatched(tx)))) return;
    const { id, fileId, destination, subscriber, terminal, records, bytes } = request;
    const entries = await query<{ id: string; origin: string | null }>(
      tx,
      `SELECT r.entry_id AS id, e.origin FROM request_entries r LEFT JOIN entries e ON e.id = r.entry_id
       WHERE r.request_id = :id ORDER BY r.id`,
      { id },
    );
    const origins = new Set(entries.map((entry) => entry.origin));
    const subject = {
      ...{ fileId, destination, subscriber, terminal, records, bytes, request: id, actor: request.issuedBy },
      origin: request.origin ?? (origins.size === 1 ? entries[0]!.origin : null),
      entries: entries.slice(0, MAX_NAMED_ENTRIES).map((entry) => entry.id),
      remotePath: request.journal?.data?.path,
      cause: request.error ?? undefined,
    };
    await this.happenings.record(tx, event, subject, request.state === 'done' && request.journal?.restored);
  }
}
