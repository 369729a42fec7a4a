import holidayJp from '@holiday-jp/holiday_jp';
import { type Day, weekdayOf } from './day.js';

const holidays: Readonly<Record<Day, { name: string } | undefined>> = holidayJp.holidays;

/** The last day that the holiday data covers. After it no public holiday is known. */
export const HOLIDAYS_KNOWN_UNTIL: Day = `${Object.keys(holidays).sort().at(-1)?.slice(0, 4)}-12-31`;

/** The name of the public holiday (国民の祝日・休日) on this day, if there is one. */
export const publicHoliday = (day: Day): string | undefined => holidays[day]?.name;

export const isWeekend = (day: Day): boolean => weekdayOf(day) % 6 === 0;

/** 31 December to 3 January. */
export const isYearEnd = (day: Day): boolean => day.slice(5) === '12-31' || day.slice(5) <= '01-03';

/** Why banks are closed on this day (銀行休業日), in Japanese, or `undefined` when they are open. */
export function bankHoliday(day: Day): string | undefined {
  const holiday = publicHoliday(day);
  if (holiday !== undefined) return holiday;
  if (isYearEnd(day)) return '年末年始';
  if (isWeekend(day)) return weekdayOf(day) === 0 ? '日曜日' : '土曜日';
  return undefined;
}
