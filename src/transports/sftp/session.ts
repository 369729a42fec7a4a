import type { Socket } from 'node:net';
import type { SFTPWrapper } from 'ssh2';
import type SftpClient from 'ssh2-sftp-client';
import { connectionLost, placeOf, serverText } from '../failures.js';
import { quiet, type Lifeline } from '../lifeline.js';
import { sendQueueGauge } from '../send-queue.js';
import { TransportError, type Endpoint } from '../transport.js';

export const Status = {
  eof: 1,
  noSuchFile: 2,
  denied: 3,
  failure: 4,
  badMessage: 5,
  noConnection: 6,
  connectionLost: 7,
  unsupported: 8,
  /** From a later version of the protocol; some Windows servers send it anyway. */
  noSuchPath: 10,
} as const;

/** The server answered a request with a status other than OK. */
export class StatusError extends TransportError {
  constructor(
    readonly code: number,
    message: string,
  ) {
    super(code === Status.noSuchFile || code === Status.noSuchPath ? 'missing' : 'refused', message);
  }
}

export function hasStatus(error: unknown, ...codes: number[]): boolean {
  return error instanceof StatusError && codes.includes(error.code);
}

export type Extension = 'posix-rename@openssh.com' | 'fsync@openssh.com';
export type Done<T> = (error?: Error | null, value?: T) => void;

/** What ssh2 learns from the server but has no public way to tell. */
interface Internals {
  _extensions: Record<string, string | undefined>;
  _maxReadLen: number;
  _maxWriteLen: number;
  _isOpenSSH: boolean;
  incoming: { window: number };
  outgoing: { id: number };
  _protocol: { channelWindowAdjust?: (channel: number, bytes: number) => void };
}

/** Every server must take this much in one request. */
const PORTABLE_BYTES = 32_768;
const MAX_REQUEST_BYTES = 255 * 1024;
const EXTRA_WINDOW = 4 * 1024 * 1024;

/** A logged-in SFTP channel whose requests are promises. */
export class SftpSession {
  readonly endpoint: Endpoint;
  readonly readBytes: number;
  readonly writeBytes: number;
  /** OpenSSH finishes each request before it looks at the next. Others work on several at once. */
  readonly worksInOrder: boolean;
  private readonly extensions: Internals['_extensions'];
  private widened = false;

  constructor(
    readonly life: Lifeline,
    private readonly client: SftpClient,
    readonly channel: SFTPWrapper,
    private readonly socket: Socket,
  ) {
    const internals = channel as unknown as Partial<Internals>;
    this.endpoint = life.endpoint;
    this.extensions = { ...internals._extensions };
    // Beyond its own limit ssh2 splits a request and sends the halves one after the other.
    this.readBytes = Math.min(internals._maxReadLen ?? PORTABLE_BYTES, MAX_REQUEST_BYTES);
    this.writeBytes = Math.min(internals._maxWriteLen ?? PORTABLE_BYTES, MAX_REQUEST_BYTES);
    this.worksInOrder = internals._isOpenSSH === true;
    channel.on('error', (error: unknown) => life.fail(connectionLost(this.endpoint, error)));
    channel.on('end', () => life.fail(connectionLost(this.endpoint)));
    // The channel's window, not the socket's byte count: sshd sends keep-alives even when its SFTP server hangs.
    const sendQueue = sendQueueGauge(socket);
    life.gauge = () => `${internals.incoming?.window} ${sendQueue()}`;
  }

  /** ssh2 keeps between 1 and 2 MiB of window open, which starves a long line. Our read requests bound what comes. */
  widen(): void {
    if (this.widened || !this.worksInOrder) return;
    this.widened = true;
    const internals = this.channel as unknown as Partial<Internals>;
    internals._protocol?.channelWindowAdjust?.(internals.outgoing!.id, EXTRA_WINDOW);
  }

  offers(extension: Extension): boolean {
    return this.extensions[extension] === '1';
  }

  /** For an extension that the server advertises and then denies. */
  forget(extension: Extension): void {
    this.extensions[extension] = undefined;
  }

  /** Sends a request and waits for its answer. `activity` is like `writing "a.txt"`. */
  ask<T = void>(activity: string, request: (done: Done<T>) => void): Promise<T> {
    return this.life.wait(activity, this.send(activity, request));
  }

  /** Sends a request whose answer is awaited later, through `life.wait`. */
  send<T = void>(activity: string, request: (done: Done<T>) => void): Promise<T> {
    const answer = new Promise<T>((resolve, reject) => {
      this.life.check();
      // One system call for all the SSH packets of this turn.
      this.socket.cork();
      process.nextTick(() => this.socket.uncork());
      try {
        request((error, value) => (error ? reject(this.classify(activity, error)) : resolve(value as T)));
      } catch (error) {
        reject(this.life.fail(connectionLost(this.endpoint, error)));
      }
    });
    return quiet(answer);
  }

  /** Closes a handle after a refusal or a read, when the answer no longer matters. */
  async release(activity: string, handle: Buffer): Promise<void> {
    await this.ask(activity, (done) => this.channel.close(handle, done)).catch(() => undefined);
  }

  close(): Promise<void> {
    return this.life.dropAfter(() => this.client.end());
  }

  private classify(activity: string, error: Error): TransportError {
    const { code } = error as { code?: unknown };
    if (typeof code !== 'number' || code === Status.noConnection || code === Status.connectionLost) {
      return this.life.fail(connectionLost(this.endpoint, error));
    }
    const said = serverText(this.endpoint, error.message);
    return new StatusError(code, `${placeOf(this.endpoint)}: ${activity} failed (${said}); ${remedyFor(code)}`);
  }
}

function remedyFor(code: number): string {
  if (code === Status.noSuchFile || code === Status.noSuchPath) return 'check the name, its folder and `root`';
  if (code === Status.denied || code === Status.unsupported) return "check the user's rights on the server";
  return "check the server's free space and rights, and whether the name is taken";
}
