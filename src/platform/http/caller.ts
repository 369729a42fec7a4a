import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { oneLine, UsageError, ZashikiError } from '../errors.js';
import type { Principal } from '../principal.js';

/** How long a command's ID is remembered. */
export const COMMAND_ID_DAYS = 30;

export interface Caller {
  principal: Principal;
  address: string;
  /** Who and where, for the history: the principal, the caller's own word and its address. */
  actor: string;
  /** `Idempotency-Key`: a command that comes again with the same key is answered, not repeated. */
  commandId?: string;
  /** Fires when the caller's connection ends. */
  gone: AbortSignal;
}

/** Filled in when a request's token has been accepted. */
export const principals = new WeakMap<FastifyRequest, Principal>();

export const actorOf = (principal: Principal, address: string, word?: string): string =>
  `${principal.name} (${word ? `${word}, ` : ''}${address})`;

/** FORCE=Y overrides the rules of a subscriber, which only an admin may. */
export function checkMayForce({ principal }: Caller, force: boolean | undefined): void {
  if (force && principal.role !== 'admin')
    throw new ZashikiError('forbidden', 'Only an admin can force an entry elsewhere. Leave FORCE out.');
}

export const CallerOf = createParamDecorator((_: unknown, context: ExecutionContext): Caller => {
  const request = context.switchToHttp().getRequest<FastifyRequest>();
  const { headers, ip } = request;
  const principal = principals.get(request)!;
  const commandId = headers['idempotency-key']?.toString();
  if (commandId !== undefined && !/^[\w.:-]{1,100}$/.test(commandId)) {
    throw new UsageError('A command ID (Idempotency-Key) is 1 to 100 letters, digits and _ . : -');
  }
  const gone = new AbortController();
  context
    .switchToHttp()
    .getResponse<FastifyReply>()
    .raw.once('close', () => gone.abort());
  const name = oneLine(headers['zashiki-actor']?.toString() ?? '').slice(0, 100);
  return { principal, address: ip, actor: actorOf(principal, ip, name), commandId, gone: gone.signal };
});
