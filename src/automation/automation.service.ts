import { Injectable } from '@nestjs/common';
import { SiteRecords } from '../directory/site-records.service.js';
import { Happenings } from '../entries/happenings.service.js';
import { Cluster } from '../platform/cluster.js';
import { Log } from '../platform/log.js';
import { Shutdown } from '../platform/shutdown.js';
import type { Signal } from '../platform/signal.js';
import { Notifier } from './alerts/notifier.service.js';
import { Launcher } from './jobs/launcher.service.js';
import { Pump } from './pump.js';
import { RunWorker } from './schedules/run-worker.service.js';
import { Runs } from './schedules/runs.service.js';
import { Scheduler } from './schedules/scheduler.service.js';
import { FiringWorker } from './triggers/firing-worker.service.js';
import { Firings } from './triggers/firings.service.js';
import { Reactions } from './triggers/reactions.service.js';
import { Watch } from './watch.service.js';

/** In a stream of small transfers, one commit then reads the outbox for many. */
const OUTBOX_REST_MS = 100;

/** Starts and stops everything here that works by itself. */
@Injectable()
export class Automation {
  private readonly pumps: Pump[] = [];

  constructor(
    private readonly records: SiteRecords,
    private readonly happenings: Happenings,
    private readonly reactions: Reactions,
    private readonly firings: Firings,
    private readonly firingWorker: FiringWorker,
    private readonly scheduler: Scheduler,
    private readonly runs: Runs,
    private readonly runWorker: RunWorker,
    private readonly watch: Watch,
    private readonly launcher: Launcher,
    private readonly notifier: Notifier,
    private readonly cluster: Cluster,
    private readonly shutdown: Shutdown,
    private readonly log: Log,
  ) {}

  /** `url` is where jobs reach this host. */
  async start(url: string): Promise<void> {
    await this.launcher.open(url);
    await this.notifier.open();
    await this.scheduler.start();
    const watch = this.pump('runs were not watched', () => this.watch.work(), this.runs.changed);
    this.pump('due times were not handled', () => this.scheduler.tick(), this.records.changed);
    this.pump('no run could be started', () => this.runWorker.work(), this.runs.changed);
    const drain = (): Promise<number> => this.reactions.drain(watch.wake);
    this.pump('the outbox was not read', drain, this.happenings.recorded, OUTBOX_REST_MS);
    this.pump('no firing could be started', () => this.firingWorker.startOwed(), this.firings.ready);
    this.pump('the disk and the calendar were not checked', () => this.watch.surroundings(), this.records.changed);
  }

  async stop(): Promise<void> {
    await Promise.all(this.pumps.map((pump) => pump.stop()));
    await Promise.all([this.runWorker.idle(), this.firingWorker.idle()]);
  }

  private pump(failure: string, work: () => Promise<number>, signal: Signal, restMs = 0): Pump {
    const pump = new Pump(work, (error) => this.shutdown.signal.aborted || this.log.error(failure, error), restMs);
    this.pumps.push(pump);
    signal.listen(pump.wake);
    this.cluster.shaken.listen(pump.wake);
    pump.wake();
    return pump;
  }
}
