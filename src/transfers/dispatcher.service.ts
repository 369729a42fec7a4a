import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { TerminalsService } from '../directory/terminals.service.js';
import { EntriesService } from '../entries/entries.service.js';
import { Spool } from '../entries/spool.service.js';
import { Clock } from '../platform/clock.js';
import { Cluster } from '../platform/cluster.js';
import { Database } from '../platform/database/database.js';
import { Log } from '../platform/log.js';
import { Settings } from '../platform/settings.js';
import { Activities, Activity } from '../queue/activity.service.js';
import { type Claim, ClaimService } from '../queue/claim.service.js';
import { TransferRequest } from '../queue/request.entity.js';
import { RequestsService } from '../queue/requests.service.js';
import { VolumeStore } from './agent/volume-store.service.js';
import { Connections } from './connections.service.js';
import { Runner } from './runner.service.js';

/** A transfer that has not moved for this long stops counting against the limit, so dead terminals delay no other. */
const STALLED_MS = 2000;
const RECHECK_MS = 500;
const GRACE_MS = 5000;
const LONGEST_SLEEP_MS = 60_000;

/** Starts queued requests as soon as a change makes that possible. */
@Injectable()
export class Dispatcher {
  private readonly running = new Set<Promise<void>>();
  private pumping?: Promise<void>;
  private again = false;
  private stopped = true;
  private timer?: NodeJS.Timeout;
  private reviewTimer?: NodeJS.Timeout;

  constructor(
    private readonly database: Database,
    private readonly claims: ClaimService,
    private readonly requests: RequestsService,
    private readonly entries: EntriesService,
    private readonly terminals: TerminalsService,
    private readonly activities: Activities,
    private readonly runner: Runner,
    private readonly connections: Connections,
    private readonly spool: Spool,
    private readonly volumes: VolumeStore,
    private readonly cluster: Cluster,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  async start(): Promise<void> {
    for (const id of await this.spool.partialRequestIds()) {
      const wanted = await this.database.transaction((tx) =>
        tx.existsBy(TransferRequest, { id, state: In(['queued', 'running']) }),
      );
      if (!wanted) await this.spool.removePartials(id);
    }
    this.stopped = false;
    this.requests.changed.listen((id) => {
      // The end of a run wakes us anyway.
      if (!this.activities.has(id)) this.wake();
      this.reviewSoon();
    });
    for (const signal of [this.terminals.changed, this.cluster.shaken]) {
      signal.listen(() => {
        this.wake();
        this.reviewSoon();
      });
    }
    this.cluster.lost?.addEventListener('abort', () => {
      this.stopped = true;
      this.abortAll();
    });
    this.entries.changed.listen(() => this.reviewSoon());
    this.wake();
    this.reviewSoon();
  }

  /** Lets running transfers end by themselves for a moment; the rest go on after the next start. */
  async stop(): Promise<void> {
    this.stopped = true;
    await this.pumping;
    clearTimeout(this.timer);
    clearTimeout(this.reviewTimer);
    const grace = setTimeout(() => this.abortAll(), GRACE_MS);
    await Promise.all(this.running);
    clearTimeout(grace);
    await this.connections.closeAll();
  }

  private abortAll(): void {
    for (const activity of this.activities.values()) activity.stop.abort();
  }

  private wake(): void {
    this.again = true;
    if (this.stopped) return;
    this.pumping ??= this.pump().finally(() => {
      this.pumping = undefined;
      if (this.again) this.wake();
    });
  }

  private async pump(): Promise<void> {
    this.again = false;
    try {
      while (!this.stopped) {
        const now = performance.now();
        const moving = [...this.activities.values()].filter((activity) => now - activity.movedAt < STALLED_MS);
        if (moving.length >= this.settings.maxTransfers) return this.sleep(RECHECK_MS);
        const claim = await this.claims.claim();
        if ('nextDue' in claim) return this.sleep((claim.nextDue ?? Infinity) - this.clock.now());
        this.launch(claim);
      }
    } catch (error) {
      this.log.error('no request could be claimed', error);
      this.sleep(1000);
    }
  }

  private sleep(ms: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.wake(), Math.min(Math.max(ms, 0), LONGEST_SLEEP_MS));
  }

  private launch(claim: Claim): void {
    const { id } = claim.request;
    const activity = new Activity(id, performance.now(), this.cluster.checkLease);
    this.activities.set(id, activity);
    const run = this.runner.run(claim, activity).finally(() => {
      this.running.delete(run);
      if (this.activities.get(id) === activity) this.activities.delete(id);
      this.wake();
    });
    this.running.add(run);
  }

  private reviewSoon(): void {
    if (this.stopped) return;
    this.reviewTimer ??= setTimeout(() => {
      this.reviewTimer = undefined;
      this.claims.reviewWaiting().catch((error) => this.log.error('waiting requests were not reviewed', error));
      this.volumes.sweep().catch((error) => this.log.error('collected volumes were not cleared', error));
    }, RECHECK_MS);
  }
}
