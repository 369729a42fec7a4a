import type { FastifyReply, FastifyRequest } from 'fastify';
import { tokenHash } from './logins.service.js';

const NAME = 'zashiki_session';

export const sessionOf = ({ server, headers }: FastifyRequest): string | undefined =>
  server.parseCookie(headers.cookie ?? '')[NAME] || undefined;

/** Without a secret, takes the cookie away. */
export function setSessionCookie(reply: FastifyReply, secret?: string): void {
  const { protocol, headers } = reply.request;
  void reply.header(
    'set-cookie',
    reply.server.serializeCookie(NAME, secret ?? '', {
      path: '/api/',
      httpOnly: true,
      sameSite: 'strict',
      // The origin tells of a proxy in front that ends TLS.
      secure: protocol === 'https' || headers.origin?.startsWith('https:'),
      ...(secret === undefined && { maxAge: 0 }),
    }),
  );
}

export const csrfTokenOf = (secret: string): string => tokenHash(`csrf ${secret}`);

/** SameSite alone would trust every other port and subdomain of the same site. */
export function isForged({ method, headers }: FastifyRequest, secret: string): boolean {
  if (['cross-site', 'same-site'].includes(String(headers['sec-fetch-site']))) return true;
  if (method === 'GET' || method === 'HEAD') return false;
  // Hashes are compared, so that the time tells nothing of the token.
  return tokenHash(String(headers['zashiki-csrf'])) !== tokenHash(csrfTokenOf(secret));
}
