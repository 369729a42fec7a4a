import type { Entry } from '../entries/entry.entity.js';

/** The records of one entry that a delivery carries. */
export interface Slice {
  entry: Entry;
  skip: number;
  /** Absent: to the end. */
  take?: number;
}

/** Starts each entry where earlier deliveries stopped, and stops after `maxRecords` (MHCNT). */
export function sliceEntries(entries: Entry[], maxRecords = Infinity): Slice[] {
  const slices: Slice[] = [];
  let room = maxRecords;
  for (const entry of entries) {
    if (room === 0) break;
    const left = entry.records - entry.deliveredRecords;
    slices.push({ entry, skip: entry.deliveredRecords, take: left > room ? room : undefined });
    room -= Math.min(left, room);
  }
  return slices;
}
