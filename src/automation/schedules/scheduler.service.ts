import { Injectable } from '@nestjs/common';
import { MoreThan } from 'typeorm';
import { Clock, DAY, MINUTE, wallTime } from '../../platform/clock.js';
import { Database, type Tx } from '../../platform/database/database.js';
import { Log } from '../../platform/log.js';
import { Settings } from '../../platform/settings.js';
import { Alerts } from '../alerts/alerts.service.js';
import { Run, SchedulePlan } from '../automation.entity.js';
import { activeRunOf, Runs } from './runs.service.js';
import type { Schedule } from './schedule.schema.js';
import { Schedules } from './schedules.service.js';

/** A time that is noticed later than this was missed, as when the machine was asleep. */
const ON_TIME_MS = MINUTE;
/** A step of the clock is noticed this soon. */
const LONGEST_SLEEP_MS = 5000;
const MAX_RECORDED = 100;

/**
 * Turns due times into runs. A schedule's plan moves on in the transaction that makes the run, and a schedule and a
 * time have one row at most, so no restart, second node or step of the clock loses or doubles one.
 */
@Injectable()
export class Scheduler {
  private upSince = 0;

  constructor(
    private readonly database: Database,
    private readonly schedules: Schedules,
    private readonly runs: Runs,
    private readonly alerts: Alerts,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** The time zone or the holiday data may have changed while the host was down. */
  start(): Promise<void> {
    this.upSince = this.clock.now();
    return this.database.transaction((tx) => this.replan(tx));
  }

  /** Brings the plans in line with the site. A time that is already due stays due. */
  async replan(tx: Tx): Promise<void> {
    const now = this.clock.now();
    const plans = new Map((await tx.find(SchedulePlan)).map((plan) => [plan.schedule, plan]));
    for (const schedule of (await this.schedules.all(tx)).filter(({ enabled }) => enabled !== false)) {
      const plan = plans.get(schedule.id);
      plans.delete(schedule.id);
      if ((plan?.dueAt ?? Infinity) <= now) continue;
      const plannedAt = Math.max(now, plan?.plannedAt ?? now);
      const [dueAt = null] = (await this.schedules.timetableOf(tx, schedule)).after(plannedAt, 1);
      if (dueAt !== plan?.dueAt)
        await tx.upsert(SchedulePlan, { schedule: schedule.id, dueAt, plannedAt }, ['schedule']);
    }
    for (const schedule of plans.keys()) await tx.delete(SchedulePlan, { schedule });
  }

  /** Returns how long it is until the next due time. */
  tick(): Promise<number> {
    return this.database.transaction(async (tx) => {
      const now = this.clock.now();
      let sleep = Infinity;
      for (const plan of await tx.find(SchedulePlan)) {
        const wasWrong = plan.plannedAt > now + DAY;
        if (wasWrong) await this.forgetFuture(tx, plan, now);
        const dueAt = wasWrong || (plan.dueAt ?? Infinity) <= now ? await this.advance(tx, plan, now) : plan.dueAt;
        sleep = Math.min(sleep, LONGEST_SLEEP_MS, (dueAt ?? Infinity) - now);
      }
      return sleep;
    });
  }

  /** The clock had been set far ahead. What it called missed is still to come. */
  private async forgetFuture(tx: Tx, { schedule }: SchedulePlan, now: number): Promise<void> {
    await tx.delete(Run, { schedule, state: 'skipped', dueAt: MoreThan(now) });
    this.database.afterCommit(tx, () => this.log.warn('the clock has gone back by more than a day', { schedule }));
  }

  private async advance(tx: Tx, plan: SchedulePlan, now: number): Promise<number | null> {
    const schedule = await this.schedules.get(tx, plan.schedule);
    const timetable = await this.schedules.timetableOf(tx, schedule);
    if (plan.dueAt !== null && plan.dueAt <= now) {
      const times = [plan.dueAt, ...timetable.after(plan.dueAt, MAX_RECORDED, now)];
      const last = times.length > MAX_RECORDED ? timetable.latest(now)! : times.at(-1)!;
      const earlier = times.slice(0, MAX_RECORDED).filter((time) => time < last);
      for (const time of earlier) {
        const rest = time === earlier.at(-1) && times.at(-1)! < last ? ` So were all up to ${this.wall(last)}.` : '';
        await this.skip(tx, schedule, time, 'missed', `The time was missed, and a later one is due.${rest}`);
      }
      await this.take(tx, schedule, last, last < this.upSince - 1000 || last < now - ON_TIME_MS);
    }
    const [dueAt = null] = timetable.after(now, 1);
    await tx.update(SchedulePlan, { schedule: plan.schedule }, { dueAt, plannedAt: now });
    return dueAt;
  }

  private async take(tx: Tx, schedule: Schedule, dueAt: number, wasMissed: boolean): Promise<void> {
    if (wasMissed && schedule.missed === 'skip')
      return this.skip(tx, schedule, dueAt, 'missed', 'The time was missed, and the schedule says missed: skip.');
    const active = await activeRunOf(tx, schedule.id);
    // A run that the same stop had cut off goes first, and the missed one follows it.
    if (active && !(wasMissed && active.startedAt !== null))
      return this.skip(tx, schedule, dueAt, 'overlap', `Run ${active.id} had not finished its steps.`);
    if (!(await tx.existsBy(Run, { schedule: schedule.id, dueAt }))) await this.runs.queue(tx, schedule, { dueAt });
  }

  private async skip(tx: Tx, { id }: Schedule, dueAt: number, skipped: Run['skipped'], error: string): Promise<void> {
    if (await tx.existsBy(Run, { schedule: id, dueAt })) return;
    const { identifiers } = await tx.insert(Run, {
      ...{ schedule: id, state: 'skipped', dueAt, skipped, error },
      ...{ late: false, endedAt: this.clock.now() },
    });
    await this.alerts.raise(tx, 'skipped', `${id} did not run at ${this.wall(dueAt)}: ${error}`, {
      run: Number(identifiers[0]!.id),
      quiet: { topic: `skipped ${id}`, ms: 60 * MINUTE },
    });
  }

  private wall(time: number): string {
    return wallTime(time, this.settings.timeZone);
  }
}
