/** Drops the keys whose value is `undefined`, so that spreading the result overrides only what is set. */
export function defined<T extends object>(object: T): { [K in keyof T]?: Exclude<T[K], undefined> } {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as never;
}

/** SQL statements take a limited number of values, so long lists go in slices. */
export function* slices<T>(items: readonly T[], size = 500): Generator<T[]> {
  for (let at = 0; at < items.length; at += size) yield items.slice(at, at + size);
}

/** The items before the first at which `ends` holds. */
export function upTo<T>(items: T[], ends: (item: T, at: number) => boolean): T[] {
  const end = items.findIndex(ends);
  return end < 0 ? items : items.slice(0, end);
}
