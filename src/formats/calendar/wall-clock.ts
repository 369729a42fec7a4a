import { DAY, wallTime } from '../../platform/clock.js';
import type { Day } from './day.js';

export const dayAt = (time: number, timeZone: string): Day => wallTime(time, timeZone).slice(0, 10);

/** `time` is a whole second. */
const offsetAt = (time: number, timeZone: string): number =>
  Date.parse(`${wallTime(time, timeZone).replace(' ', 'T')}Z`) - time;

/**
 * When the wall clock shows these seconds of a day, in order. A time that summer time repeats counts the first time,
 * and one that it skips comes that much later.
 */
export function instantsOn(day: Day, seconds: readonly number[], timeZone: string): number[] {
  const midnight = Date.parse(`${day}T00:00:00Z`);
  let [early, late] = [midnight - DAY, midnight + 2 * DAY];
  const [before, after] = [offsetAt(early, timeZone), offsetAt(late, timeZone)];
  const walls = seconds.map((second) => midnight + second * 1000);
  if (before === after) return walls.map((wall) => wall - before);
  while (late - early > 1000) {
    const middle = early + Math.floor((late - early) / 2000) * 1000;
    if (offsetAt(middle, timeZone) === before) early = middle;
    else late = middle;
  }
  const instants = walls.map((wall) => wall - (wall - Math.max(before, after) < late ? before : after));
  return [...new Set(instants)].sort((a, b) => a - b);
}
