import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';

/** Plays a printer's port 9100 on loopback, and keeps what it is sent. */
export async function startPrinter(): Promise<{ port: number; received: () => Buffer; close: () => void }> {
  const chunks: Buffer[] = [];
  const server = createServer((socket) =>
    socket.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', () => undefined),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    received: () => Buffer.concat(chunks),
    close: () => void server.close(),
  };
}
