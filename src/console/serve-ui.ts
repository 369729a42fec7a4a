import type { FastifyInstance } from 'fastify';

export function serveUi(server: FastifyInstance): Promise<unknown> {
  return Promise.resolve(server);
}
