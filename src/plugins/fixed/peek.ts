/** Reads ahead until `enough`, and returns what it read together with the whole sequence from its start. */
export async function peek<T>(
  source: AsyncIterable<T>,
  enough: (item: T, count: number) => boolean,
): Promise<{ head: T[]; all: AsyncIterable<T> }> {
  const iterator = source[Symbol.asyncIterator]();
  const head: T[] = [];
  for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
    if (enough(next.value, head.push(next.value))) break;
  }
  async function* all(): AsyncGenerator<T> {
    try {
      yield* head;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head, all: all() };
}
