import { createTask, validateDetailed } from 'node-cron';
import { type Calendar, isBusinessDay } from '../../formats/calendar/business-days.js';
import { addDays, type Day } from '../../formats/calendar/day.js';
import { HOLIDAYS_KNOWN_UNTIL } from '../../formats/calendar/holidays.js';
import { dayAt, instantsOn } from '../../formats/calendar/wall-clock.js';
import { MINUTE } from '../../platform/clock.js';
import { UsageError } from '../../platform/errors.js';
import type { Timing } from './schedule.schema.js';

/** Long enough for 29 February on a business day. */
const SEARCHED_DAYS = 13 * 366;
const LONGEST_SHIFT_DAYS = 62;
const EXAMPLE = 'Write [second] minute hour day month weekday, such as "0 2 * * *".';

/** node-cron reads the line and judges the days. It cannot say what was due while no process ran, so we walk them. */
function readCron(cron: string): { seconds: number[]; matches: (day: Day) => boolean } {
  // node-cron spells a range out before it checks it.
  if (/\d{3}/.test(cron)) throw new UsageError(`"${cron}" has a number that fits no field. ${EXAMPLE}`);
  const { fields, errors } = validateDetailed(cron);
  if (!fields) throw new UsageError(`"${cron}" is not a cron line: ${errors[0]!.message}. ${EXAMPLE}`);
  const { hour, minute, second, dayOfMonth, month, dayOfWeek } = fields;
  const [hours, minutes, seconds] = [hour, minute, second].map((list) => [...new Set(list)].sort((a, b) => a - b));
  const days = createTask(`0 0 0 ${dayOfMonth.join()} ${month.join()} ${dayOfWeek.join()}`, () => undefined, {
    timezone: 'UTC',
  });
  void days.destroy();
  return {
    seconds: hours!.flatMap((h) => minutes!.flatMap((m) => seconds!.map((s) => h * 3600 + m * 60 + s))),
    matches: (day) => days.match(new Date(`${day}T00:00:00Z`)),
  };
}

/** The due times of a schedule. */
export class Timetable {
  private readonly cron: ReturnType<typeof readCron>;

  constructor(
    private readonly timing: Timing,
    private readonly calendar: Calendar,
    private readonly timeZone: string,
  ) {
    this.cron = readCron(timing.cron);
  }

  /** The first `count` after `time`, or fewer if they end or pass `until`. */
  after(time: number, count: number, until = Infinity): number[] {
    const found: number[] = [];
    for (const due of this.walk(time, 1)) {
      if (due > until || (due > time && found.push(due) === count)) break;
    }
    return found;
  }

  /** The last that is not after `time`. */
  latest(time: number): number | undefined {
    for (const due of this.walk(time, -1)) if (due <= time) return due;
    return undefined;
  }

  /** Set if this time is decided without knowing that year's holidays. */
  warningAt(time: number): string | undefined {
    const { days = 'every', shift } = this.timing;
    if ((days === 'every' && !shift) || this.calendar.publicHolidays === false) return undefined;
    if (dayAt(time, this.timeZone) <= HOLIDAYS_KNOWN_UNTIL) return undefined;
    return `Public holidays are known only until ${HOLIDAYS_KNOWN_UNTIL}; later ones count as business days. Upgrade Zashiki, or list them under closed and set publicHolidays: false.`;
  }

  private *walk(from: number, step: 1 | -1): Generator<number> {
    let day = dayAt(from, this.timeZone);
    for (let idle = 0; idle < SEARCHED_DAYS && day < '9999'; idle++, day = addDays(day, step)) {
      if (!this.runsOn(day)) continue;
      idle = 0;
      const times = instantsOn(day, this.cron.seconds, this.timeZone);
      yield* step > 0 ? times : times.reverse();
    }
  }

  private runsOn(day: Day): boolean {
    const { days = 'every', shift } = this.timing;
    const { matches } = this.cron;
    if (days === 'every' && !shift) return matches(day);
    if (!isBusinessDay(day, this.calendar)) return false;
    if (shift) return matches(day) || this.closedBeside(day, shift === 'before' ? 1 : -1).some(matches);
    if (days === 'business') return matches(day);
    const step = days === 'first-business' ? -1 : 1;
    const neighbour = addDays(day, step * (this.closedBeside(day, step).length + 1));
    return neighbour.slice(0, 7) !== day.slice(0, 7) && matches(day);
  }

  /** The closed days between this day and the next business day in that direction. */
  private closedBeside(day: Day, step: 1 | -1): Day[] {
    const closed: Day[] = [];
    for (let next = addDays(day, step); closed.length < LONGEST_SHIFT_DAYS; next = addDays(next, step)) {
      if (isBusinessDay(next, this.calendar)) break;
      closed.push(next);
    }
    return closed;
  }
}

const UNITS: Record<string, number> = { s: 1000, m: MINUTE, h: 60 * MINUTE };

/** `deadline` is `06:00`, the next such time, or a length such as `90m`. */
export function deadlineAfter(time: number, deadline: string, timeZone: string): number {
  const unit = UNITS[deadline.slice(-1)];
  if (unit) return time + parseInt(deadline) * unit;
  const [hour, minute] = deadline.split(':').map(Number);
  return new Timetable({ cron: `${minute} ${hour} * * *` }, {}, timeZone).after(time, 1)[0]!;
}
