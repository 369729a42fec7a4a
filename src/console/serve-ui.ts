import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance } from 'fastify';
import { ZashikiError } from '../platform/errors.js';
import { readIfPresent } from '../platform/files.js';
import { sendError } from '../platform/http/error.filter.js';

const BUILT = fileURLToPath(new URL('../../web', import.meta.url));
const PUBLIC: { config: object } = { config: { permission: 'public' } };

/** No inline script and nothing from elsewhere. The nonce admits the component library's style elements. */
const pagePolicy = (nonce: string): string =>
  [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' blob: data:",
    "font-src 'self'",
    "connect-src 'self'",
    "frame-src 'self'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join('; ');

/** For every other answer: a user's file that a browser opens from the API can run nothing. */
const HEADERS = {
  'content-security-policy': "default-src 'none'; frame-ancestors 'self'",
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

/** The UI is at /ui/. Every path below it that is no file gets the one page, which finds its screen. */
export async function serveUi(server: FastifyInstance): Promise<void> {
  server.addHook('onRequest', (_request, reply, next) => {
    void reply.headers(HEADERS);
    next();
  });
  await server.register(fastifyStatic, { root: BUILT, serve: false });

  for (const path of ['/', '/ui']) server.get(path, PUBLIC, (_request, reply) => reply.redirect('/ui/'));
  server.get('/ui/icon.svg', PUBLIC, (_request, reply) => reply.sendFile('icon.svg', { maxAge: '1d' }));
  server.get<{ Params: { name: string } }>('/ui/assets/:name', PUBLIC, ({ params }, reply) =>
    reply.sendFile(params.name, join(BUILT, 'assets'), { maxAge: '1y', immutable: true }),
  );
  server.get('/ui/*', PUBLIC, async (_request, reply) => {
    const page = await readIfPresent(join(BUILT, 'index.html'));
    if (page === undefined) {
      sendError(reply, new ZashikiError('not-found', 'The UI is not built. Run npm run build.'));
      return reply;
    }
    const nonce = randomBytes(16).toString('base64');
    return reply
      .type('text/html; charset=utf-8')
      .header('content-security-policy', pagePolicy(nonce))
      .send(page.replace('STYLE_NONCE', nonce));
  });
}
