import type { OnReadOpts, Socket } from 'node:net';

const FIRST_SLAB = 16 * 1024;
const MAX_SLAB = 1024 * 1024;
/** A reader that waits is woken by half a slab, by the end, or after so long. */
const GATHER_MS = 10;
const MAX_UNREAD = 2 * MAX_SLAB;

/**
 * What arrives on a data connection. The socket reads straight into large slabs:
 * a stream's chunks of 64 KiB, or 16 KiB under TLS, cost more to hand on than to receive.
 */
export class Inbox {
  /** For the socket's constructor. An accepted socket cannot take it, and hands in its own chunks. */
  readonly onread: OnReadOpts = {
    buffer: () => this.freeSpace(),
    callback: (bytes) => {
      this.filled += bytes;
      return this.arrived(bytes);
    },
  };

  private slab = Buffer.allocUnsafe(FIRST_SLAB);
  private taken = 0;
  private filled = 0;
  private readonly chunks: Buffer[] = [];
  private unread = 0;
  private ending: 'end' | Error | undefined;
  private socket: Socket | undefined;
  private gathering: NodeJS.Timeout | undefined;
  private wake: (() => void) | undefined;

  watch(socket: Socket): void {
    this.socket = socket;
    socket.on('data', (chunk: Buffer) => {
      this.chunks.push(chunk);
      if (!this.arrived(chunk.length)) socket.pause();
    });
    socket.on('end', () => this.finish('end'));
    socket.on('error', (error) => this.finish(error));
    socket.on('close', () => this.finish(new Error('closed before the end of the data')));
  }

  /** Undefined at an orderly end. */
  async next(): Promise<Buffer | undefined> {
    while (this.unread === 0 && !this.ending) await new Promise<void>((resolve) => (this.wake = resolve));
    if (this.ending instanceof Error) throw this.ending;
    if (this.chunks.length === 0) this.cut();
    const chunk = this.chunks.shift();
    this.unread -= chunk?.length ?? 0;
    if (this.unread < MAX_UNREAD && !this.ending) this.socket?.resume();
    return chunk;
  }

  private freeSpace(): Buffer {
    if (this.filled === this.slab.length) {
      this.cut();
      this.slab = Buffer.allocUnsafe(Math.min(this.slab.length * 4, MAX_SLAB));
      this.taken = this.filled = 0;
    }
    return this.slab.subarray(this.filled);
  }

  private cut(): void {
    if (this.filled > this.taken) this.chunks.push(this.slab.subarray(this.taken, this.filled));
    this.taken = this.filled;
  }

  /** False when the socket should pause. */
  private arrived(bytes: number): boolean {
    this.unread += bytes;
    if (this.ending ?? this.unread >= MAX_SLAB / 2) this.handOn();
    else if (this.wake) this.gathering ??= setTimeout(() => this.handOn(), GATHER_MS);
    return this.unread < MAX_UNREAD;
  }

  private handOn(): void {
    clearTimeout(this.gathering);
    this.wake?.();
    this.wake = this.gathering = undefined;
  }

  private finish(ending: 'end' | Error): void {
    this.ending ??= ending;
    this.arrived(0);
  }
}
