import { addDays } from '../formats/calendar/day.js';
import { instantsOn } from '../formats/calendar/wall-clock.js';

/** `text` is a time, or a day of which the midnight `days` later is meant. */
function momentOf(text: string | undefined, days: number, timeZone: string): number | undefined {
  if (text === undefined) return undefined;
  // A date field passes through the years 2 and 202 as it is typed, and has 9999 for an open end.
  if (text.includes('T') || text < '1970' || text > '9999') return Date.parse(text);
  return instantsOn(addDays(text, days), [0], timeZone)[0];
}

export const startOf = (text: string | undefined, timeZone: string): number | undefined => momentOf(text, 0, timeZone);
export const endOf = (text: string | undefined, timeZone: string): number | undefined => momentOf(text, 1, timeZone);
