import { Injectable } from '@nestjs/common';
import { Audit } from '../../auth/audit.service.js';
import { SiteRecords } from '../../directory/site-records.service.js';
import { Clock, DAY, isoTime } from '../../platform/clock.js';
import { Database, type Tx } from '../../platform/database/database.js';
import { UsageError } from '../../platform/errors.js';
import type { Caller } from '../../platform/http/caller.js';
import { InvalidFields } from '../../platform/problems.js';
import { Settings } from '../../platform/settings.js';
import { suggestion } from '../../platform/suggest.js';
import { Run, SchedulePlan } from '../automation.entity.js';
import { calendarSection, scheduleSection } from '../sections.schema.js';
import { runViewOf } from './run-views.js';
import type { NextQuery, NextTimes, Preview, RunDetail, ScheduleView } from './run.schema.js';
import { refuseOverlap, Runs } from './runs.service.js';
import { DEFAULT_CALENDAR, type Schedule, type Timing, withPreset } from './schedule.schema.js';
import { stepText } from './steps.js';
import { Timetable } from './timetable.js';

/** How long before the holiday data ends a schedule begins to warn. */
export const WARNING_MS = 180 * DAY;

/** The site's schedules, as people ask about them. */
@Injectable()
export class Schedules {
  constructor(
    private readonly database: Database,
    private readonly records: SiteRecords,
    private readonly runs: Runs,
    private readonly audit: Audit,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  async all(tx: Tx): Promise<Schedule[]> {
    return (await this.records.all(tx, scheduleSection)).map(withPreset);
  }

  async get(tx: Tx, id: string): Promise<Schedule> {
    const found = await this.records.find(tx, scheduleSection, id);
    if (found) return withPreset(found);
    const known = (await this.all(tx)).map((schedule) => schedule.id);
    throw new UsageError(`There is no schedule ${id}.${suggestion(id, known)} List them with zashiki schedule list.`);
  }

  /** Refuses a wrong timing by its field. */
  async timetableOf(tx: Tx, timing: Timing): Promise<Timetable> {
    const refuse = (field: keyof Timing, message: string): never => {
      throw new InvalidFields([{ path: [field], message }]);
    };
    const { calendar: id = DEFAULT_CALENDAR, days, shift } = timing;
    const calendar = await this.records.find(tx, calendarSection, id);
    if (!calendar && id !== DEFAULT_CALENDAR) refuse('calendar', `calendar ${id} is not defined`);
    if (shift && days?.includes('-')) refuse('shift', `has nothing to move: days: ${days} is always a business day`);
    try {
      return new Timetable(timing, calendar ?? {}, this.settings.timeZone);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      return refuse('cron', error.message);
    }
  }

  list(): Promise<ScheduleView[]> {
    return this.database.transaction(async (tx) => {
      const plans = new Map((await tx.find(SchedulePlan)).map((plan) => [plan.schedule, plan.dueAt]));
      const views: ScheduleView[] = [];
      for (const schedule of await this.all(tx)) {
        const { id, name = null, enabled = true, cron, days = 'every', shift = null, run } = schedule;
        const { calendar = DEFAULT_CALENDAR, missed = 'run-once', deadline = null } = schedule;
        const last = await tx.findOne(Run, { where: { schedule: id }, order: { id: 'DESC' } });
        const warning = (await this.timetableOf(tx, schedule)).warningAt(this.clock.now() + WARNING_MS);
        views.push({
          ...{ id, name, enabled, cron, days, shift, calendar, missed, deadline, steps: run.map(stepText) },
          nextAt: isoTime(plans.get(id) ?? null),
          lastRun: last && (await runViewOf(tx, last)),
          warnings: warning ? [warning] : [],
        });
      }
      return views;
    });
  }

  async next(id: string, query: NextQuery): Promise<NextTimes> {
    const schedule = await this.database.transaction((tx) => this.get(tx, id));
    const next = await this.preview({ ...schedule, ...query });
    if (schedule.enabled === false) next.warnings.push(`${id} has enabled: false, so it does not run at these times.`);
    return next;
  }

  async preview({ count, from, ...timing }: Preview): Promise<NextTimes> {
    const timetable = await this.database.transaction((tx) => this.timetableOf(tx, timing));
    const start = from ? Date.parse(from) : this.clock.now();
    const times = timetable.after(start, count, start + 50 * 366 * DAY);
    const warning = times.length === 0 ? 'No day fits both cron and days.' : timetable.warningAt(times.at(-1)!);
    const { timeZone } = this.settings;
    return { timeZone, times: times.map((time) => isoTime(time)), warnings: warning ? [warning] : [] };
  }

  async runNow(id: string, { actor, commandId }: Caller): Promise<RunDetail> {
    const runId = await this.database.transaction(async (tx) => {
      const schedule = await this.get(tx, id);
      const repeated = commandId && (await tx.findOneBy(Run, { schedule: id, commandId }));
      if (repeated) return repeated.id;
      await refuseOverlap(tx, id);
      await this.audit.write(tx, actor, 'schedule.run', id);
      return this.runs.queue(tx, schedule, { startedBy: actor, commandId });
    });
    return this.runs.detail(runId);
  }
}
