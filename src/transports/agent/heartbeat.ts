import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';

const BEAT_MS = 10_000;
const SILENT_BEATS = 3;

/** Drops a link that has gone silent. Any byte counts, since on a slow line a ping waits behind the data. */
export function keepHeartbeat(link: WebSocket, socket: Socket, beatMs = BEAT_MS): void {
  let heard = socket.bytesRead;
  let silent = 0;
  const timer = setInterval(() => {
    silent = socket.bytesRead === heard ? silent + 1 : 0;
    heard = socket.bytesRead;
    if (silent >= SILENT_BEATS) link.terminate();
    else link.ping();
  }, beatMs);
  link.once('close', () => clearInterval(timer));
}
