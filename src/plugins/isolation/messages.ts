import { codeOf, DataError, type Fault, messageOf, oneLine, UsageError, ZashikiError } from '../../platform/errors.js';
import type { PipelineJob, PipelineLimits, PluginChain } from '../job.js';
import type { ReportTask } from '../report/task.js';

export interface Task {
  chain: PluginChain;
  pluginFolder?: string;
  limits: PipelineLimits;
  /** With neither of these, the chain is only prepared. */
  job?: Omit<PipelineJob, 'signal'>;
  report?: ReportTask;
}

interface SentError {
  fault: Fault;
  message: string;
  status?: string;
  code?: string;
}

export type Outcome = { result?: unknown } | { error: SentError };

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
export function chainFailure({ chain, job, report }: Task, what: string): ZashikiError {
  const input = report && 'source' in report ? report.source.input : job?.input;
  const place = input ? `on ${input.label}` : 'while loading';
  return new ZashikiError('failed', oneLine(`Plugin ${chain.names.join(', ')} ${what}, ${place}. Correct the plugin.`));
}
