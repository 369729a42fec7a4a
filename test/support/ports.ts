import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Server } from 'node:net';

export const LOOPBACK = '127.0.0.1';

export async function listenOnLoopback(server: Server, port = 0): Promise<number> {
  await once(server.listen(port, LOOPBACK), 'listening');
  return (server.address() as AddressInfo).port;
}

/** The system gives no port below this to a server or a connection that has not asked for it. */
export const FIRST_EPHEMERAL_PORT = 32768;
const FIRST_PORT = 21000;

/**
 * A loopback port that stays free for the caller, so it can stand for a server that is down or one that comes back.
 * The UDP port of the same number is kept until this process ends, which tells other test processes to pass it over.
 */
export async function freePort(): Promise<number> {
  for (let port = FIRST_PORT; port < FIRST_EPHEMERAL_PORT; port++) {
    const [claim, server] = [createSocket('udp4'), createServer()];
    try {
      await once(claim.bind(port, LOOPBACK), 'listening');
      await listenOnLoopback(server, port);
      await once(server.close(), 'close');
      claim.unref();
      return port;
    } catch (error) {
      claim.close();
      if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    }
  }
  throw new Error(`No port from ${FIRST_PORT} to ${FIRST_EPHEMERAL_PORT} is free.`);
}

export function isListening(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(port, LOOPBACK, () => {
      resolve(true);
      socket.destroy();
    });
    socket.on('error', () => resolve(false));
  });
}
