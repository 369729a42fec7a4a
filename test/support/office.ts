import { mkdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll } from 'vitest';
import { startBranchServer } from '../../src/cli/demo/branch-server.js';
import { type FaultProxy, startFaultProxy } from './fault-proxy.js';
import { filesIn, TestHost } from './host.js';

export const PASSWORD = 'branch-Pa55word';

/** A host, and one SFTP server on which each terminal has a folder. It needs nothing but Node. */
export class Office {
  host!: TestHost;
  server!: Awaited<ReturnType<typeof startBranchServer>>;
  private readonly proxies: FaultProxy[] = [];

  async open(env: Record<string, string>) {
    this.host = await TestHost.start(env);
    mkdirSync(this.host.path('branch'));
    this.server = await startBranchServer({ folder: this.host.path('branch'), user: 'branch', password: PASSWORD });
  }

  async close() {
    for (const proxy of this.proxies) await proxy.stop();
    await this.server.close();
    await this.host.close();
  }

  /** A terminal for the site file. Unless `fields` says otherwise it takes UTF-8 with LF. */
  terminal(id: string, subscriber: string, fields: object = {}, connection: object = {}) {
    mkdirSync(this.host.path(`branch/${id}`), { recursive: true });
    const reach = { protocol: 'sftp', host: '127.0.0.1', port: this.server.port, user: 'branch', password: PASSWORD };
    return {
      id,
      subscriber,
      type: 'UFS',
      retrySeconds: 0.2,
      ...fields,
      connection: { ...reach, root: `/${id}`, stableSeconds: 0.1, ...connection },
    };
  }

  /** Adds a terminal with a subscriber of the same name. */
  add(id: string, fields: object = {}, connection: object = {}) {
    return this.host.apply({ subscribers: [{ code: id }], terminals: [this.terminal(id, id, fields, connection)] });
  }

  /** Adds a terminal that is reached through a proxy which can misbehave. */
  async addProxied(id: string, fields: object = {}, connection: object = {}) {
    const proxy = await startFaultProxy({ port: this.server.port, protocol: 'sftp' });
    this.proxies.push(proxy);
    await this.add(id, fields, { port: proxy.port, ...connection });
    return proxy;
  }

  /** `name` starts with the terminal's ID. */
  put(name: string, content: string | Buffer) {
    this.host.write(`branch/${name}`, content);
  }

  bytes(name: string) {
    return readFileSync(this.host.path(`branch/${name}`));
  }

  text(name: string) {
    return this.bytes(name).toString();
  }

  files(terminal: string) {
    return filesIn(this.host.path(`branch/${terminal}`));
  }
}

/** One office for the tests of a file. */
export function useOffice(env: Record<string, string> = {}) {
  const office = new Office();
  beforeAll(() => office.open(env));
  afterAll(() => office.close());
  return office;
}
