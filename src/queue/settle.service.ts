import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Terminal } from '../directory/directory.entity.js';
import { getTerminal } from '../directory/lookup.js';
import { Entry } from '../entries/entry.entity.js';
import { OutputsService } from '../entries/outputs.service.js';
import { Clock } from '../platform/clock.js';
import { Cluster } from '../platform/cluster.js';
import { nextCount } from '../platform/database/counters.js';
import type { Tx } from '../platform/database/database.js';
import { oneLine, sentence, ZashikiError } from '../platform/errors.js';
import { sliceEntries } from './delivery-slices.js';
import { DEFAULT_PRIORITY } from './issue.service.js';
import { isBound } from './journal.js';
import { awaiting } from './media.js';
import { printedPagesOf } from './printing/print-job.js';
import { waitAfterFailure } from './printing/print-waits.js';
import { Attempt, holderOf, terminalQueue, TransferRequest } from './request.entity.js';
import { RequestsService } from './requests.service.js';
import { type Failure, judge, pauseMs, retryDeadline } from './retry.js';
import { takeOver } from './take-over.js';

const DEFAULT_RETRY_SECONDS = 120;

/** Records how an attempt ended, for the request and for its entries together. */
@Injectable()
export class SettleService implements OnModuleInit {
  constructor(
    private readonly cluster: Cluster,
    private readonly requests: RequestsService,
    private readonly outputs: OutputsService,
    private readonly clock: Clock,
  ) {}

  /** Whatever runs on no living node was cut off. */
  async onModuleInit(): Promise<void> {
    await this.cluster.recover(async (tx, living, silent) => {
      for (const request of await tx.findBy(TransferRequest, { state: 'running' })) {
        if (living.includes(request.node!)) continue;
        let failure: Failure = { kind: 'interrupted', message: 'The host stopped during the transfer.' };
        if (silent.includes(request.node!)) {
          const taken = takeOver(request.journal!);
          await this.requests.update(tx, request, { journal: taken.journal });
          failure = taken.failure;
        }
        await this.fail(tx, request, failure);
      }
    });
  }

  /** The data is at the terminal: marks the entries. The request goes on while a notice file is owed. */
  async delivered(tx: Tx, request: TransferRequest, actor = `terminal ${request.terminal}`): Promise<void> {
    const journal = request.journal!;
    const data = { ...journal.data!, phase: 'placed' as const };
    const before = journal.volumes ?? { count: 0, records: 0, bytes: 0 };
    const more = journal.carried?.more === true;
    const records = before.records + (more ? journal.carried!.records : data.content!.records);
    const bytes = before.bytes + data.content!.bytes;
    const volumes = more ? { count: before.count + 1, records, bytes } : undefined;
    if (!more) await this.markEntries(tx, request, request.resolved!.maxRecords, 'MHCNT', actor, data.path);
    await this.requests.update(tx, request, {
      records,
      bytes,
      notes: [...(journal.volumes ? request.notes : []), ...data.content!.notes],
      journal: { ...journal, data, volumes, delivered: more ? undefined : true, settleTries: 0 },
    });
  }

  /** Ends an attempt with the request waiting for its next volume. */
  async awaitVolume(tx: Tx, request: TransferRequest, what: string): Promise<void> {
    await this.pause(tx, request, {
      ...awaiting(request.id, request.terminal!, 'volume', what),
      journal: { ...request.journal!, data: undefined, carried: undefined, partial: undefined },
    });
  }

  /** Ends an attempt that has done its part, with the request waiting for a person. */
  async pause(tx: Tx, request: TransferRequest, waits: Partial<TransferRequest>): Promise<void> {
    if (request.cancelling) throw new ZashikiError('conflict', 'Cancelled.');
    await this.endAttempt(tx, request, 'done', null, false);
    await this.requests.update(tx, request, waits);
  }

  async succeed(tx: Tx, request: TransferRequest): Promise<void> {
    await this.endAttempt(tx, request, 'done', null, false);
    await this.close(tx, request);
  }

  async close(tx: Tx, request: TransferRequest): Promise<void> {
    await this.requests.update(tx, request, {
      state: 'done',
      error: null,
      journal: { ...request.journal!, notice: undefined },
    });
  }

  /** An operator says that a restored request ran to its end after the backup was taken. */
  async closeRestored(tx: Tx, request: TransferRequest, actor: string): Promise<void> {
    if (request.print) await this.markPrinted(tx, request, actor);
    else await this.markEntries(tx, request, request.resolved!.maxRecords, 'MHCNT', actor, 'after the backup');
    await this.requests.dropPartialWork(tx, request.journal);
    const journal = { terminal: request.journal!.terminal, restored: true };
    await this.requests.update(tx, request, { state: 'done', error: null, journal });
  }

  /** An operator says that nothing output these entries after the backup was taken. They are as they were in it. */
  async dropStandIn(tx: Tx, request: TransferRequest, actor: string): Promise<void> {
    for (const entry of await this.outputs.heldBy(tx, holderOf(request))) {
      const { deliveryFailed } = entry;
      await this.outputs.giveBack(tx, [entry], actor, 'not output after the backup', { deliveryFailed });
    }
    await this.requests.update(tx, request, { state: 'cancelled', error: 'Its entries are pending again.' });
  }

  /** The printer has all that was asked for. The entry is done if that completes its pages. */
  async markPrinted(tx: Tx, request: TransferRequest, actor = `terminal ${request.terminal}`): Promise<void> {
    const print = { ...request.print!, resume: undefined, sending: undefined, complete: true };
    const [entry] = (await this.outputs.heldBy(tx, holderOf(request))) as [Entry];
    const printedPages = printedPagesOf(entry, print);
    const { afterwards } = request.resolved!;
    const detail = `${holderOf(request)}: printed pages ${print.firstPage} to ${print.lastPage}`;
    if (printedPages < entry.pages! || afterwards === 'unchanged') {
      await this.outputs.giveBack(tx, [entry], actor, detail, afterwards === 'unchanged' ? {} : { printedPages });
    } else {
      await tx.update(Entry, { seq: entry.seq }, { printedPages });
      await this.outputs.finish(tx, [entry], afterwards, actor, detail);
    }
    await this.requests.update(tx, request, { print, records: entry.records });
  }

  async fail(tx: Tx, request: TransferRequest, failure: Failure): Promise<void> {
    const now = this.clock.now();
    const verdict = judge(request, failure, now);
    const cause = request.cancelling
      ? 'Cancelled by an operator during the transfer.'
      : sentence(oneLine(failure.message));
    const outcome = verdict === 'resume' ? 'interrupted' : verdict === 'retry' ? 'failed' : verdict;
    await this.endAttempt(tx, request, outcome, cause, failure.kind === 'unreachable' && !request.cancelling);

    const waits = waitAfterFailure(request, failure, cause);
    if (waits) return this.requests.update(tx, request, waits);

    const bound = isBound(request.journal);
    if (bound) await this.requests.update(tx, request, { queue: terminalQueue(request.terminal!) });
    if (verdict === 'resume') {
      // A later file of the same name must not replace one whose Acceptor has yet to run.
      const front = bound && request.journal!.carried ? await this.requests.atFront(tx) : {};
      await this.requests.update(tx, request, { state: 'queued', ...front });
    } else if (verdict === 'in-doubt') await this.doubt(tx, request, cause);
    else if (verdict !== 'retry') await this.end(tx, request, verdict, cause, 'host');
    else {
      const { retrySeconds = DEFAULT_RETRY_SECONDS } = (await getTerminal(tx, request.terminal!)).definition;
      const due = now + pauseMs(request.failures, retrySeconds, Math.random());
      const deadline = retryDeadline(request);
      const journal = request.journal!;
      await this.requests.update(tx, request, {
        state: 'queued',
        error: cause,
        failures: request.failures + 1,
        rank: DEFAULT_PRIORITY,
        position: await nextCount(tx, 'position', 1),
        notBefore: now < deadline ? Math.min(due, deadline) : due,
        journal: { ...journal, settleTries: bound ? (journal.settleTries ?? 0) + 1 : 0 },
      });
    }
  }

  /** The request keeps its entries, so that nothing can send them again. */
  async doubt(tx: Tx, request: TransferRequest, cause: string): Promise<void> {
    const { notice, data, terminal } = request.journal!;
    const { path, temp, borrowed } = notice ?? data!;
    const aside = `The terminal's own ${path} may be at ${temp}; if so, rename it back first.`;
    const error = `${cause} Find out whether ${path} arrived at ${terminal}, then run zashiki request resolve ${request.id} done|resend|failed|recheck.`;
    await this.requests.update(
      tx,
      request,
      borrowed ? { state: 'in-doubt', error: `${error} ${aside}` } : { state: 'in-doubt', error },
    );
  }

  /** Ends a request without success, and gives its entries back. */
  async end(
    tx: Tx,
    request: TransferRequest,
    state: 'failed' | 'cancelled',
    cause: string,
    actor: string,
  ): Promise<void> {
    const { delivered, volumes } = request.journal ?? {};
    const owed = request.resolved?.notice ? 'its notice file was not' : "the agent's Acceptor may not have run";
    let error = delivered ? `The data was delivered, but ${owed}. ${cause}` : cause;
    const journal = await this.requests.dropPartialWork(tx, request.journal);
    if (volumes) {
      // The next delivery starts after them, so that no record arrives twice.
      await this.markEntries(tx, request, volumes.records, 'MCBYTE', actor, `${volumes.count} volume(s)`);
      error = `${volumes.count} volume(s) with ${volumes.records} records were delivered, and the rest is pending. ${cause}`;
    }
    await this.requests.update(tx, request, { state, error, journal: volumes ? null : journal });
    const held = await this.outputs.heldBy(tx, holderOf(request));
    await this.outputs.giveBack(tx, held, actor, `${holderOf(request)} ${state}`, {
      deliveryFailed: state === 'failed',
    });
  }

  /** Marks the first `maxRecords` records of a request's entries as delivered, and gives the rest back. */
  private async markEntries(
    tx: Tx,
    request: TransferRequest,
    maxRecords: number | undefined,
    limit: 'MHCNT' | 'MCBYTE',
    actor: string,
    where: string,
  ): Promise<void> {
    const { afterwards } = request.resolved!;
    const held = await this.outputs.heldBy(tx, holderOf(request));
    const slices = sliceEntries(held, maxRecords);
    const whole = slices.filter((slice) => slice.take === undefined).map((slice) => slice.entry);
    await this.outputs.finish(tx, whole, afterwards, actor, `${holderOf(request)}: ${where}`);
    const cut = slices.find((slice) => slice.take !== undefined);
    if (cut) {
      const deliveredRecords = cut.skip + (afterwards === 'unchanged' ? 0 : cut.take!);
      await this.outputs.giveBack(tx, [cut.entry], actor, `${cut.take} records delivered (${limit})`, {
        deliveredRecords,
      });
    }
    await this.outputs.giveBack(tx, held.slice(slices.length), actor, `left for the next delivery (${limit})`, {
      ...(limit === 'MCBYTE' && { deliveryFailed: true }),
    });
  }

  private async endAttempt(
    tx: Tx,
    request: TransferRequest,
    outcome: Attempt['outcome'],
    cause: string | null,
    unreachable: boolean,
  ): Promise<void> {
    const now = this.clock.now();
    await tx.update(Attempt, { requestId: request.id, number: request.attempts }, { endedAt: now, outcome, cause });
    if (outcome !== 'interrupted')
      await tx.update(Terminal, { id: request.terminal! }, { lastFailureAt: unreachable ? now : null });
  }
}
