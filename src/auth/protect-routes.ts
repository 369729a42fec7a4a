import type { IncomingMessage } from 'node:http';
import cookie from '@fastify/cookie';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { ZashikiError } from '../platform/errors.js';
import { actorOf, principals } from '../platform/http/caller.js';
import { sendError } from '../platform/http/error.filter.js';
import type { Permission } from '../platform/http/route.js';
import type { Audit } from './audit.service.js';
import type { Logins } from './logins.service.js';
import { isForged, sessionOf } from './session-cookie.js';

export const bearerOf = (request: IncomingMessage): string =>
  /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';

const REFUSED =
  "The host refused the token. Set ZASHIKI_TOKEN to one from zashiki token create, and check the user's allowFrom.";
const ENDED = 'The session has ended. Log in again.';
const FORGED = "The call did not come from the host's own page. Reload the page, and try again.";
const PUBLIC_BODY_BYTES = 16 * 1024;

export function auditRefusal(audit: Audit, request: FastifyRequest, cause: string): Promise<void> {
  const principal = principals.get(request);
  return audit.refusal(principal ? actorOf(principal, request.ip) : `(${request.ip})`, 'access.refused', cause);
}

/** Hooks rather than a guard: they act before any body is read, and also on routes that Nest does not own. */
export function protectRoutes(server: FastifyInstance, logins: Logins, audit: Audit): void {
  const permissionOf = (config: unknown): Permission | undefined =>
    (config as { permission?: Permission } | undefined)?.permission;

  void server.register(cookie, { hook: false });
  server.addHook('onRoute', (route) => {
    const permission = permissionOf(route.config);
    if (!permission) throw new Error(`The route ${String(route.method)} ${route.url} declares no permission.`);
    if (permission === 'public') route.bodyLimit = PUBLIC_BODY_BYTES;
  });

  server.addHook('onRequest', async (request, reply) => {
    // Only a path without a route has none.
    const permission = permissionOf(request.routeOptions.config);
    if (permission === 'public') return;
    const session = request.headers.authorization?.match(/^Bearer/i) ? undefined : sessionOf(request);
    const principal = await (session
      ? logins.bySession(session, request.ip)
      : logins.byToken(bearerOf(request.raw), request.ip));
    if (!principal) {
      const refusal = new ZashikiError('unauthorized', session ? ENDED : REFUSED);
      sendError(reply.header('www-authenticate', 'Bearer'), refusal);
      return reply;
    }
    principals.set(request, principal);
    if (session && isForged(request, session)) {
      await auditRefusal(audit, request, `${request.method} ${request.routeOptions.url}: not from the UI`);
      sendError(reply, new ZashikiError('forbidden', FORGED));
      return reply;
    }
    if (!permission || permission.includes(principal.role)) return;
    await auditRefusal(audit, request, `${request.method} ${request.routeOptions.url}`);
    sendError(
      reply,
      new ZashikiError(
        'forbidden',
        `This needs the role ${permission.join(' or ')}, and the ${session ? 'user' : 'token'} has the role ${principal.role}.`,
      ),
    );
    return reply;
  });
}
