import { DAY, wallTime } from '../../platform/clock.js';
import { language } from './i18n.js';

let timeZone = 'Asia/Tokyo';

export function setTimeZone(zone: string): void {
  timeZone = zone;
}

/** `YYYY-MM-DD HH:MM:SS` on the host's clock. */
export const formatTime = (time: string | number | null | undefined): string =>
  time === null || time === undefined ? '' : wallTime(new Date(time).getTime(), timeZone);

export const formatCount = (count: number): string => count.toLocaleString(language);

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${' KMGT'[power]}B`;
}

/** When a day (`YYYY-MM-DD`), or one so many days later, begins on the host's clock. A text that is no day stays. */
export function startOfDay(day: string, later = 0): string {
  const wall = Date.parse(`${day}T00:00:00Z`) + later * DAY;
  const offsetAt = (time: number): number => Date.parse(`${formatTime(time).replace(' ', 'T')}Z`) - time;
  try {
    return new Date(wall - offsetAt(wall - offsetAt(wall))).toISOString();
  } catch {
    return day;
  }
}
