import { type IncomingMessage, type Server, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import { Server as TlsServer } from 'node:tls';
import type { Fault, ZashikiError } from '../../platform/errors.js';

const STATUS: Partial<Record<Fault, number>> = { usage: 400, unauthorized: 401, forbidden: 403, conflict: 409 };

/**
 * Hands the upgrades of one path to `take`. Once anybody listens, Node no longer serves other requests that offer an
 * upgrade, as Java and `curl --http2` do with h2c. Those are put back without the offer.
 */
export function onUpgrade(
  server: Server,
  path: string,
  take: (request: IncomingMessage, socket: Socket, head: Buffer) => void,
): void {
  server.on('upgrade', (request, socket, head) => {
    const { method, url, httpVersion, rawHeaders } = request;
    if (url === path) return take(request, socket as Socket, head);
    const headers = rawHeaders.flatMap((name, at) =>
      at % 2 === 1 || name.toLowerCase() === 'upgrade' ? [] : [`${name}: ${rawHeaders[at + 1]}\r\n`],
    );
    const again = Buffer.from(`${method} ${url} HTTP/${httpVersion}\r\n${headers.join('')}\r\n`, 'latin1');
    socket.unshift(Buffer.concat([again, head]));
    server.emit(server instanceof TlsServer ? 'secureConnection' : 'connection', socket);
  });
}

export function refuseUpgrade(socket: Socket, { fault, status, message }: ZashikiError): void {
  const code = STATUS[fault] ?? 503;
  const body = JSON.stringify({ fault, status, message });
  const headers = `Connection: close\r\nContent-Type: application/json\r\nContent-Length: ${Buffer.byteLength(body)}`;
  socket.end(`HTTP/1.1 ${code} ${STATUS_CODES[code]}\r\n${headers}\r\n\r\n${body}`, () => socket.destroy());
}
