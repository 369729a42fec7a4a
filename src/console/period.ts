import { DAY, wallTime } from '../platform/clock.js';

/** The moment at which a time zone's clocks show `wall`, which is a wall time written as if it were UTC. */
export function momentOf(wall: number, timeZone: string): number {
  const offsetAt = (time: number): number => Date.parse(`${wallTime(time, timeZone).replace(' ', 'T')}Z`) - time;
  const near = wall - offsetAt(wall);
  // The second look mends a day on which the clocks change. Years that Date cannot read back keep UTC.
  return Number.isNaN(near) ? wall : wall - (offsetAt(near) || 0);
}

const isDay = (text: string): boolean => !text.includes('T');

export function startOf(text: string | undefined, timeZone: string): number | undefined {
  if (text === undefined) return undefined;
  return isDay(text) ? momentOf(Date.parse(text), timeZone) : Date.parse(text);
}

export function endOf(text: string | undefined, timeZone: string): number | undefined {
  if (text === undefined) return undefined;
  return isDay(text) ? momentOf(Date.parse(text) + DAY, timeZone) : Date.parse(text);
}
