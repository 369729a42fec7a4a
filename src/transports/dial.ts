import { Socket } from 'node:net';
import { connectionLost, unreachable } from './failures.js';
import type { Lifeline } from './lifeline.js';

/** Keeps a NAT from forgetting FTP's control connection, which is idle throughout a long transfer. */
export const KEEP_ALIVE_MS = 30_000;

/** Opens the main connection, which lives and dies with `life`. */
export async function dial(life: Lifeline): Promise<Socket> {
  const { endpoint } = life;
  life.check();
  const socket = new Socket();
  let connected = false;
  life.onEnd(() => socket.destroy());
  socket.on('error', (error) => life.fail(connected ? connectionLost(endpoint, error) : unreachable(endpoint, error)));
  const opened = new Promise<void>((resolve) => socket.once('connect', resolve));
  try {
    socket.connect({ host: endpoint.host, port: endpoint.port });
  } catch (error) {
    life.fail(unreachable(endpoint, error));
  }
  await life.wait('connecting', opened);
  connected = true;
  return socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MS);
}

/** Runs the steps of connecting. A failure or an abort leaves nothing open. */
export async function establish<T>(
  life: Lifeline,
  signal: AbortSignal | undefined,
  steps: () => Promise<T>,
): Promise<T> {
  const abort = (): void => life.drop();
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);
  try {
    return await steps();
  } catch (error) {
    life.drop();
    throw error;
  } finally {
    signal?.removeEventListener('abort', abort);
  }
}
