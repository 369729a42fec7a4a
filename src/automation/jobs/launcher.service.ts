import { setMaxListeners } from 'node:events';
import { mkdir } from 'node:fs/promises';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Injectable } from '@nestjs/common';
import { MACROS } from '../../formats/jcl/commands.js';
import { Cluster } from '../../platform/cluster.js';
import { messageOf, sentence } from '../../platform/errors.js';
import { readIfPresent, writeDurably } from '../../platform/files.js';
import { Settings } from '../../platform/settings.js';
import { Shutdown } from '../../platform/shutdown.js';
import { DEFAULT_JOB_SECONDS, type Job } from '../fields.schema.js';
import { JobFolders } from './job-folders.service.js';
import { type Ending, type Program, runProgram } from './run-program.js';

const COMMAND = fileURLToPath(new URL('../../cli/bin/zashiki.js', import.meta.url));
const GRACE_MS = 5000;

/** The host's environment holds its secrets, and often the site file's too. */
const INHERITED = /^(PATH|HOME|USER|LOGNAME|LANG|LC_\w+|TZ|TMPDIR|TEMP|TMP|SYSTEMROOT|COMSPEC|PATHEXT)$/i;

const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

/** Operators read the output, and `set -x` or a stack trace writes these into it. */
function withoutSecrets(output: string, environment: NodeJS.ProcessEnv): string {
  return Object.entries(environment)
    .filter(([name, value = '']) => /PASS|PWD|SECRET|TOKEN|KEY/i.test(name) && value.length >= 4)
    .reduce((text, [name, value]) => text.replaceAll(value!, `(${name})`), output);
}

/** Starts jobs and batch commands, each with a way to call the host. */
@Injectable()
export class Launcher {
  private url = '';
  private prepared?: Promise<void>;
  private readonly graceOver = new AbortController();
  private readonly bin: string;

  constructor(
    private readonly folders: JobFolders,
    private readonly settings: Settings,
    private readonly cluster: Cluster,
    shutdown: Shutdown,
  ) {
    this.bin = join(settings.home.folder, 'bin');
    setMaxListeners(0, this.graceOver.signal);
    shutdown.signal.addEventListener('abort', () => setTimeout(() => this.graceOver.abort(), GRACE_MS).unref());
    // Another node may already be starting the job again.
    cluster.lost?.addEventListener('abort', () => this.graceOver.abort());
  }

  async open(url: string): Promise<void> {
    // A site's own certificate may not name the loopback address.
    this.url = (this.settings.tlsCertFile && process.env.ZASHIKI_URL) || url;
    // A host must start on a full disk too. The first job then says what is wrong.
    for (const folder of [this.folders.jobs, this.folders.work])
      await mkdir(folder, { recursive: true, mode: 0o700 }).catch(() => undefined);
  }

  job(job: Job, token: string, variables: NodeJS.ProcessEnv, cancel?: AbortSignal): Promise<Ending> {
    const { args = [], timeoutSeconds = DEFAULT_JOB_SECONDS } = job;
    return this.run(token, variables, () => ({
      ...{ path: this.folders.pathOf(job.job), args, timeoutSeconds },
      stop: cancel ? AbortSignal.any([this.graceOver.signal, cancel]) : this.graceOver.signal,
    }));
  }

  /** A step is the same command that a person types, so each of its rules exists once. */
  command(args: string[], token: string, stop: AbortSignal): Promise<Ending> {
    return this.run(token, {}, () => ({ path: process.execPath, args: [COMMAND, ...args], stop }));
  }

  private async run(
    token: string,
    variables: NodeJS.ProcessEnv,
    program: () => Omit<Program, 'folder' | 'environment'>,
  ): Promise<Ending> {
    try {
      await mkdir(this.folders.work, { recursive: true, mode: 0o700 });
      await (this.prepared ??= this.writeCommands());
      this.cluster.checkLease();
      const environment = { ...this.environment(), ...variables, ZASHIKI_TOKEN: token };
      const ending = await runProgram({ ...program(), folder: this.folders.work, environment });
      return { ...ending, output: withoutSecrets(ending.output, environment) };
    } catch (error) {
      this.prepared = undefined;
      return { exitCode: null, error: sentence(messageOf(error)), output: '' };
    }
  }

  private environment(): NodeJS.ProcessEnv {
    const { home, https, tlsCertFile, timeZone } = this.settings;
    const named = (process.env.ZASHIKI_JOB_ENV ?? '').split(/[\s,]+/);
    const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name) || named.includes(name));
    return {
      ...Object.fromEntries(inherited),
      PATH: [this.bin, process.env.PATH ?? '/usr/bin:/bin', dirname(process.execPath)].join(delimiter),
      ZASHIKI_URL: this.url,
      ZASHIKI_HOME: home.folder,
      ZASHIKI_TZ: timeZone,
      ZASHIKI_CA: https && !tlsCertFile ? home.path('tls.crt') : process.env.ZASHIKI_CA,
    };
  }

  /** A job finds this very release as `zashiki` and `azfget`, however the host was installed. */
  private async writeCommands(): Promise<void> {
    await mkdir(this.bin, { recursive: true, mode: 0o700 });
    for (const macro of ['', ...Object.keys(MACROS)]) {
      const path = join(this.bin, macro ? `az${macro}` : 'zashiki');
      const script = `#!/bin/sh\nexec ${quoted(process.execPath)} ${quoted(COMMAND)} ${macro} "$@"\n`;
      if ((await readIfPresent(path)) !== script) await writeDurably(path, script, 0o700);
    }
  }
}
