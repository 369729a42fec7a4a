import type { FileHandle } from 'node:fs/promises';

const SYNC_BYTES = 16 * 2 ** 20;
const WRITE_BYTES = 2 ** 20;
const MAX_PIECES = 256;

/** Syncs a large file as it grows, so that the sync which counts finds little left to do. */
export class EarlySync {
  /** How many of the bytes written are known to be on the disk. */
  synced = 0;
  private syncing?: Promise<void>;
  private written = 0;
  private failure?: { error: unknown };

  constructor(private readonly file: FileHandle) {}

  wrote(bytes: number): void {
    const written = (this.written += bytes);
    if (written - this.synced < SYNC_BYTES || this.syncing || this.failure) return;
    this.syncing = this.file
      .datasync()
      .then(() => (this.synced = written))
      .catch((error: unknown) => void (this.failure ??= { error }))
      .then(() => (this.syncing = undefined));
  }

  /** The system reports a lost write to one sync only, so the writer must ask here too. */
  async finish(): Promise<void> {
    await this.syncing;
    if (this.failure) throw this.failure.error;
  }
}

/** Gathers pieces into large writes, and lets the writer go on while one is under way. A later call throws its failure. */
export class FileSink {
  private writing: Promise<void> = Promise.resolve();
  private waiting: Buffer[] = [];
  private waitingBytes = 0;

  constructor(
    private readonly put: (pieces: Buffer[]) => Promise<void>,
    private readonly early?: EarlySync,
  ) {}

  /** The caller must not change `bytes` afterwards. */
  async write(bytes: Buffer): Promise<void> {
    this.waiting.push(bytes);
    if ((this.waitingBytes += bytes.length) >= WRITE_BYTES) await this.handOn();
  }

  /** Everything is written, though not yet synced. */
  async drain(): Promise<void> {
    await this.handOn();
    await this.writing;
    await this.early?.finish();
  }

  /** Drops what has not been handed on, and waits until the file is left alone. Never fails. */
  async abandon(): Promise<void> {
    [this.waiting, this.waitingBytes] = [[], 0];
    await this.drain().catch(() => undefined);
  }

  private async handOn(): Promise<void> {
    await this.writing;
    const [pieces, bytes] = [this.waiting, this.waitingBytes];
    [this.waiting, this.waitingBytes] = [[], 0];
    if (bytes === 0) return;
    // The system takes only so many pieces in one call.
    this.writing = this.put(pieces.length > MAX_PIECES ? [Buffer.concat(pieces)] : pieces).then(() =>
      this.early?.wrote(bytes),
    );
    this.writing.catch(() => undefined);
  }
}
