import type { FileHandle } from 'node:fs/promises';

const SYNC_BYTES = 16 * 2 ** 20;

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

/** Lets a file's writer go on while one write is under way. A failure is thrown by the next call. */
export class FileSink {
  private writing: Promise<void> = Promise.resolve();

  constructor(
    private readonly put: (bytes: Buffer) => Promise<void>,
    private readonly early?: EarlySync,
  ) {}

  /** The caller must not change `bytes` afterwards. */
  async write(bytes: Buffer): Promise<void> {
    await this.writing;
    this.writing = this.put(bytes).then(() => this.early?.wrote(bytes.length));
    this.writing.catch(() => undefined);
  }

  /** Everything is written, though not yet synced. */
  async drain(): Promise<void> {
    await this.writing;
    await this.early?.finish();
  }
}
