import { fork } from 'node:child_process';
import { messageOf, ZashikiError } from '../../platform/errors.js';
import { chainFailure, type Outcome, revive, type Task } from './messages.js';

/** Runs a task in a new process, and settles only when that process is gone and can write no more. */
export function runIsolated(task: Task, signal?: AbortSignal): Promise<unknown> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const child = fork(new URL('./supervisor.js', import.meta.url), {
      // Standard output may be the command's data.
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      env: Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('ZASHIKI_'))),
      execArgv: [],
      serialization: 'advanced',
    });
    let outcome: Outcome | undefined;
    const kill = (): void => void child.kill('SIGKILL');
    signal?.addEventListener('abort', kill);

    child.once('message', (message: Outcome) => {
      outcome = message;
      kill();
    });
    child.on('error', (error) => {
      if (child.pid !== undefined) return kill();
      signal?.removeEventListener('abort', kill);
      reject(new ZashikiError('failed', `No process could be started for plugins: ${messageOf(error)}. Try again.`));
    });
    child.once('spawn', () => child.send(task));
    child.once('exit', (code, killedBy) => {
      signal?.removeEventListener('abort', kill);
      if (signal?.aborted) reject(signal.reason as Error);
      else if (!outcome) reject(chainFailure(task, `lost its process (${killedBy ?? `exit code ${code}`})`));
      else if ('error' in outcome) reject(revive(outcome.error));
      else resolve(outcome.result);
    });
  });
}
