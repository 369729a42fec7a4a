import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyInstance } from 'fastify';
import { ZashikiError } from '../platform/errors.js';
import { sendError } from '../platform/http/error.filter.js';

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** A hook rather than a guard: it runs before any body is read, and covers routes that Nest does not own. */
export function requireToken(server: FastifyInstance, token: string): void {
  const expected = digest(token);
  server.addHook('onRequest', (request, reply, next) => {
    const given = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
    if (request.routeOptions.url === '/healthz' || timingSafeEqual(digest(given), expected)) return next();
    const message = 'The host refused the token. Set ZASHIKI_TOKEN to the content of the file "token" in its home.';
    sendError(reply.header('www-authenticate', 'Bearer'), new ZashikiError('unauthorized', message));
  });
}
