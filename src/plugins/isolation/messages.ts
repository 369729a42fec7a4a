import { codeOf, DataError, type Fault, messageOf, oneLine, UsageError, ZashikiError } from '../../platform/errors.js';
import type { PipelineJob, PipelineLimits, PipelineResult, PluginChain } from '../job.js';

export interface Task {
  chain: PluginChain;
  pluginFolder?: string;
  limits: PipelineLimits;
  /** Absent: only prepare the chain. */
  job?: Omit<PipelineJob, 'signal'>;
}

interface SentError {
  fault: Fault;
  message: string;
  status?: string;
  code?: string;
}

export type Outcome = { result?: PipelineResult } | { error: SentError };

export function sendable(error: unknown): Outcome {
  if (!(error instanceof ZashikiError)) {
    return { error: { fault: 'failed', message: oneLine(messageOf(error)), code: codeOf(error) } };
  }
  return { error: { fault: error.fault, message: error.message, status: error.status } };
}

export function revive({ fault, message, status, code }: SentError): ZashikiError {
  if (fault === 'usage') return new UsageError(message);
  if (fault === 'data') return new DataError(message, status);
  return Object.assign(new ZashikiError(fault, message, status), code === undefined ? {} : { code });
}

/** For a failure that cannot be traced to one plugin of the chain. */
export function chainFailure({ chain, job }: Task, what: string): ZashikiError {
  const place = job ? `on ${job.input.label}` : 'while loading';
  return new ZashikiError('failed', oneLine(`Plugin ${chain.names.join(', ')} ${what}, ${place}. Correct the plugin.`));
}
