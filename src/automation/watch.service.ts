import { hostname } from 'node:os';
import { Injectable } from '@nestjs/common';
import { IsNull, LessThanOrEqual, Not } from 'typeorm';
import { Clock, DAY, wallTime } from '../platform/clock.js';
import { Database, type Tx } from '../platform/database/database.js';
import { DiskSpace } from '../platform/disk-space.js';
import { Settings } from '../platform/settings.js';
import { Alerts } from './alerts/alerts.service.js';
import { Run } from './automation.entity.js';
import { hasOpenTransfers, transfersOf } from './schedules/run-views.js';
import type { RunTransfer } from './schedules/run.schema.js';
import { Schedules, WARNING_MS } from './schedules/schedules.service.js';

const BUSY_MS = 1000;
/** A frequent schedule for a held terminal leaves many runs open, and looking at them must not fill the day. */
const MS_PER_RUN = 20;
const NAMED = 20;

function namesOf(transfers: RunTransfer[]): string {
  const names = transfers.slice(0, NAMED).map(({ subscriber, fileId, state }) => `${subscriber} ${fileId} (${state})`);
  return names.join(', ') + (transfers.length > NAMED ? ` and ${transfers.length - NAMED} more` : '');
}

/** Looks at what changes without telling: the end of a run's transfers, deadlines, the disk, the holiday data. */
@Injectable()
export class Watch {
  private readonly space: DiskSpace;

  constructor(
    private readonly database: Database,
    private readonly schedules: Schedules,
    private readonly alerts: Alerts,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {
    this.space = new DiskSpace(settings);
  }

  /** Returns how long it may sleep. */
  work(): Promise<number> {
    return this.database.transaction(async (tx) => {
      const now = this.clock.now();
      let busy = await this.alerts.closeEnded(tx);
      const open = await tx.findBy(Run, { state: 'transferring' });
      for (const run of open) if (!(await this.settle(tx, run))) busy = true;
      for (const run of await tx.findBy(Run, { late: IsNull(), deadlineAt: LessThanOrEqual(now) }))
        await this.judge(tx, run);
      const next = await tx.findOne(Run, {
        where: { late: IsNull(), deadlineAt: Not(IsNull()) },
        order: { deadlineAt: 'ASC' },
      });
      return Math.min(busy ? BUSY_MS + open.length * MS_PER_RUN : Infinity, (next?.deadlineAt ?? Infinity) - now);
    });
  }

  async surroundings(): Promise<number> {
    const disk = (await this.space.disks()).find(({ low }) => low);
    await this.database.transaction(async (tx) => {
      if (disk) {
        const free = Math.floor(disk.freeBytes / 2 ** 20);
        const message = `The disk of the ${disk.name} on ${hostname()} has ${free} MiB free: new input is refused (ZASHIKI_MIN_FREE_MIB). Free some space, for example with fdel.`;
        await this.alerts.raise(tx, 'low-disk', message, { quiet: { topic: `disk ${hostname()}`, ms: DAY / 4 } });
      }
      for (const schedule of (await this.schedules.all(tx)).filter(({ enabled }) => enabled !== false)) {
        const warning = (await this.schedules.timetableOf(tx, schedule)).warningAt(this.clock.now() + WARNING_MS);
        if (warning) await this.alerts.raise(tx, 'calendar', warning, { quiet: { topic: 'calendar', ms: 30 * DAY } });
      }
    });
    return Infinity;
  }

  /** Ends a run whose requests have all ended. Each failed one has raised its own alert. */
  private async settle(tx: Tx, run: Run): Promise<boolean> {
    if (await hasOpenTransfers(tx, run)) return false;
    const transfers = await transfersOf(tx, run);
    const failed = transfers.filter(({ state }) => state !== 'done');
    const error =
      failed.length > 0 ? `${failed.length} of ${transfers.length} transfers failed: ${namesOf(failed)}.` : null;
    const endedAt = this.clock.now();
    const inTime = !error && run.late === null && endedAt <= run.deadlineAt!;
    await tx.update(
      Run,
      { id: run.id },
      { state: error ? 'failed' : 'done', error, endedAt, late: inTime ? false : run.late },
    );
    return true;
  }

  private async judge(tx: Tx, run: Run): Promise<void> {
    const { id, schedule, state } = run;
    await tx.update(Run, { id }, { late: true });
    const owed = (await transfersOf(tx, run)).filter((transfer) => transfer.state !== 'done');
    const what =
      owed.length > 0
        ? `still undelivered are ${namesOf(owed)}`
        : `it is ${state === 'done' ? 'done only now' : state}`;
    const deadline = wallTime(run.deadlineAt!, this.settings.timeZone);
    const message = `Run ${id} of ${schedule} has missed its deadline: at ${deadline} ${what}. See zashiki run show ${id}.`;
    await this.alerts.raise(tx, 'deadline', message, { run: id });
  }
}
