import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { oneLine, UsageError } from '../errors.js';

/** How long a command's ID is remembered. */
export const COMMAND_ID_DAYS = 30;

export interface Caller {
  /** Who and where, for the history: the caller's own word and its address. */
  actor: string;
  /** `Idempotency-Key`: a command that comes again with the same key is answered, not repeated. */
  commandId?: string;
  /** Fires when the caller's connection ends. */
  gone: AbortSignal;
}

export const CallerOf = createParamDecorator((_: unknown, context: ExecutionContext): Caller => {
  const { headers, ip } = context.switchToHttp().getRequest<FastifyRequest>();
  const commandId = headers['idempotency-key']?.toString();
  if (commandId !== undefined && !/^[\w.:-]{1,100}$/.test(commandId)) {
    throw new UsageError('A command ID (Idempotency-Key) is 1 to 100 letters, digits and _ . : -');
  }
  const gone = new AbortController();
  context
    .switchToHttp()
    .getResponse<FastifyReply>()
    .raw.once('close', () => gone.abort());
  const name = oneLine(headers['zashiki-actor']?.toString() ?? 'api').slice(0, 100);
  return { actor: `${name} (${ip})`, commandId, gone: gone.signal };
});
