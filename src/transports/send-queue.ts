import { readFileSync } from 'node:fs';
import type { Socket } from 'node:net';

/**
 * A gauge of the bytes that the kernel still holds for a socket. On a slow line megabytes drain from there
 * long after Node has reported them written. Only Linux tells; elsewhere the reading never changes.
 */
export function sendQueueGauge(socket: Socket): () => string {
  const table = socket.remoteFamily === 'IPv6' ? '/proc/net/tcp6' : '/proc/net/tcp';
  const { localPort = 0, remotePort = 0 } = socket;
  return () => {
    const row = new RegExp(`:${hex(localPort)} [0-9A-F]+:${hex(remotePort)} [0-9A-F]{2} ([0-9A-F]+):`);
    try {
      return row.exec(readFileSync(table, 'latin1'))?.[1] ?? '';
    } catch {
      return '';
    }
  };
}

function hex(port: number): string {
  return port.toString(16).toUpperCase().padStart(4, '0');
}
