import { setTimeout } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { hasAgent } from '../directory/terminal.schema.js';
import { Spool } from '../entries/spool.service.js';
import { Clock } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { explain, unforeseen } from '../platform/explain.js';
import { Log } from '../platform/log.js';
import { LeaseLost } from '../platform/nodes/lease.js';
import { measured } from '../platform/metrics.js';
import { Shutdown } from '../platform/shutdown.js';
import type { Activity } from '../queue/activity.service.js';
import type { Claim } from '../queue/claim.service.js';
import { serverOf, temporaryFiles } from '../queue/journal.js';
import { Leftover, type TransferRequest } from '../queue/request.entity.js';
import { RequestsService } from '../queue/requests.service.js';
import { type Failure, judge } from '../queue/retry.js';
import { SettleService } from '../queue/settle.service.js';
import { type Transport, TransportError } from '../transports/transport.js';
import { AgentLinks } from './agent/agent-links.service.js';
import { VolumeCollection } from './agent/volume-collection.service.js';
import { CollectionService } from './collection.service.js';
import { Connections } from './connections.service.js';
import { DeliveryService } from './delivery.service.js';
import { fenced } from './fenced.js';
import { PrintService, type Work } from './print/print.service.js';
import { refusalOf } from './publish.js';
import { DoubtError, Run } from './run.js';

const TIDY_MS = 5000;
const FAILURE_KINDS = {
  connection: 'unreachable',
  trust: 'lasting',
  name: 'lasting',
  refused: 'passing',
  missing: 'passing',
} as const;

/** Runs one attempt of a claimed request, and sees to it that its end is recorded. */
@Injectable()
export class Runner {
  constructor(
    private readonly database: Database,
    private readonly requests: RequestsService,
    private readonly settle: SettleService,
    private readonly connections: Connections,
    private readonly delivery: DeliveryService,
    private readonly collection: CollectionService,
    private readonly printing: PrintService,
    private readonly volumes: VolumeCollection,
    private readonly agents: AgentLinks,
    private readonly spool: Spool,
    private readonly shutdown: Shutdown,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** Never rejects. */
  async run(claim: Claim, activity: Activity): Promise<void> {
    const run = new Run(claim, activity, this.database, this.requests);
    try {
      // "The temporary file is gone" means nothing on another server.
      if (run.journal.server !== serverOf(run.connection)) {
        throw new DoubtError(
          `The protocol, address, user, root or nameCode of ${run.terminal.id} changed before the outcome was known.`,
        );
      }
      if (run.request.print) await this.printing.print(run, (work) => this.connected(run, work));
      else await this.connected(run, (transport) => this.transfer(run, transport));
    } catch (error) {
      activity.enter('failing');
      await this.fail(run, this.classify(run, error));
    }
    this.agents.leaveIfAsked(run.request);
    this.report(run.request);
    for (const follower of run.followers) this.report(follower, run.request.id);
    const { id, direction, state } = run.request;
    if (direction === 'collect' && state !== 'queued' && state !== 'running')
      await this.spool.removePartials(id).catch(() => undefined);
  }

  private report(request: TransferRequest, leader?: number): void {
    const { id, direction, terminal, fileId, state, attempts, records, bytes, error, print } = request;
    const details = {
      request: id,
      direction,
      terminal,
      fileId,
      state,
      attempts,
      records,
      bytes,
      cause: error ?? undefined,
      leader,
    };
    measured.attempt.emit({ direction, state, bytes });
    if (state === 'done') this.log.info('transfer done', details);
    else if (state === 'waiting') this.log.info(`transfer waits for ${print ? 'an operator' : 'a volume'}`, details);
    else this.log.warn('transfer not done', details);
  }

  private async connected(run: Run, work: Work): Promise<void> {
    const kept = this.connections.reuse(run.terminal);
    try {
      await this.use(run, kept ?? (await this.connections.open(run.terminal, run.signal)), work);
    } catch (error) {
      // A kept connection may have died unnoticed. The journal makes a second try safe, except on paper.
      const lost = error instanceof TransportError && error.kind === 'connection';
      if (!kept || !lost || run.signal.aborted || run.request.print?.sending) throw error;
      await this.use(run, await this.connections.open(run.terminal, run.signal), work);
    }
  }

  private async transfer(run: Run, transport: Transport): Promise<void> {
    if (run.request.direction === 'deliver') await this.delivery.deliver(run, transport);
    else if (run.journal.gathered ?? (run.params.severalVolumes && hasAgent(run.terminal.definition)))
      await this.volumes.collect(run, transport);
    else await this.collection.collect(run, transport);
  }

  private async use(run: Run, connected: Transport, work: Work): Promise<void> {
    const transport = fenced(connected, run.activity.checkLease);
    const drop = (): void => transport.destroy();
    run.signal.addEventListener('abort', drop);
    try {
      run.signal.throwIfAborted();
      await this.removeLeftovers(run, transport);
      await work(transport);
    } finally {
      run.signal.removeEventListener('abort', drop);
      if (transport.closed || run.signal.aborted) drop();
      else this.connections.keep(run.terminal, connected);
    }
  }

  private async removeLeftovers(run: Run, transport: Transport): Promise<void> {
    for (const leftover of await this.database.transaction((tx) =>
      tx.findBy(Leftover, { terminal: run.terminal.id }),
    )) {
      const refusal = await refusalOf(transport.remove(leftover.path));
      if (refusal) this.log.warn('a temporary file is left at a terminal', { ...leftover, cause: refusal.message });
      await this.database.transaction((tx) => tx.delete(Leftover, { ...leftover }));
    }
  }

  private classify(run: Run, error: unknown): Failure {
    if (run.signal.aborted) return { kind: 'interrupted', message: 'The host stopped during the transfer.' };
    if (error instanceof DoubtError) return { kind: 'doubt', message: error.message };
    if (error instanceof TransportError) {
      // The terminal is offline until its agent is back, so going on at once costs nothing.
      const awaitsAgent = error.kind === 'connection' && hasAgent(run.terminal.definition);
      return { kind: awaitsAgent ? 'interrupted' : FAILURE_KINDS[error.kind], message: error.message };
    }
    const known = explain(error);
    if (!known) this.log.error('transfer failed', error, { request: run.request.id });
    return {
      kind: !known || known.fault === 'no-space' ? 'passing' : 'lasting',
      message: (known ?? unforeseen(error)).message,
    };
  }

  /** Keeps trying while the database cannot be written, as on a full disk. The next start would settle it too. */
  private async fail(run: Run, failure: Failure): Promise<void> {
    for (let tidied = false; ; tidied = true) {
      try {
        if (!tidied) await this.tidy(run, failure);
        await run.commit((tx, request) => this.settle.fail(tx, request, failure));
        return;
      } catch (error) {
        this.log.error('the end of a transfer could not be recorded', error, { request: run.request.id });
        if (this.shutdown.signal.aborted || error instanceof LeaseLost) return;
        await setTimeout(1000);
      }
    }
  }

  /** Removes our partial files before a final failure is announced. What cannot be removed now becomes a leftover. */
  private async tidy(run: Run, failure: Failure): Promise<void> {
    const verdict = await run.commit((_, request) => Promise.resolve(judge(request, failure, this.clock.now())));
    if (verdict !== 'failed' && verdict !== 'cancelled') return;
    await this.spool.removePartials(run.request.id);
    const paths = temporaryFiles(run.journal);
    if (paths.length === 0 || failure.kind === 'unreachable') return;
    const signal = AbortSignal.timeout(TIDY_MS);
    let transport: Transport | undefined;
    signal.addEventListener('abort', () => transport?.destroy());
    try {
      transport = this.connections.reuse(run.terminal) ?? (await this.connections.open(run.terminal, signal));
      for (const path of paths) await transport.remove(path);
    } catch (error) {
      if (!(error instanceof TransportError) && !signal.aborted) throw error;
    } finally {
      await transport?.close();
    }
  }
}
