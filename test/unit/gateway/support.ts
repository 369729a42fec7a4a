import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import ssh2, { type SFTPWrapper } from 'ssh2';
import { afterAll, beforeAll } from 'vitest';
import { TestHost, until } from '../../support/host.js';

export const PASSWORD = 'terminal-Pa55';
export const user = (name: string, terminal: string, more: object = {}) => ({
  name,
  role: 'terminal',
  terminal,
  password: PASSWORD,
  ...more,
});

/** A host with both servers on, and the terminals TOKYO (UTF-8, LF) and OSAKA (CP932, CRLF). */
export class GatewayHost {
  host!: TestHost;
  private files = 0;

  async open(env: Record<string, string>, site: object) {
    this.host = await TestHost.start({ ZASHIKI_SFTP_PORT: '0', ZASHIKI_FTP_PORT: '0', ...env });
    await this.host.apply({
      subscribers: [{ code: 'TOKYO' }, { code: 'OSAKA' }],
      terminals: [
        { id: 'TOKYO', subscriber: 'TOKYO', type: 'UFS' },
        { id: 'OSAKA', subscriber: 'OSAKA', type: 'PFS' },
      ],
      files: Array.from({ length: 40 }, (_, at) => [{ id: `T${at}` }, { id: `B${at}`, code: 'binary' }]).flat(),
      users: [user('tokyo', 'TOKYO'), user('osaka', 'OSAKA')],
    });
    await this.host.apply(site);
  }

  /** A file ID that no other test uses: of text, or of binary data. */
  newFile(kind: 'T' | 'B' = 'T') {
    return `${kind}${this.files++}`;
  }

  started(protocol: 'sftp' | 'ftp'): { port: number; fingerprint: string } {
    return JSON.parse(this.host.log.split('\n').findLast((line) => line.includes(`"${protocol} server started"`))!);
  }

  /** Stores an entry, and returns its path in /receive/. */
  async offer(fileId: string, content: string | Buffer, destination = 'TOKYO') {
    const code = fileId.startsWith('B') ? 'binary' : 'utf-8';
    const { entries } = await this.host.store(content, { fileId, destination, code, keepEmpty: true });
    return `/receive/${fileId}/${fileId}_${entries[0]}.dat`;
  }

  /** Waits until no transfer of this file is under way. */
  async states(fileId: string) {
    return until(async () => {
      const states = await this.host.states(fileId);
      return states.some((state) => state === 'outgoing' || state === 'incoming') ? undefined : states;
    });
  }

  async sftp(username: string, password = PASSWORD) {
    const client = new ssh2.Client();
    const closed = new Promise<void>((resolve) => client.on('close', resolve));
    client
      .on('error', () => undefined)
      .connect({ host: '127.0.0.1', port: this.started('sftp').port, username, password });
    await once(client, 'ready');
    client.setNoDelay();
    const sftp = await new Promise<SFTPWrapper>((resolve, reject) =>
      client.sftp((error, opened) => (error ? reject(error) : resolve(opened))),
    );
    // ssh2's methods have too many overloads for promisify to type.
    // eslint-disable-next-line @typescript-eslint/no-explicit-any
    const call = (method: keyof SFTPWrapper, ...args: unknown[]): Promise<any> =>
      new Promise((resolve, reject) =>
        Reflect.apply(sftp[method], sftp, [
          ...args,
          (error: Error, value: unknown) => (error ? reject(error) : resolve(value)),
        ]),
      );
    const write = (handle: Buffer, text: string, at: number) =>
      call('write', handle, Buffer.from(text), 0, Buffer.byteLength(text), at);
    const put = async (path: string, content: string | Buffer) => {
      const handle = await call('open', path, 'w');
      await call('write', handle, Buffer.from(content), 0, Buffer.byteLength(content), 0);
      await call('close', handle);
    };
    const names = async (path: string): Promise<string[]> =>
      (await call('readdir', path)).map(({ filename }: { filename: string }) => filename);
    const end = () => (client.end(), closed);
    return { client, call, write, put, names, closed, end };
  }

  async connectFtp(localAddress = '127.0.0.1') {
    return new RawFtp(connect({ host: '127.0.0.1', port: this.started('ftp').port, localAddress, noDelay: true }));
  }

  async ftp(name: string, localAddress?: string) {
    const ftp = await this.connectFtp(localAddress);
    await ftp.reply();
    await ftp.logIn(name);
    return ftp;
  }
}

export function useGateway(env: Record<string, string>, site: object = {}) {
  const gateway = new GatewayHost();
  beforeAll(() => gateway.open(env, site));
  afterAll(() => gateway.host.close());
  return gateway;
}

/** An FTP client that sends just what a test says. */
export class RawFtp {
  readonly closed: Promise<unknown>;
  private text = '';
  private wake = () => {};

  constructor(public socket: Socket) {
    this.closed = new Promise((resolve) => socket.on('close', resolve));
    this.listen();
  }

  private listen() {
    this.socket.on('error', () => undefined).on('close', () => this.wake());
    this.socket.on('data', (chunk) => {
      this.text += chunk.toString('latin1');
      this.wake();
    });
  }

  /** The last line of the next reply; empty when the connection has closed. */
  async reply(): Promise<string> {
    for (;;) {
      const found = /^(\d{3} .*)\r\n/m.exec(this.text);
      if (found) this.text = this.text.slice(found.index + found[0].length);
      if (found || this.socket.closed) return found?.[1] ?? '';
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  send(line: string | Buffer) {
    this.socket.write(Buffer.concat([Buffer.from(line), Buffer.from('\r\n')]));
    return this.reply();
  }

  async startTls(ca: Buffer) {
    this.socket = connectTls({ socket: this.socket.removeAllListeners('data'), ca, host: '127.0.0.1' });
    this.listen();
    await once(this.socket, 'secureConnect');
  }

  async logIn(name: string) {
    await this.send(`USER ${name}`);
    const reply = await this.send(`PASS ${PASSWORD}`);
    if (!reply.startsWith('230')) throw new Error(reply);
  }

  async passivePort() {
    return Number(/\|(\d+)\|/.exec(await this.send('EPSV'))![1]);
  }

  /** Starts a transfer, and throws the reply if it is refused. */
  async begin(command: string | Buffer, before?: string) {
    const data = connect({ host: '127.0.0.1', port: await this.passivePort() }).on('error', () => undefined);
    if (before) await this.send(before);
    const reply = await this.send(command);
    if (!reply.startsWith('150')) throw new Error(reply);
    return data;
  }

  async must(reply: Promise<string>) {
    if (!(await reply).startsWith('2')) throw new Error(await reply);
  }

  async put(command: string | Buffer, content: string | Buffer, before?: string) {
    (await this.begin(command, before)).end(content).resume();
    await this.must(this.reply());
  }

  async get(command: string, before?: string) {
    const content = Buffer.concat(await (await this.begin(command, before)).toArray());
    await this.must(this.reply());
    return content;
  }
}
