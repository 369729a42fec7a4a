import { Socket, type SocketConstructorOpts } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { quiet } from '../lifeline.js';
import { sendQueueGauge } from '../send-queue.js';
import { Inbox } from './inbox.js';
import type { FtpSession } from './login.js';

/** One data connection, from the moment it is arranged until it is released. */
export class DataLink {
  /** Resolves when bytes can flow: connected and, for FTPS, past the handshake, which an empty upload also needs. */
  readonly ready: Promise<Socket>;
  /** Read during an upload too: closing with TLS tickets unread sends a reset, which loses the end of the file. */
  readonly inbox = new Inbox();
  private resolve!: (socket: Socket) => void;
  private reject!: (error: unknown) => void;
  private raw: Socket | undefined;
  private readonly cleanups: (() => void)[] = [];
  private stream: Socket | undefined;
  private released = false;

  constructor(private readonly session: FtpSession) {
    this.ready = quiet(new Promise((resolve, reject) => Object.assign(this, { resolve, reject })));
    this.onRelease(session.control.life.onEnd(() => this.abort()));
  }

  onRelease(cleanup: () => void): void {
    if (this.released) cleanup();
    else this.cleanups.push(cleanup);
  }

  /** For passive mode. It is destroyed with the link. */
  newSocket(): Socket {
    const socket = new Socket(this.session.tls ? {} : ({ onread: this.inbox.onread } as SocketConstructorOpts));
    this.onRelease(() => socket.destroy());
    return socket;
  }

  attach(raw: Socket): void {
    const { control, tls } = this.session;
    this.raw = raw.setNoDelay(true).on('error', () => undefined);
    this.onRelease(() => raw.destroy());
    if (this.released) return;
    const sendQueue = sendQueueGauge(raw);
    control.life.gauge = () => `${raw.bytesRead} ${sendQueue()}`;
    this.onRelease(() => (control.life.gauge = undefined));
    if (!tls) return this.open(raw);
    // Servers such as vsftpd take a resumed session as proof that the data connection is ours.
    const session = control.tlsSession ?? (control.socket as TLSSocket).getSession();
    const onSession = (next: Buffer): void => void (control.tlsSession = next);
    tls.secure(raw, { session, onSession, onread: this.inbox.onread }).then((stream) => this.open(stream), this.reject);
  }

  /** Resets the connection. An orderly close would tell the server that an upload is complete. */
  abort(): void {
    // libuv cannot reset a socket that is already being shut down; by then the server has been sent everything.
    if (this.raw && !this.raw.destroyed && !this.stream?.writableEnded) this.raw.resetAndDestroy();
    this.release();
  }

  /** Marks the end of the data, and waits until it has left. */
  finish(socket: Socket): Promise<void> {
    return new Promise((resolve, reject) => {
      socket.once('close', () => reject(new Error('closed before the end of the data')));
      socket.end((error?: Error | null) => (error ? reject(error) : resolve()));
    });
  }

  release(): void {
    this.released = true;
    this.reject(new Error('the data connection was not opened'));
    for (const cleanup of this.cleanups.splice(0)) cleanup();
  }

  private open(stream: Socket): void {
    this.stream = stream;
    this.onRelease(() => stream.destroy());
    this.inbox.watch(stream);
    this.resolve(stream);
  }
}
