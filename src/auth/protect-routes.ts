import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { ZashikiError } from '../platform/errors.js';
import { actorOf, principals } from '../platform/http/caller.js';
import { sendError } from '../platform/http/error.filter.js';
import type { Permission } from '../platform/http/route.js';
import type { Audit } from './audit.service.js';
import type { Logins } from './logins.service.js';

export const bearerOf = (request: IncomingMessage): string =>
  /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';

const REFUSED =
  "The host refused the token. Set ZASHIKI_TOKEN to one from zashiki token create, and check the user's allowFrom.";

export function auditRefusal(audit: Audit, request: FastifyRequest, cause: string): Promise<void> {
  return audit.refusal(actorOf(principals.get(request)!, request.ip), 'access.refused', cause);
}

/** Hooks rather than a guard: they act before any body is read, and also on routes that Nest does not own. */
export function protectRoutes(server: FastifyInstance, logins: Logins, audit: Audit): void {
  const permissionOf = (config: unknown): Permission | undefined =>
    (config as { permission?: Permission } | undefined)?.permission;

  server.addHook('onRoute', ({ method, url, config }) => {
    if (!permissionOf(config)) throw new Error(`The route ${String(method)} ${url} declares no permission.`);
  });

  server.addHook('onRequest', async (request, reply) => {
    // Only a path without a route has none.
    const permission = permissionOf(request.routeOptions.config);
    if (permission === 'public') return;
    const principal = await logins.byToken(bearerOf(request.raw), request.ip);
    if (!principal) {
      sendError(reply.header('www-authenticate', 'Bearer'), new ZashikiError('unauthorized', REFUSED));
      return reply;
    }
    principals.set(request, principal);
    if (!permission || permission.includes(principal.role)) return;
    await auditRefusal(audit, request, `${request.method} ${request.routeOptions.url}`);
    sendError(
      reply,
      new ZashikiError(
        'forbidden',
        `This needs the role ${permission.join(' or ')}, and the token has the role ${principal.role}.`,
      ),
    );
    return reply;
  });
}
