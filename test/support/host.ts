import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { expect, inject } from 'vitest';
import type { EntryView } from '../../src/entries/entry.schema.js';
import type { RequestView } from '../../src/queue/request.schema.js';
import { newDatabase, sql } from './databases.js';
import { PATIENTLY, until } from './until.js';

export { PATIENTLY, until };

export const BIN = resolve('dist/src/cli/bin');

export interface Outcome {
  code: number | null;
  stdout: string;
  stderr: string;
  bytes: Buffer;
}

export interface RunOptions {
  env?: Record<string, string>;
  /** Absent: standard input stays open. */
  input?: string | Buffer;
  /** The name of an alias, such as `azfset`. */
  bin?: string;
}

// Extra root certificates would double the time that Node takes to start, and no test needs them.
export const cleanEnvironment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(ZASHIKI_|AZ_|NODE_EXTRA_CA_CERTS$)/.test(name)),
);

/** A folder to work in, with its own home, and the built command. */
export class Workspace {
  readonly folder = mkdtempSync(join(tmpdir(), 'zashiki-test-'));
  readonly env: Record<string, string>;

  constructor(env: Record<string, string> = {}) {
    this.env = { ZASHIKI_HOME: join(this.folder, 'home'), ZASHIKI_PORT: '0', ...env };
  }

  get home() {
    return this.env.ZASHIKI_HOME!;
  }

  path(name: string) {
    return join(this.folder, name);
  }

  write(name: string, content: string | Buffer) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
    return name;
  }

  read(name: string) {
    return readFileSync(this.path(name));
  }

  /** A line is split at spaces; give an array for arguments that hold some. */
  start(line: string | string[], { env, input, bin = 'zashiki' }: RunOptions = {}) {
    const args = typeof line === 'string' ? line.split(' ') : line;
    const child = spawn(process.execPath, [join(BIN, `${bin}.js`), ...args], {
      cwd: this.folder,
      env: { ...cleanEnvironment, ...this.env, ...env },
    });
    const out: Buffer[] = [];
    let stderr = '';
    child.stdout.on('data', (chunk) => out.push(chunk));
    child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
    child.stdin.on('error', () => undefined);
    if (input !== undefined) child.stdin.end(input);
    const ended = once(child, 'close').then(([code]): Outcome => ({
      code,
      stdout: Buffer.concat(out).toString(),
      stderr,
      bytes: Buffer.concat(out),
    }));
    return { child, ended, stderr: () => stderr, stdout: () => Buffer.concat(out).toString() };
  }

  run(line: string | string[], options?: RunOptions) {
    return this.start(line, options).ended;
  }

  /** Runs with --json, expects exit 0, and returns the value. */
  async ok(line: string | string[], options?: RunOptions) {
    const { code, stdout, stderr } = await this.run(
      [...(typeof line === 'string' ? line.split(' ') : line), '--json'],
      options,
    );
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  }

  /** Expects this exit code and a cause on one line, and returns the line. */
  async fails(code: number, line: string | string[], options?: RunOptions) {
    const outcome = await this.run(line, options);
    expect(outcome.code, outcome.stderr).toBe(code);
    const causes = outcome.stderr
      .trimEnd()
      .split('\n')
      .filter((text) => !/^AZX[NW]/.test(text));
    expect(causes).toHaveLength(1);
    return causes[0]!;
  }

  async close() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** `zashiki serve` in a workspace. */
export class TestHost extends Workspace {
  private server?: ReturnType<Workspace['start']>;
  private earlierLog = '';

  static async start(env: Record<string, string> = {}) {
    const postgres = inject('postgres');
    const host = new TestHost({ ...(postgres && { ZASHIKI_DATABASE_URL: await newDatabase(postgres) }), ...env });
    await host.serve();
    return host;
  }

  get process(): ChildProcess {
    return this.server!.child;
  }

  get log() {
    return this.earlierLog + (this.server?.stdout() ?? '') + (this.server?.stderr() ?? '');
  }

  get url() {
    return readFileSync(join(this.home, 'address'), 'utf8').trim();
  }

  /** A new token: `how` is `--role operator`, `--terminal ID` or `--user NAME`. */
  async newToken(name: string, how: string): Promise<string> {
    return (await this.ok(`token create ${name} ${how}`)).token;
  }

  get token() {
    return readFileSync(join(this.home, 'token'), 'utf8').trim();
  }

  async serve() {
    this.earlierLog = this.log;
    const server = (this.server = this.start('serve'));
    await until(() => server.stdout().includes('host started') || server.child.exitCode !== null);
    expect(server.child.exitCode, server.stderr()).toBeNull();
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM') {
    this.server!.child.kill(signal);
    return (await this.server!.ended).code;
  }

  async crashAndRestart() {
    await this.stop('SIGKILL');
    await this.serve();
  }

  /** Fails if the host ever met an error that it had not foreseen. */
  override async close() {
    await this.stop('SIGKILL');
    await super.close();
    expect(
      this.log
        .split('\n')
        .filter((line) => line.includes('"level":"error"') && !/ENOSPC|SQLITE_FULL|disk is full/.test(line)),
    ).toEqual([]);
  }

  async api(method: string, path: string, body?: unknown) {
    const form = body instanceof FormData;
    const response = await fetch(`${this.url}/api/v1/${path}`, {
      method,
      headers: {
        authorization: `Bearer ${this.token}`,
        ...(body !== undefined && !form && { 'content-type': 'application/json' }),
      },
      body: form ? body : JSON.stringify(body),
    });
    const value = JSON.parse(await response.text());
    expect(response.status, JSON.stringify(value)).toBe(200);
    return value;
  }

  apply(site: object) {
    return this.ok(`apply ${this.write('site.json', JSON.stringify(site))}`);
  }

  /** `fset` of this content. Returns the first entry's ID. */
  async fset(content: string | Buffer, parameters: string): Promise<string> {
    return (await this.ok(`fset INFILE=- ${parameters}`, { input: content })).entries[0];
  }

  /** A store through the API, for tests that need very many. */
  store(content: string | Buffer, command: object) {
    const form = new FormData();
    form.set('command', JSON.stringify(command));
    form.set('file', new Blob([Buffer.from(content)]));
    return this.api('POST', 'commands/store', form);
  }

  private async all(path: string) {
    const items = [];
    for (let page; (page = await this.api('GET', `${path}after=${items.at(-1)?.cursor ?? 0}`)).length > 0;)
      items.push(...page);
    return items;
  }

  entries(fileId?: string): Promise<EntryView[]> {
    return this.all(`entries?all=true&${fileId ? `fileId=${fileId}&` : ''}`);
  }

  async states(fileId: string) {
    return (await this.entries(fileId)).map((entry) => entry.state);
  }

  requests(query = ''): Promise<RequestView[]> {
    return this.all(`requests?${query}&`);
  }

  request(id: number) {
    return this.api('GET', `requests/${id}`);
  }

  async settled(...ids: number[]): Promise<RequestView[]> {
    return this.api('POST', 'requests/watch', { ids, seconds: 60 });
  }

  /** All that the database holds, to look for secrets in. */
  async databaseText(): Promise<string> {
    const url = this.env.ZASHIKI_DATABASE_URL;
    if (!url) return ['', '-wal'].map((end) => this.read(`home/zashiki.sqlite${end}`).toString('latin1')).join();
    return (await sql(url, "SELECT schema_to_xml('public', true, false, '')::text AS text"))[0].text;
  }

  /** Every file in the payload store, work files too. */
  storedFiles() {
    return filesIn(this.env.ZASHIKI_STORE_DIR ?? join(this.home, 'store'));
  }
}

export function filesIn(folder: string): string[] {
  try {
    const found = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    return found.map((entry) => join(entry.parentPath, entry.name).slice(folder.length + 1)).sort();
  } catch (error) {
    // A folder below it was removed during the walk.
    if ((error as NodeJS.ErrnoException).code === 'ENOENT' && existsSync(folder)) return filesIn(folder);
    throw error;
  }
}
