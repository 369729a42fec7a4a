import { spawn } from 'node:child_process';
import { codeOf } from '../platform/errors.js';
import type { LocalCommand } from './agent-file.schema.js';
import type { AgentSettings } from './agent-file.js';

export interface Launch {
  /** Added to the agent's own, which loses the token. */
  variables: Record<string, string>;
  /** An open file for standard input. */
  input?: number;
  started?: (pid: number | undefined) => void;
}

/** Runs a command of the agent's file, without a shell. Resolves with how it failed, if it did. */
export function runCommand(
  { folder: cwd, host }: AgentSettings,
  { command: [program, ...args], timeoutSeconds }: LocalCommand,
  { variables, input, started }: Launch,
): Promise<string | undefined> {
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([, value]) => value !== host.token)),
    ...variables,
  };
  return new Promise((resolve) => {
    // Its output goes to standard error, so that standard output stays one JSON object a line.
    const child = spawn(program, args, { cwd, env, stdio: [input ?? 'ignore', 2, 2], windowsHide: true });
    let late = false;
    const timer = setTimeout(() => (late = child.kill('SIGKILL')), timeoutSeconds * 1000);
    const end = (failure: string | undefined): void => {
      clearTimeout(timer);
      resolve(failure);
    };
    child.on('error', (error) => end(`could not be started (${codeOf(error)})`));
    child.once('exit', (code, signal) => {
      if (late) end(`was stopped after ${timeoutSeconds} seconds`);
      else end(code === 0 ? undefined : `ended with ${signal ?? `exit ${code}`}`);
    });
    started?.(child.pid);
  });
}
