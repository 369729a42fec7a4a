import { setImmediate } from 'node:timers/promises';

/** Even, so that UTF-16 stays aligned, and small enough to convert in about a millisecond. */
export const PIECE_BYTES = 64 * 1024;

const BUSY_MILLISECONDS = 4;

/** Lets other work run. A source that is already in memory would otherwise never give up the event loop. */
export class Pacer {
  private since = performance.now();

  async pause(): Promise<void> {
    if (performance.now() - this.since < BUSY_MILLISECONDS) return;
    await setImmediate();
    this.since = performance.now();
  }
}

/**
 * The same bytes in pieces of one size, the last perhaps shorter. Whatever reads them cannot see where the source's
 * chunks broke, so a result never depends on that.
 */
export async function* pieces(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const pacer = new Pacer();
  let partial: Buffer | undefined;
  let filled = 0;
  for await (const chunk of source) {
    for (let at = 0; at < chunk.length;) {
      const count = Math.min(PIECE_BYTES - filled, chunk.length - at);
      if (count < PIECE_BYTES)
        filled += chunk.copy((partial ??= Buffer.allocUnsafe(PIECE_BYTES)), filled, at, at + count);
      at += count;
      if (partial && filled < PIECE_BYTES) break;
      yield partial ?? chunk.subarray(at - count, at);
      partial = undefined;
      filled = 0;
      await pacer.pause();
    }
  }
  if (partial) yield partial.subarray(0, filled);
}
