import type { Socket } from 'node:net';
import { FTPContext, FTPError } from 'basic-ftp';
import { KEEP_ALIVE_MS } from '../dial.js';
import { connectionLost, failure, serverText, SettingError } from '../failures.js';
import { quiet, type Lifeline } from '../lifeline.js';
import { decodeText } from '../names.js';
import type { Endpoint, TransportError, TransportFault } from '../transport.js';
import type { Reply } from './replies.js';

const MAX_LINE = 65_536;
const MAX_UNREAD_REPLIES = 100;

/**
 * The control connection, on basic-ftp's context. One task stays open for its whole life,
 * because basic-ftp drops a reply that arrives between tasks, such as the 421 of an idle server.
 * Commands and replies are bytes held as latin1.
 */
export class Control {
  readonly endpoint: Endpoint;
  private readonly context = new FTPContext(0, 'latin1');
  private unread: Reply[] = [];
  private reader: ((reply: Reply) => void) | undefined;

  constructor(
    readonly life: Lifeline,
    socket: Socket,
  ) {
    this.endpoint = life.endpoint;
    this.use(socket);
    void quiet(this.context.handle(undefined, (reply) => this.accept(reply)));
  }

  get socket(): Socket {
    return this.context.socket;
  }

  /** The newest TLS session. TLS 1.3 tickets arrive after the handshake, and some servers take each only once. */
  get tlsSession(): Buffer | undefined {
    return this.context.tlsSessionStore;
  }

  set tlsSession(session: Buffer | undefined) {
    this.context.tlsSessionStore = session;
  }

  /** Moves to a socket: the first, or TLS over the first. What came in the clear is forgotten. */
  use(socket: Socket): void {
    const previous = this.context.socket;
    this.context.socket = socket;
    this.unread = [];
    socket.setKeepAlive(true, KEEP_ALIVE_MS);
    // basic-ftp strips a replaced socket of all listeners, and hears only the first error of a current one.
    for (const each of [previous, socket]) each.on('error', () => undefined);
    this.passWholeLines(socket);
  }

  /** Sends a command and returns its reply, whatever the code. `activity` is like `writing "a.txt"`. */
  async ask(activity: string, command: string): Promise<Reply> {
    this.life.check();
    // A reply that nobody asked for, such as a second 226, must not pass for the answer to this command.
    this.unread = [];
    try {
      this.context.send(command);
    } catch {
      throw failure(this.endpoint, 'name', `${activity} needs a command with a line break or NUL; remove that`);
    }
    return this.life.wait(activity, this.next());
  }

  /** The next reply, without a deadline. */
  next(): Promise<Reply> {
    const reply = this.unread.shift();
    return reply ? Promise.resolve(reply) : new Promise((resolve) => (this.reader = resolve));
  }

  /** Skips preliminary replies: some servers send both 125 and 150. */
  async nextFinal(): Promise<Reply> {
    for (;;) {
      const reply = await this.next();
      if (reply.code >= 200) return reply;
    }
  }

  said({ message }: Reply): string {
    return serverText(this.endpoint, decodeText(Buffer.from(message, 'latin1'), this.endpoint.nameCode));
  }

  /** The error for a reply other than the one hoped for. */
  refusal(activity: string, reply: Reply, kind: TransportFault = 'refused'): TransportError {
    const cause = `${activity} failed (${this.said(reply)})`;
    // A positive reply of the wrong kind belongs to another command, so no later reply can be trusted.
    if (reply.code < 400) {
      return this.life.fail(failure(this.endpoint, 'connection', `${cause}; the server answers out of turn`));
    }
    const remedy =
      kind === 'missing'
        ? 'check the name, its folder and `root`'
        : [451, 452, 552].includes(reply.code)
          ? "check the server's free space and quota"
          : "check that the folder exists, and the user's rights on the server";
    return failure(this.endpoint, kind, `${cause}; ${remedy}`);
  }

  private accept(event: Error | Reply): void {
    if (event instanceof Error && !(event instanceof FTPError)) {
      this.life.fail(connectionLost(this.endpoint, event));
      return;
    }
    const reply = { code: event.code, message: event.message };
    const { reader } = this;
    this.reader = undefined;
    // "500 OOPS" is vsftpd's last word before it exits.
    if (reply.code === 421 || reply.message.startsWith('500 OOPS') || this.unread.length > MAX_UNREAD_REPLIES) {
      this.life.fail(connectionLost(this.endpoint, this.said(reply)));
    } else if (reader) reader(reply);
    else this.unread.push(reply);
  }

  /** basic-ftp takes the end of a TCP segment for the end of a line: "213 12", then "34", would be a size of 12. */
  private passWholeLines(socket: Socket): void {
    const parse = socket.listeners('data').at(-1) as (text: string) => void;
    let partial = '';
    socket.off('data', parse).on('data', (chunk: string) => {
      const text = partial + chunk;
      const end = text.lastIndexOf('\n') + 1;
      partial = text.slice(end);
      if (text.startsWith('SSH-') && socket.bytesWritten === 0) {
        const remedy = 'set `protocol: sftp`, or check `port`';
        this.life.fail(new SettingError(this.endpoint, 'protocol', 'the server speaks SSH, not FTP', remedy));
      } else if (partial.length > MAX_LINE) this.life.fail(connectionLost(this.endpoint, 'a reply without end'));
      else if (end > 0) parse(text.slice(0, end));
    });
  }
}
