import { isInSpan } from './closures.js';
import { type Day, weekdayOf, WEEKDAYS } from './day.js';
import { isYearEnd, publicHoliday } from './holidays.js';

/** With nothing set, the banks' calendar. */
export interface Calendar {
  weekend?: readonly string[];
  publicHolidays?: boolean;
  bankHolidays?: boolean;
  closed?: readonly string[];
  open?: readonly string[];
}

export function isBusinessDay(day: Day, calendar: Calendar): boolean {
  const { weekend = ['sat', 'sun'], publicHolidays = true, bankHolidays = true, closed = [], open = [] } = calendar;
  if (open.some((span) => isInSpan(day, span))) return true;
  return !(
    weekend.includes(WEEKDAYS[weekdayOf(day)]!) ||
    (publicHolidays && publicHoliday(day) !== undefined) ||
    (bankHolidays && isYearEnd(day)) ||
    closed.some((span) => isInSpan(day, span))
  );
}
