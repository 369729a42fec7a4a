import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type Fault, messageOf, oneLine, ZashikiError } from '../errors.js';
import { explain, unforeseen } from '../explain.js';
import type { Log } from '../log.js';
import { LeaseLost } from '../nodes/lease.js';
import { InvalidFields } from '../problems.js';

const HTTP_STATUS: Record<Fault, number> = {
  usage: 400,
  unauthorized: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  data: 422,
  failed: 500,
  unreachable: 503,
  'no-space': 507,
};

export function sendError(reply: FastifyReply, error: ZashikiError): void {
  const problems = error instanceof InvalidFields ? error.problems : undefined;
  void reply
    .status(HTTP_STATUS[error.fault])
    .type('application/json')
    .send({ fault: error.fault, status: error.status, message: oneLine(error.message), problems });
}

/** Gives every failure one JSON shape. */
@Catch()
export class ErrorFilter implements ExceptionFilter {
  constructor(
    private readonly log: Log,
    private readonly onForbidden: (request: FastifyRequest, cause: string) => Promise<void>,
  ) {}

  async catch(error: unknown, host: ArgumentsHost): Promise<void> {
    const request = host.switchToHttp().getRequest<FastifyRequest>();
    // The command may have committed. No answer, as in a crash, makes the caller ask again with its command ID.
    if (error instanceof LeaseLost) return void request.raw.socket.destroy();
    const known = explain(error) ?? refusedByFramework(error);
    const details = { method: request.method, route: request.routeOptions.url };
    if (known) this.log.info('request refused', { ...details, cause: known.message });
    else if (request.raw.socket.destroyed) this.log.info('caller went away', details);
    else this.log.error('request failed', error, details);
    if (known?.fault === 'forbidden') await this.onForbidden(request, known.message);
    sendError(host.switchToHttp().getResponse<FastifyReply>(), known ?? unforeseen(error));
  }
}

function refusedByFramework(error: unknown): ZashikiError | undefined {
  const status = error instanceof HttpException ? error.getStatus() : (error as { statusCode?: number }).statusCode;
  if (status === undefined || status >= 500) return undefined;
  return new ZashikiError(status === 404 ? 'not-found' : 'usage', messageOf(error), 'PRMERR');
}
