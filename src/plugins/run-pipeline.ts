import { open, rm } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { runIsolated } from './isolation/run-isolated.js';
import { Slots } from './isolation/slots.js';
import { DEFAULT_LIMITS, type PipelineJob, type PipelineResult, type PluginChain } from './job.js';
import { findChain, prepareChain, runsSiteCode } from './prepare-chain.js';
import type { ReportTask } from './report/task.js';

export type { PipelineJob, PipelineLimits, PipelineResult, PluginChain } from './job.js';

// At least two, so that one stuck plugin does not hold up every other command until its deadline.
const conversions = new Slots(Math.min(8, Math.max(2, availableParallelism())));
const checks = new Slots(2);
const CHECK_LIMITS = { ...DEFAULT_LIMITS, idleSeconds: 30 };

/** Streams a file through a chain of plugins, in a process of its own. A failure leaves no output file. */
export async function runPipeline({ signal, ...job }: PipelineJob): Promise<PipelineResult> {
  await findChain(job.chain, job.pluginFolder);
  return conversions.use(async () => {
    // Created here, so that what a failure removes is never a file that was there before.
    await (await open(job.outputPath, 'wx', 0o600)).close();
    try {
      const limits = { ...DEFAULT_LIMITS, ...job.limits };
      const task = { chain: job.chain, pluginFolder: job.pluginFolder, limits, job };
      return (await runIsolated(task, signal)) as PipelineResult;
    } catch (error) {
      await rm(job.outputPath, { force: true });
      throw error;
    }
  }, signal);
}

/** Throws a `UsageError` for an unknown plugin, an unknown option or bad parameters. Reads no data. */
export async function checkChain(chain: PluginChain, pluginFolder?: string): Promise<void> {
  if (!(await runsSiteCode(chain, pluginFolder))) await prepareChain(chain);
  else await checks.use(() => runIsolated({ chain, pluginFolder, limits: CHECK_LIMITS }));
}

/** Works on a report in a process of its own. `names` are the site's plugins that take part. */
export function runApart(names: string[], report: ReportTask, signal?: AbortSignal): Promise<unknown> {
  const [slots, limits] = report.kind === 'check' ? [checks, CHECK_LIMITS] : [conversions, DEFAULT_LIMITS];
  return slots.use(() => runIsolated({ chain: { names, options: {} }, limits, report }, signal), signal);
}
