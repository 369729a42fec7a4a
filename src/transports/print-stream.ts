import type { Socket } from 'node:net';
import { dial } from './dial.js';
import { connectionLost } from './failures.js';
import { Lifeline } from './lifeline.js';
import { sendQueueGauge } from './send-queue.js';
import type { Endpoint } from './transport.js';

/** One job on its way to a printer. */
export interface PrintStream {
  /** Names the job in the printer's own queue. ASCII without spaces. */
  name: string;
  /** Differs from job to job. */
  number: number;
  size: number;
  /** About one for each page. */
  chunks: AsyncIterable<Buffer>;
  /** Awaited before the first step that can move paper. */
  begin: () => Promise<void>;
  /** The printer has certainly taken this many bytes. */
  taken: (bytes: number) => Promise<void>;
}

/** Runs `work` on a connection to a printer. Unless that ends well, whatever is still unsent is thrown away. */
export async function withPrinter(
  endpoint: Endpoint,
  signal: AbortSignal | undefined,
  work: (socket: Socket, life: Lifeline) => Promise<void>,
): Promise<void> {
  const life = new Lifeline(endpoint);
  let socket: Socket | undefined;
  let finished = false;
  // Before `dial` adds its own listener: an ordinary close would let the kernel go on feeding the printer.
  life.onEnd(() => !finished && socket?.writable && socket.resetAndDestroy());
  const drop = (): void => life.drop();
  signal?.throwIfAborted();
  signal?.addEventListener('abort', drop);
  try {
    socket = await dial(life);
    life.gauge = sendQueueGauge(socket);
    await work(socket, life);
    finished = true;
  } finally {
    signal?.removeEventListener('abort', drop);
    drop();
  }
}

export function sendBytes(socket: Socket, life: Lifeline, bytes: Buffer | string): Promise<void> {
  const written = new Promise<void>((resolve, reject) => {
    socket.write(bytes, (error) => (error ? reject(life.fail(connectionLost(life.endpoint, error))) : resolve()));
  });
  return life.wait('sending to the printer', written);
}
