import { parentPort, workerData } from 'node:worker_threads';
import { prepareChain } from '../prepare-chain.js';
import { runChain } from '../run-chain.js';
import { type Outcome, sendable, type Task } from './messages.js';

const { task, progress } = workerData as { task: Task; progress: Int32Array };

async function work(): Promise<Outcome> {
  const step = (): void => void Atomics.add(progress, 0, 1);
  if (task.job) return { result: await runChain(task.job, step) };
  if (task.report) return { result: await (await import('../report/task.js')).runReportTask(task.report, step) };
  await prepareChain(task.chain, task.pluginFolder);
  return {};
}

void work()
  .catch(sendable)
  // What plugins wrote to standard error is still on its way to the main thread.
  .then((outcome) => process.stderr.write('', () => parentPort?.postMessage(outcome)));
