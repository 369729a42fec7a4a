import type { RemoteStat } from './transport.js';

export interface ListedEntry {
  name: string;
  kind: 'file' | 'folder' | 'other';
  stat?: RemoteStat;
}

export interface Listing {
  /** With `.` and `..`, where the server shows them. */
  entries: ListedEntry[];
  /** False when some line could not be understood. */
  complete: boolean;
}

export type Finding = RemoteStat | 'folder' | 'missing' | 'unknown';

/** What a listing proves about one name. Absence from it often proves nothing. */
export function findIn({ entries, complete }: Listing, name: string): Finding {
  const entry = entries.find((candidate) => candidate.name === name);
  if (entry?.kind === 'folder') return 'folder';
  if (entry) return (entry.kind === 'file' && entry.stat) || 'unknown';
  // A drop box shows an empty listing whatever it holds.
  if (!complete || entries.length === 0) return 'unknown';
  if (name.startsWith('.') && !entries.some((other) => other.name.startsWith('.'))) return 'unknown';
  // Windows ignores case, macOS decomposes kana, and some listings lose the spaces around a name.
  const wanted = loosely(name);
  return entries.some((other) => loosely(other.name) === wanted) ? 'unknown' : 'missing';
}

export function filesIn({ entries }: Listing): string[] {
  // A name with a separator would lead a caller out of the folder.
  return entries.filter(({ kind, name }) => kind === 'file' && !name.includes('/')).map(({ name }) => name);
}

function loosely(name: string): string {
  return name.normalize().toLowerCase().trim();
}
