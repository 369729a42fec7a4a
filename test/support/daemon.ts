import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort, isListening } from './ports.js';

export interface Daemon {
  port: number;
  /** Ends the server and its open sessions. */
  stop(): Promise<void>;
}

/** Ends the server when our end of its standard input closes, which happens even if the test process is killed. */
const GUARD = 'exec 3<&0; (read -r _ <&3; kill $$) >/dev/null 2>&1 & exec "$@" </dev/null 3<&- >&2';

export function findProgram(name: string, debianPackage: string): string {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/usr/local/sbin'];
  const path = folders.map((folder) => join(folder, name)).find((candidate) => existsSync(candidate));
  if (path === undefined) throw new Error(`${name} is not installed; install the package ${debianPackage}`);
  return path;
}

/** `prepare` writes the configuration for a port and returns the command line. */
export async function startDaemon(prepare: (port: number) => Promise<string[]>, wanted?: number): Promise<Daemon> {
  for (let attempt = 1; ; attempt++) {
    const port = wanted ?? (await freePort());
    try {
      return await launch(await prepare(port), port);
    } catch (error) {
      // What is left of a killed server may still be in the way.
      if (attempt === 3) throw error;
    }
  }
}

async function launch(command: string[], port: number): Promise<Daemon> {
  const child = spawn('sh', ['-c', GUARD, 'sh', ...command], { stdio: ['pipe', 'ignore', 'pipe'] });
  let log = '';
  child.stderr.on('data', (chunk: Buffer) => (log = (log + chunk.toString()).slice(-2000)));
  const exited = once(child, 'exit');
  const running = (): boolean => child.exitCode === null && child.signalCode === null;
  const stop = async (): Promise<void> => {
    // The guard is among these, so it never signals an id that has been given to another process.
    if (running() && child.pid !== undefined) for (const pid of familyOf(child.pid)) kill(pid);
    await exited;
  };
  for (let waited = 0; running() && waited < 4000; waited++) {
    if (await isListening(port)) return { port, stop };
    await sleep(15);
  }
  await stop();
  throw new Error(`${command.join(' ')} did not start: ${log}`);
}

/** A process of ours and its descendants. Sessions leave the process group, so that cannot be used. */
function familyOf(pid: number): number[] {
  try {
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'latin1').split(' ').filter(Boolean);
    return [pid, ...children.map(Number).flatMap(familyOf)];
  } catch {
    return [pid];
  }
}

function kill(pid: number): void {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It has just ended by itself.
  }
}
