import { wallTime } from '../../platform/clock.js';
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
