import { quiet, type Lifeline } from './lifeline.js';

/**
 * The data of a write, in pieces of at most `size` bytes.
 * When the data fails, the connection is dropped: an orderly close would tell the server that the file is whole.
 */
export async function* piecesOf(data: AsyncIterable<Buffer>, size: number, life: Lifeline): AsyncGenerator<Buffer> {
  let source: AsyncIterator<Buffer> | undefined;
  try {
    source = data[Symbol.asyncIterator]();
    for (;;) {
      const next = await life.whileAlive(source.next());
      if (next.done) return;
      for (let at = 0; at < next.value.length; at += size) yield next.value.subarray(at, at + size);
    }
  } catch (error) {
    life.drop();
    throw error;
  } finally {
    // Not awaited: a source that is stuck in `next` would hold the failure back.
    void quiet(Promise.resolve().then(() => source?.return?.()));
  }
}
