import { open, rm } from 'node:fs/promises';
import { TransportError } from '../transports/transport.js';
import type { Context } from './context.js';
import { runCommand } from './run-command.js';

/** Hands a job to the local print command (Eazy Writer), once. If no answer reaches the host, it asks an operator. */
export async function printFile({ settings, log }: Context, path: string): Promise<void> {
  const file = await open(path, 'r');
  const launch = { variables: { AZ_PATH: path }, input: file.fd };
  const failure = await runCommand(settings, settings.printer!, launch).finally(() => file.close());
  // The host removes it before the next job if this fails.
  await rm(path, { force: true }).catch(() => undefined);
  if (!failure) return log.info('printed', { path });
  log.warn('print command failed', { path, cause: failure });
  throw new TransportError('refused', `The print command ${failure}. See the agent's output.`);
}
