import type { RecordStats } from './shape.js';

export function newStats(): RecordStats {
  return { records: 0, shortest: 0, longest: 0 };
}

export function countRecord(stats: RecordStats, length: number): void {
  if (stats.records++ === 0 || length < stats.shortest) stats.shortest = length;
  if (length > stats.longest) stats.longest = length;
}

export function statsOfBlocks(bytes: number, size: number): RecordStats {
  const longest = Math.min(bytes, size);
  return { records: Math.ceil(bytes / size), shortest: bytes % size || longest, longest };
}
