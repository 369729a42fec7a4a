import { randomInt } from 'node:crypto';

export const base36 = (value: number, width: number): string => value.toString(36).toUpperCase().padStart(width, '0');

/** 16 characters, as FMCD allows: the time, then chance. */
export function newEntryId(now: number): string {
  return base36(now, 9) + base36(randomInt(36 ** 7), 7);
}
