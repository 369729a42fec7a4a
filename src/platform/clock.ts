export const MINUTE = 60_000;
export const DAY = 24 * 60 * MINUTE;

/** The time in milliseconds. Services ask it, so that a test can move it. */
export class Clock {
  now(): number {
    return Date.now();
  }
}

const formats = new Map<string, Intl.DateTimeFormat>();

/** `YYYY-MM-DD HH:MM:SS` on the wall clock of a time zone. */
export function wallTime(time: number, timeZone: string): string {
  let format = formats.get(timeZone);
  // Swedish is the locale whose short form is ISO 8601.
  if (!format)
    formats.set(
      timeZone,
      (format = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'medium' })),
    );
  return format.format(time);
}

export function isoTime(time: number): string;
export function isoTime(time: number | null): string | null;
export function isoTime(time: number | null): string | null {
  return time === null ? null : new Date(time).toISOString();
}
