import { Injectable } from '@nestjs/common';
import { Audit } from '../auth/audit.service.js';
import { getSubscriber } from '../directory/lookup.js';
import { Database, type Tx } from '../platform/database/database.js';
import { UsageError, ZashikiError } from '../platform/errors.js';
import { Activities } from './activity.service.js';
import { IssueService } from './issue.service.js';
import { isBound } from './journal.js';
import { resumedAt } from './printing/print-job.js';
import { notePaper } from './printing/print-waits.js';
import type { Resume } from './printing/print.schema.js';
import { QueueViews } from './queue-views.service.js';
import type { RequestState } from './request-states.js';
import { TransferRequest } from './request.entity.js';
import type { Move, RequestView, Resolution } from './request.schema.js';
import { RequestsService } from './requests.service.js';
import { route } from './routing.js';
import { SettleService } from './settle.service.js';

const IN_LINE: RequestState[] = ['queued', 'waiting'];
const CANCEL_ANSWER_SECONDS = 10;

function checkState({ id, state }: TransferRequest, action: string, allowed: RequestState[]): void {
  if (!allowed.includes(state))
    throw new ZashikiError(
      'conflict',
      `Request ${id} is ${state}; ${action} needs one that is ${allowed.join(' or ')}.`,
    );
}

/** What an operator can do to a request. */
@Injectable()
export class OperatorService {
  constructor(
    private readonly database: Database,
    private readonly requests: RequestsService,
    private readonly issuer: IssueService,
    private readonly settle: SettleService,
    private readonly activities: Activities,
    private readonly views: QueueViews,
    private readonly audit: Audit,
  ) {}

  /** A running transfer is told to stop; the answer waits a little for that. */
  async cancel(id: number, actor: string, seconds = CANCEL_ANSWER_SECONDS): Promise<RequestView> {
    await this.act(id, 'cancel', [...IN_LINE, 'running'], actor, async (tx, request) => {
      const publishing =
        request.state === 'running'
          ? request.journal?.delivered || request.journal?.data?.phase === 'publishing'
          : // A running request may be publishing it as one of its followers.
            request.committed &&
            (await tx.existsBy(TransferRequest, { terminal: request.terminal!, state: 'running' }));
      if (publishing)
        throw new ZashikiError('conflict', `It is too late to cancel request ${id}: its file is being published.`);
      if (request.state === 'running') {
        await this.requests.update(tx, request, { cancelling: true });
        this.database.afterCommit(tx, () => this.activities.cancel(id));
      } else if (request.committed)
        await this.settle.doubt(tx, request, `Cancelled by ${actor} before its outcome was known.`);
      else await this.settle.end(tx, request, 'cancelled', `Cancelled by ${actor}.`, actor);
    });
    return (await this.views.watch({ ids: [id], seconds }))[0]!;
  }

  front(id: number, actor: string): Promise<RequestView> {
    return this.act(id, 'front', IN_LINE, actor, async (tx, request) =>
      this.requests.update(tx, request, await this.requests.atFront(tx)),
    );
  }

  prioritise(id: number, priority: number, actor: string): Promise<RequestView> {
    return this.act(id, 'priority', IN_LINE, actor, (tx, request) =>
      this.requests.update(tx, request, { priority, rank: priority, position: Math.abs(request.position) }),
    );
  }

  move(id: number, move: Move, actor: string): Promise<RequestView> {
    return this.act(id, 'move', IN_LINE, actor, async (tx, request) => {
      if (isBound(request.journal)) {
        throw new ZashikiError(
          'conflict',
          `Request ${id} is partly done at ${request.terminal} and must end there. Let it run, or cancel it.`,
        );
      }
      const { queue, terminal } = await route(
        tx,
        await getSubscriber(tx, request.subscriber),
        move.terminal,
        move.force,
        request.print !== null,
      );
      const journal = await this.requests.dropPartialWork(tx, request.journal);
      const fields = {
        queue,
        terminal: terminal?.id ?? null,
        journal,
        print: request.print && { ...request.print, test: undefined },
        notBefore: 0,
        failures: 0,
        forced: move.force === true,
      };
      await this.requests.update(
        tx,
        request,
        request.state === 'waiting' ? { ...fields, state: 'queued', error: null } : fields,
      );
    });
  }

  /** `last`: a collection of several volumes has read them all. */
  confirm(id: number, actor: string, last = false): Promise<RequestView> {
    return this.act(id, 'confirm', ['waiting'], actor, async (tx, request) => {
      const gathered = request.journal?.gathered;
      if (last && !gathered)
        throw new UsageError(`Request ${id} has read no volume of a collection with MCCHG=Y. Leave --last out.`);
      if (!request.awaits) return this.requests.update(tx, request, { state: 'queued', confirmed: true, error: null });
      const journal = { ...request.journal!, mounted: true, gathered: gathered && { volumes: gathered.volumes, last } };
      await notePaper(tx, request);
      // First in line, since the medium in the drive is this request's.
      await this.issuer.requeue(tx, request, { journal, ...(await this.requests.atFront(tx)) });
    });
  }

  /** Goes on printing after a failure (障害回復): a few pages back, or from the page named. */
  resume(id: number, from: Resume, actor: string): Promise<RequestView> {
    return this.act(id, 'resume', ['waiting'], actor, async (tx, request) => {
      if (request.awaits !== 'recovery')
        throw new ZashikiError(
          'conflict',
          `Request ${id} is not a print that has failed. Use zashiki request confirm ${id}.`,
        );
      const print = resumedAt(request.print!, from);
      const journal = { ...request.journal!, mounted: true };
      await notePaper(tx, request);
      await this.issuer.requeue(tx, request, { print, journal, ...(await this.requests.atFront(tx)) });
    });
  }

  /** Prints one page with its characters masked (テスト印刷). The request then waits as before. */
  testPrint(id: number, actor: string): Promise<RequestView> {
    return this.act(id, 'test-print', ['waiting'], actor, async (tx, request) => {
      const { awaits, print } = request;
      if (awaits !== 'paper' && awaits !== 'recovery')
        throw new ZashikiError(
          'conflict',
          `Request ${id} waits neither for a paper check nor for a recovery, so it has no test print.`,
        );
      await this.issuer.requeue(tx, request, {
        print: { ...print!, test: awaits },
        ...(await this.requests.atFront(tx)),
      });
    });
  }

  async resolve(id: number, resolution: Resolution, actor: string): Promise<RequestView> {
    await this.database.transaction(async (tx) =>
      this.resolveIn(tx, await this.requests.get(tx, id), resolution, actor),
    );
    return this.views.detail(id);
  }

  /** As `resolve`, within the caller's transaction. */
  async resolveIn(tx: Tx, request: TransferRequest, resolution: Resolution, actor: string): Promise<void> {
    const printed = request.awaits === 'recovery' && resolution === 'done';
    checkState(request, `resolve ${resolution}`, [printed ? 'waiting' : 'in-doubt']);
    await this.decide(tx, request, resolution, actor);
    await this.record(tx, request, `resolve-${resolution}`, actor);
  }

  private async decide(tx: Tx, request: TransferRequest, resolution: Resolution, actor: string): Promise<void> {
    const journal = request.journal!;
    const note = `Resolved as ${resolution} by ${actor}.`;
    if (request.awaits === 'recovery') {
      await this.settle.markPrinted(tx, request, actor);
      return this.requests.update(tx, request, { state: 'done', error: null, notes: [...request.notes, note] });
    }
    const doubt = `It was in doubt: ${request.error}`;
    if (journal.restored && resolution === 'recheck') {
      throw new ZashikiError(
        'conflict',
        `Request ${request.id} comes from a backup, so the host has no evidence to look at. Find out what happened, and resolve it as done, resend or failed.`,
      );
    }
    if (journal.restored && resolution === 'done') await this.settle.closeRestored(tx, request, actor);
    else if (journal.standIn) await this.settle.dropStandIn(tx, request, actor);
    else if (resolution === 'recheck')
      await this.issuer.requeue(tx, request, { journal: { ...journal, settleTries: 0 } });
    else if (resolution === 'failed') await this.settle.end(tx, request, 'failed', note, actor);
    else if (resolution === 'resend')
      await this.issuer.requeue(tx, request, { journal: await this.requests.dropPartialWork(tx, journal) });
    else {
      await this.requests.dropPartialWork(tx, journal);
      if (!journal.delivered) await this.settle.delivered(tx, request, actor);
      if (journal.carried) {
        // The agent's Acceptor is still to run, and more volumes may follow.
        const notice = journal.notice && { ...journal.notice, phase: 'placed' as const };
        const front = await this.requests.atFront(tx);
        await this.issuer.requeue(tx, request, { journal: { ...request.journal!, notice }, ...front });
      } else if (!journal.delivered && request.resolved?.notice) await this.issuer.requeue(tx, request);
      else await this.settle.close(tx, request);
    }
    await this.requests.update(tx, request, {
      notes: resolution === 'recheck' ? request.notes : [...request.notes, doubt, note],
    });
  }

  private async act(
    id: number,
    action: string,
    allowed: RequestState[],
    actor: string,
    work: (tx: Tx, request: TransferRequest) => Promise<void>,
  ): Promise<RequestView> {
    await this.database.transaction(async (tx) => {
      const request = await this.requests.get(tx, id);
      checkState(request, action, allowed);
      await work(tx, request);
      await this.record(tx, request, action, actor);
    });
    return this.views.detail(id);
  }

  private record(tx: Tx, request: TransferRequest, action: string, actor: string): Promise<void> {
    const { id, state, terminal, priority } = request;
    return this.audit.write(
      tx,
      actor,
      `request.${action}`,
      String(id),
      `${state}, ${terminal ?? 'ANY'}, priority ${priority}`,
    );
  }
}
