import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { failure } from '../failures.js';
import { type PrintStream, sendBytes, withPrinter } from '../print-stream.js';
import type { Endpoint } from '../transport.js';

/** What the kernel is taken to hold where it does not tell. */
const UNKNOWN_QUEUE_BYTES = 4 * 2 ** 20;
/** A look at the kernel's queue costs milliseconds. */
const LOOK_BYTES = 32 * 1024;
const POLL_MS = 200;
/** A printer that gives up on the last pages closes first. After our own close, that would look like success. */
const lingerMs = (pages: number): number => Math.min(300 + 20 * pages, 3000);
/** Some printers never close. */
const CLOSE_SECONDS = 30;

/** Port 9100: bytes and nothing else, so TCP's acknowledgements are all that tells how far a job has come. */
export function printRaw(endpoint: Endpoint, job: PrintStream, signal: AbortSignal): Promise<void> {
  return withPrinter(endpoint, signal, async (socket, life) => {
    const gauge = life.gauge!;
    const gauged = gauge() !== '';
    const early = (): unknown =>
      life.fail(
        failure(
          endpoint,
          'connection',
          'the printer closed the connection before the end of the job; check the printer',
        ),
      );
    socket.on('end', early).resume();
    let [written, lookedAt, pages] = [0, 0, 0];
    /** Whether the kernel may still hold something that it will tell of. */
    const look = async (): Promise<boolean> => {
      lookedAt = written;
      const queued = gauged ? parseInt(gauge(), 16) : UNKNOWN_QUEUE_BYTES;
      if (queued < written) await job.taken(written - queued);
      return gauged && queued !== 0;
    };
    const drain = async (): Promise<void> => {
      while (!life.ended && (await look())) await setTimeout(POLL_MS);
    };

    await job.begin();
    for await (const chunk of job.chunks) {
      await sendBytes(socket, life, chunk);
      written += chunk.length;
      pages++;
      if (written - lookedAt >= LOOK_BYTES) await look();
    }
    await life.wait('the printer takes the last pages', drain());
    await life.whileAlive(setTimeout(lingerMs(pages)));
    const patience = AbortSignal.timeout(Math.min(endpoint.timeoutSeconds, CLOSE_SECONDS) * 1000);
    const closed = new Promise((resolve) => socket.off('end', early).once('end', resolve).end());
    await life.whileAlive(Promise.race([closed, once(patience, 'abort')]));
  });
}
