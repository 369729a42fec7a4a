import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { findCatalogRow, withCatalog } from '../directory/catalog.js';
import type { Terminal } from '../directory/directory.entity.js';
import { findDeviceFolders } from '../directory/drives.js';
import { getTerminal } from '../directory/lookup.js';
import type { TransferParams } from '../directory/transfer-params.schema.js';
import type { Entry } from '../entries/entry.entity.js';
import { OutputsService } from '../entries/outputs.service.js';
import { Clock } from '../platform/clock.js';
import { by, query, type Tx } from '../platform/database/database.js';
import { upTo } from '../platform/objects.js';
import { ClaimService, servedQueues } from './claim.service.js';
import type { Placement } from './journal.js';
import { findObstacle, remotePathOf } from './obstacles.js';
import { holderOf, terminalQueue, TransferRequest } from './request.entity.js';
import { RequestsService } from './requests.service.js';
import type { Failure } from './retry.js';
import { SettleService } from './settle.service.js';

const MAX_FOLLOWERS = 128;
export const MAX_FOLLOWER_BYTES = 64 * 1024;
const MAX_TOTAL_BYTES = 1024 * 1024;

/** A small, plain delivery that the running request of its terminal carries out after its own. */
export interface Follower {
  request: TransferRequest;
  params: TransferParams;
  entries: Entry[];
  /** As stored. */
  bytes: number;
  /** May hold a run of `?`. */
  path: string;
}

interface InLine {
  id: number;
  position: number;
  /** 1 if it has never run, and has no order to keep. */
  fresh: number;
}

const BEHIND = `
  SELECT id, position,
    CASE WHEN rank = :rank AND attempts = 0 AND journal IS NULL AND order_seq IS NULL THEN 1 ELSE 0 END AS fresh
  FROM requests ${by('requests_queued')}
  WHERE queue = :queue AND state = 'queued' AND not_before <= :now ORDER BY rank, position LIMIT ${MAX_FOLLOWERS}`;

/** The terminal may go on, has nothing to settle first, and shares the queue with no other. */
const MAY_GO_ON = `
  SELECT 1 FROM terminals t WHERE t.id = :terminal AND NOT t.held
  AND NOT EXISTS (SELECT 1 FROM requests q ${by('requests_committed')} WHERE q.terminal = t.id AND q.state = 'queued' AND q.committed)
  AND (:queue = 'T:' || t.id OR t.id = (
    SELECT CASE WHEN count(*) = 1 THEN min(m.terminal) END FROM memberships m JOIN terminals o ON o.id = m.terminal
    WHERE m.subscriber = :subscriber AND m.serves_queue AND NOT o.prints))`;

/** The best that the terminal's other queues have. */
const BEST_RIVAL = `
  WITH served AS (${servedQueues('(SELECT id, prints FROM terminals WHERE id = :terminal)')})
  SELECT r.rank, r.position FROM served JOIN requests r ON r.id = (
    SELECT q.id FROM requests q ${by('requests_queued')}
    WHERE q.queue = served.queue AND q.state = 'queued' AND q.not_before <= :now ORDER BY q.rank, q.position LIMIT 1)
  WHERE served.queue <> :queue ORDER BY r.rank, r.position LIMIT 1`;

/**
 * The rows of followers. They stay `queued` until their outcome is recorded, so a terminal still has one running
 * request, and a break leaves each of them either untouched or with the journal of any interrupted delivery.
 */
@Injectable()
export class Followers {
  constructor(
    private readonly requests: RequestsService,
    private readonly claims: ClaimService,
    private readonly settle: SettleService,
    private readonly outputs: OutputsService,
    private readonly clock: Clock,
  ) {}

  /** The requests that the terminal would claim next, up to the first that needs a run of its own. */
  async of(tx: Tx, leader: TransferRequest, terminal: Terminal): Promise<Follower[]> {
    const line = await this.line(tx, leader, terminal);
    if (line.length === 0) return [];
    const where = { id: In(line.map(({ id }) => id)) };
    const followers: Follower[] = [];
    const paths = new Set([leader.journal!.data!.path.toUpperCase()]);
    let bytes = 0;
    for (const request of await tx.find(TransferRequest, { where, order: { id: 'ASC' } })) {
      const follower = await this.asFollower(tx, request, terminal);
      // A later file of the same name would bury the evidence about an earlier one.
      if (!follower || paths.has(follower.path.toUpperCase())) break;
      if (follower.bytes > MAX_FOLLOWER_BYTES || (bytes += follower.bytes) > MAX_TOTAL_BYTES) break;
      if (!follower.path.includes('?')) paths.add(follower.path.toUpperCase());
      followers.push(follower);
    }
    return followers;
  }

  /** Those that are still next: an operator or a more urgent request may have come in between. */
  async stillNext<T extends Follower>(
    tx: Tx,
    leader: TransferRequest,
    terminal: Terminal,
    followers: T[],
  ): Promise<T[]> {
    const line = await this.line(tx, leader, terminal);
    return upTo(followers, ({ request }, at) => line[at]?.id !== request.id || line[at].position !== request.position);
  }

  /** Records the intent to publish, which binds it to the leader's terminal. Returns the request as it is now. */
  async intend(tx: Tx, leader: TransferRequest, follower: Follower, data: Placement): Promise<TransferRequest> {
    const { terminal, server } = leader.journal!;
    const request = { ...follower.request };
    await this.requests.update(tx, request, {
      ...{ terminal, queue: terminalQueue(terminal), resolved: follower.params },
      journal: { terminal, server, data },
    });
    return request;
  }

  /** Records an attempt that has ended, well unless there is a `failure`. The leader must have ended. */
  async conclude(tx: Tx, intended: TransferRequest, failure?: Failure): Promise<TransferRequest> {
    const request = { ...intended };
    await this.claims.begin(tx, request, {});
    if (failure) await this.settle.fail(tx, request, failure);
    else {
      await this.settle.delivered(tx, request);
      await this.settle.succeed(tx, request);
    }
    return request;
  }

  /** Records a failed attempt of one that never came to an intent, unless something else has become of it. */
  async fail(tx: Tx, leader: TransferRequest, follower: Follower, failure: Failure): Promise<TransferRequest[]> {
    const request = await tx.findOneBy(TransferRequest, { id: follower.request.id, state: 'queued', attempts: 0 });
    if (request?.queue !== leader.queue) return [];
    const { terminal, server } = leader.journal!;
    await this.claims.begin(tx, request, { terminal, resolved: follower.params, journal: { terminal, server } });
    await this.settle.fail(tx, request, failure);
    return [request];
  }

  /** It was certainly not published, and is in line as before. */
  async withdraw(tx: Tx, intended: TransferRequest, { request: { terminal, queue } }: Follower): Promise<void> {
    const journal = await this.requests.dropPartialWork(tx, intended.journal);
    await this.requests.update(tx, { ...intended }, { terminal, queue, journal, resolved: null });
  }

  /** After a break, uncertain requests are settled in the order of their IDs, so the line ends where those fall. */
  private async line(
    tx: Tx,
    { queue, rank, terminal, subscriber }: TransferRequest,
    claimed: Terminal,
  ): Promise<InLine[]> {
    const values = { queue, rank, terminal, subscriber, now: this.clock.now() };
    const rows = await query<InLine>(tx, BEHIND, values);
    if (!rows[0]?.fresh || (await query(tx, MAY_GO_ON, values)).length === 0) return [];
    // The leader's connection and codes are those of its claim, which may be long ago.
    const { definition, credentials } = await getTerminal(tx, claimed.id);
    if (!isDeepStrictEqual([definition, credentials], [claimed.definition, claimed.credentials])) return [];
    const [rival] = await query<{ rank: number; position: number }>(tx, BEST_RIVAL, values);
    const overtaken = (row: InLine): boolean =>
      rival !== undefined && (rival.rank < rank || (rival.rank === rank && rival.position < row.position));
    return upTo(rows, (row, at) => !row.fresh || overtaken(row) || row.id < (rows[at - 1]?.id ?? 0));
  }

  private async asFollower(tx: Tx, request: TransferRequest, terminal: Terminal): Promise<Follower | undefined> {
    if (request.direction !== 'deliver' || request.print) return undefined;
    const params = withCatalog(request.given, await findCatalogRow(tx, request, terminal));
    const { notice, writeMode = 'create-or-replace' } = params;
    if (notice || (writeMode !== 'create-or-replace' && writeMode !== 'create')) return undefined;
    const folders = await findDeviceFolders(tx, terminal, params.device);
    if (!folders || (await findObstacle(tx, request, terminal, params))) return undefined;
    const entries = await this.outputs.heldBy(tx, holderOf(request));
    if (entries[0]?.kind !== 'data') return undefined;
    const bytes = entries.reduce((sum, entry) => sum + entry.bytes, 0);
    return { request, params, entries, bytes, path: remotePathOf(folders, request.fileId, params) };
  }
}
