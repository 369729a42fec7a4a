import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { ZashikiError } from '../errors.js';
import { principals } from './caller.js';
import { sendError } from './error.filter.js';

const CONNECTIONS = 4096;
const CONNECTIONS_OF_AN_ADDRESS = 512;
const FIRST_REQUEST_MS = 60_000;
const CALLS_OF_A_TERMINAL = 32;
/** Long enough for the host to convert a large upload before it answers. */
const TERMINAL_IDLE_MS = 15 * 60_000;

/** Returns what ends the use, or `undefined` when the key has its fill. */
function use(counts: Map<string, number>, key: string, most: number): (() => void) | undefined {
  const count = counts.get(key) ?? 0;
  if (count >= most) return undefined;
  counts.set(key, count + 1);
  return () => void (counts.get(key) === 1 ? counts.delete(key) : counts.set(key, counts.get(key)! - 1));
}

/** Keeps one address or one terminal from using up the API. Jobs may wait on a pipe for as long as they like. */
export function limitCallers(server: FastifyInstance): void {
  const connections = new Map<string, number>();
  const calls = new Map<string, number>();
  server.server.maxConnections = CONNECTIONS;
  server.server.headersTimeout = FIRST_REQUEST_MS;
  server.server.on('connection', (socket: Socket) => {
    const end = use(connections, socket.remoteAddress ?? '', CONNECTIONS_OF_AN_ADDRESS);
    if (end) socket.once('close', end);
    else socket.destroy();
  });

  server.addHook('onRequest', (request, reply, next) => {
    const terminal = principals.get(request)?.terminal;
    if (terminal === undefined || request.raw.socket.destroyed) return next();
    const end = use(calls, terminal, CALLS_OF_A_TERMINAL);
    if (!end)
      return sendError(
        reply,
        new ZashikiError(
          'unreachable',
          `Terminal ${terminal} has ${CALLS_OF_A_TERMINAL} calls open. Try again when one has ended.`,
        ),
      );
    reply.raw.once('close', end).setTimeout(TERMINAL_IDLE_MS, () => reply.raw.destroy());
    next();
  });
}
