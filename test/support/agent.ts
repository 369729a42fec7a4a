import { mkdirSync, renameSync } from 'node:fs';
import { expect } from 'vitest';
import { filesIn, type TestHost, until } from './host.js';

/** A terminal with a subscriber of the same name, for the site file. It takes UTF-8 with LF. */
export const agentTerminal = (id: string, connection: object = {}, fields: object = {}) => ({
  ...{ id, subscriber: id, type: 'UFS', ...fields },
  connection: { protocol: 'agent', stableSeconds: 0.02, ...connection },
});

/** `zashiki agent` for one terminal, in the folder of that name in the host's workspace. It serves `files` there. */
export class TestAgent {
  process!: ReturnType<TestHost['start']>;

  private constructor(
    private readonly host: TestHost,
    readonly id: string,
    readonly token: string,
  ) {}

  static async of(host: TestHost, id: string) {
    for (const folder of ['files', 'out']) mkdirSync(host.path(`${id}/${folder}`), { recursive: true });
    return new TestAgent(host, id, (await host.api('POST', 'tokens', { name: id.toLowerCase(), terminal: id })).token);
  }

  /** Without `settings`, with those of the last start. */
  start(settings?: object) {
    const usual = { url: this.host.url, token: '${AGENT_TOKEN}', pollSeconds: 0.02, reconnectSeconds: 0.1 };
    if (settings) this.host.write(`${this.id}/agent.yaml`, JSON.stringify({ ...usual, ...settings }));
    this.process = this.host.start(`agent ${this.id}/agent.yaml`, { env: { AGENT_TOKEN: this.token } });
    return this;
  }

  async connect(settings?: object) {
    await this.start(settings).logs('"connected"');
    await until(async () => (await this.status()) !== 'unused');
    return this;
  }

  async logs(text: string) {
    await until(() => this.process.stdout().includes(text) || this.process.child.exitCode !== null);
    expect(this.process.stdout(), this.process.stderr()).toContain(text);
  }

  async kill(signal: NodeJS.Signals = 'SIGKILL') {
    const { child } = this.process;
    child.kill(signal);
    await until(() => child.exitCode !== null || child.signalCode !== null);
    return child.exitCode;
  }

  async status(): Promise<string> {
    return (await this.host.api('GET', 'terminals')).find((terminal) => terminal.id === this.id).status;
  }

  path(name: string) {
    return this.host.path(`${this.id}/${name}`);
  }

  /** The file appears whole. */
  put(name: string, content: string | Buffer) {
    this.host.write(`${this.id}/.new`, content);
    renameSync(this.path('.new'), this.path(name));
  }

  text(name: string) {
    return this.host.read(`${this.id}/${name}`).toString();
  }

  files(folder = 'files') {
    return filesIn(this.path(folder));
  }
}
