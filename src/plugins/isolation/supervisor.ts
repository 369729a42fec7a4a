import { rmSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { codeOf, messageOf } from '../../platform/errors.js';
import { chainFailure, type Outcome, sendable, type Task } from './messages.js';

// The main thread of the plugin process. Plugins run in a worker, so this thread can still act when one spins: a
// worker's own limits do not cover Buffers, and a process alone would outlive a host that was killed.

const TICK_MS = 100;

function supervise(task: Task): void {
  const { idleSeconds, memoryMiB } = task.limits;
  const progress = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL('./worker.js', import.meta.url), {
    workerData: { task, progress },
    resourceLimits: { maxOldGenerationSizeMb: memoryMiB / 2 },
  });

  let reported = false;
  const report = (outcome: Outcome): void => {
    if (!reported) process.send?.(outcome, () => undefined);
    reported = true;
    void worker.terminate();
  };
  const fail = (what: string): void => report(sendable(chainFailure(task, what)));
  const outOfMemory = `ran out of memory (the limit is ${memoryMiB} MiB)`;

  worker.on('message', report);
  worker.on('error', (error) =>
    fail(codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? outOfMemory : `threw "${messageOf(error)}"`),
  );
  worker.on('exit', (code) => fail(`ended before its work was done (exit code ${code})`));

  // Ticks are counted, not the clock read, so that a suspended machine does not look like a stuck plugin.
  let [seen, idleTicks] = [0, 0];
  setInterval(() => {
    const now = Atomics.load(progress, 0);
    [seen, idleTicks] = [now, now === seen ? idleTicks + 1 : 0];
    if (idleTicks * TICK_MS >= idleSeconds * 1000) fail(`made no progress for ${idleSeconds} s`);
    if (process.memoryUsage.rss() > memoryMiB * 2 ** 20) fail(outOfMemory);
  }, TICK_MS);

  process.once('disconnect', () => {
    if (task.job) rmSync(task.job.outputPath, { force: true });
    if (task.report?.kind === 'render') rmSync(task.report.outputPath, { force: true });
    process.kill(process.pid, 'SIGKILL');
  });
}

// Ctrl-C and service managers signal the whole group, but whether the work goes on is the host's decision.
process.on('SIGINT', () => undefined).on('SIGTERM', () => undefined);
process.once('message', supervise);
