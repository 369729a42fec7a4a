import { isDay } from '../../calendar/day.js';
import { resolveDate } from '../dates.js';
import type { Finding } from '../model.js';
import { plain } from './cells.js';

const REIWA_BEFORE_FIRST = 2018;
const FORMS = [
  /^(?:(?<year>\d{4})[-/.年] ?|(?:R|令和) ?(?<reiwa>\d\d?)[-/.年] ?)?(?<month>\d\d?)[-/.月] ?(?<day>\d\d?)日?$/i,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)$/,
  /^(?<month>\d\d?)(?<day>\d\d)$/,
];

/** A day in the Japanese order, with or without its year. `undefined` if it is no day. */
export function parseDay(cell: string): { monthDay: string; full?: string } | undefined {
  const text = plain(cell).replace(/ ?\([月火水木金土日]\)$|[ T]0?0:00(:00)?$/, '');
  // A spreadsheet takes 4.10 for a number, and saves 4.1.
  if (/^\d\d?\.[123]$/.test(text)) return undefined;
  const parts = FORMS.map((form) => form.exec(text)?.groups).find(Boolean);
  if (!parts) return undefined;
  const year = parts.reiwa ? String(REIWA_BEFORE_FIRST + Number(parts.reiwa)) : parts.year;
  const [month, day] = [parts.month!, parts.day!].map((part) => part.padStart(2, '0'));
  const full = `${year ?? '2000'}-${month}-${day}`;
  return isDay(full) ? { monthDay: month! + day!, full: year && full } : undefined;
}

/** A request carries no year, so the business day is checked for the year that is nearest. */
export function yearWarning(day: string, today: string): Finding | undefined {
  const taken = resolveDate('MMDD', day.slice(5).replace('-', ''), today);
  if (taken === day) return undefined;
  return {
    severity: 'warning',
    cause: `The day is ${day}, but a fixed-length file has no year and is read as ${taken ?? 'another day'}.`,
    remedy: 'Check the year.',
  };
}
