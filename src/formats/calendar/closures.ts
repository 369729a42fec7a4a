import { UsageError } from '../../platform/errors.js';
import { type Day, isDay } from './day.js';

const endsOf = (span: string): string[] => span.split('..').map((end) => end.trim());

/** Checks `2027-08-13`, `08-13` (every year), or a range of either, such as `12-29..01-04`. */
export function checkSpan(span: string): string {
  const ends = endsOf(span);
  const [first = '', last = first] = ends;
  const dated = ends.every(isDay) && first <= last;
  if (ends.length <= 2 && (dated || ends.every((end) => isDay(`2000-${end}`)))) return span;
  throw new UsageError(
    `"${span.slice(0, 40)}" is not a day. Write 2027-08-13, 08-13 for every year, or a range such as 08-13..08-16.`,
  );
}

export function isInSpan(day: Day, span: string): boolean {
  const [first = '', last = first] = endsOf(span);
  const date = day.slice(-first.length);
  return first <= last ? first <= date && date <= last : first <= date || date <= last;
}
