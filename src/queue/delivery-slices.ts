import type { Entry } from '../entries/entry.entity.js';

/** The records of one entry that a delivery carries. */
export interface Slice {
  entry: Entry;
  skip: number;
  /** Absent: to the end. */
  take?: number;
}

export const recordsIn = (slices: Slice[]): number =>
  slices.reduce((sum, { entry, skip, take }) => sum + (take ?? entry.records - skip), 0);

/** The `count` records that follow the first `from`: one volume (MCBYTE). */
export function volumeOf(slices: Slice[], from: number, count: number): Slice[] {
  const volume: Slice[] = [];
  let before = 0;
  for (const slice of slices) {
    const size = recordsIn([slice]);
    const [start, end] = [Math.max(from - before, 0), Math.min(from + count - before, size)];
    const skip = slice.skip + start;
    const take = end === size && slice.take === undefined ? undefined : end - start;
    if (start < end || (size === 0 && from === 0)) volume.push({ entry: slice.entry, skip, take });
    before += size;
  }
  return volume;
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
