import { addDays, type Day, isDay } from '../calendar/day.js';
import type { DateForm } from './layout.js';

const ERAS = [
  { before: 2018, first: '2019-05-01', last: '9999-12-31' },
  { before: 1988, first: '1989-01-08', last: '2019-04-30' },
];
/** A date without a year is read as one of the last 90 days, or else as one to come. */
const DAYS_BACK = 90;

/** The day that the digits of a date mean, as seen from `today`. A month is its first day. */
export function resolveDate(form: DateForm, digits: string, today: Day): Day | undefined {
  if (form === 'HHMM' || digits.length !== form.length || /\D/.test(digits)) return undefined;
  const monthDay = form === 'YYMM' ? `${digits.slice(2)}-01` : `${digits.slice(-4, -2)}-${digits.slice(-2)}`;
  if (form === 'YYYYMMDD') return [`${digits.slice(0, 4)}-${monthDay}`].find(isDay);
  if (form === 'MMDD') {
    const earliest = addDays(today, -DAYS_BACK);
    const year = Number(earliest.slice(0, 4)) + (monthDay < earliest.slice(5) ? 1 : 0);
    return [`${year}-${monthDay}`].find(isDay);
  }
  const days = ERAS.flatMap(({ before, first, last }) => {
    const day = `${before + Number(digits.slice(0, 2))}-${monthDay}`;
    return isDay(day) && day >= first && day <= last ? [day] : [];
  });
  // 令和, unless that is far in the future and 平成 fits.
  return days.find((day) => day <= addDays(today, 366)) ?? days[0];
}

/** Whether a 和暦 date looks like a mistake: far in the future, or about today if its year is read as 20YY. */
export function isOddEra(digits: string, day: Day, today: Day): boolean {
  const western = `20${digits.slice(0, 2)}${day.slice(4)}`;
  return day > addDays(today, 366) || (western >= addDays(today, -183) && western <= addDays(today, 183));
}
