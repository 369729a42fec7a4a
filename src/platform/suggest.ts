import { closest, distance } from 'fastest-levenshtein';

/** ` Did you mean X?` when a known name is near the wrong one, else nothing. */
export function suggestion(wrong: string, known: readonly string[]): string {
  if (known.length === 0) return '';
  const nearest = closest(wrong, known);
  return distance(wrong, nearest) <= Math.max(2, wrong.length / 2) ? ` Did you mean ${nearest}?` : '';
}
