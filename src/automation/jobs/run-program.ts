import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { codeOf, messageOf } from '../../platform/errors.js';
import { KeptOutput } from './kept-output.js';

const KILL_AFTER_MS = 2000;
/** What a program has left running may keep its output open for ever. */
const DRAIN_MS = 1000;
const HAS_GROUPS = process.platform !== 'win32';

export interface Program {
  path: string;
  args: string[];
  folder: string;
  environment: NodeJS.ProcessEnv;
  timeoutSeconds?: number;
  stop: AbortSignal;
}

export interface Ending {
  exitCode: number | null;
  /** `null`: it succeeded. */
  error: string | null;
  output: string;
}

function signalAll(child: ChildProcess, signal: NodeJS.Signals): void {
  try {
    if (HAS_GROUPS) process.kill(-child.pid!, signal);
    else child.kill(signal);
  } catch {
    // They have all ended.
  }
}

/** If the host is killed, the pipe closes and the guard kills the job, which could else run beside its own rerun. */
function guard(child: ChildProcess): ChildProcess | undefined {
  if (!HAS_GROUPS || child.pid === undefined) return undefined;
  return spawn('/bin/sh', ['-c', 'read _; kill -s KILL -- "-$0"', String(child.pid)], {
    stdio: ['pipe', 'ignore', 'ignore'],
    env: {},
    detached: true,
  }).on('error', () => undefined);
}

/** Runs a program without a shell, in a process group of its own. */
export async function runProgram({ path, args, folder, environment, timeoutSeconds, stop }: Program): Promise<Ending> {
  const output = new KeptOutput();
  const timers: NodeJS.Timeout[] = [];
  const child = spawn(path, args, {
    cwd: folder,
    env: environment,
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: HAS_GROUPS,
  });
  const watcher = guard(child);
  let cut: string | undefined;
  const end = (why: string): void => {
    cut ??= why;
    signalAll(child, 'SIGTERM');
    timers.push(setTimeout(() => signalAll(child, 'SIGKILL'), KILL_AFTER_MS));
  };
  const onStop = (): void => end('It was stopped.');
  stop.addEventListener('abort', onStop);
  if (stop.aborted) onStop();
  if (timeoutSeconds !== undefined) {
    const why = `It was still running after ${timeoutSeconds} seconds (timeoutSeconds), and was killed.`;
    timers.push(setTimeout(end, timeoutSeconds * 1000, why));
  }
  const pipes = [child.stdout, child.stderr].map((pipe) => pipe?.on('data', output.add));
  child.on('exit', () => {
    timers.splice(0).forEach(clearTimeout);
    if (cut) signalAll(child, 'SIGKILL');
    timers.push(setTimeout(() => pipes.forEach((pipe) => pipe?.destroy()), DRAIN_MS));
  });
  try {
    const [exitCode, signal] = (await once(child, 'close')) as [number | null, string | null];
    const failure = signal ? `It was killed by ${signal}.` : `It ended with exit code ${exitCode}.`;
    return { exitCode, error: cut ?? (exitCode === 0 ? null : failure), output: output.text() };
  } catch (error) {
    const hint = codeOf(error) === 'ENOENT' ? ' Check its #! line, and that its lines do not end in CRLF.' : '';
    return {
      exitCode: null,
      error: `It could not be started (${codeOf(error) ?? messageOf(error)}).${hint}`,
      output: '',
    };
  } finally {
    timers.forEach(clearTimeout);
    stop.removeEventListener('abort', onStop);
    watcher?.kill('SIGKILL');
  }
}
