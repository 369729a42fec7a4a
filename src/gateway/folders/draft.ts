import { type FileHandle, open, rm } from 'node:fs/promises';
import { checkFileSize } from '../../entries/spool.service.js';
import type { InputMeter } from '../../platform/disk-space.js';
import { DataError, ZashikiError } from '../../platform/errors.js';
import { EarlySync } from '../../platform/file-sink.js';
import { Ranges } from './ranges.js';
import { Turns } from './turns.js';

export type WriteMode = 'replace' | 'keep' | 'append';

/** The spool file of an upload. It knows whether it is whole. */
export class Draft {
  /** The last writer closed it in good order, with no hole and no failed write. */
  whole = false;
  changedAt = Date.now();
  readonly written = new Ranges();
  writer?: DraftWriter;

  constructor(
    readonly path: string,
    readonly limit: number,
    readonly meter?: InputMeter,
  ) {}

  get size(): number {
    return this.written.prefix;
  }

  /** Takes over from any earlier writer: a client that resumes is often back before its old connection is seen dead. */
  async open(mode: WriteMode): Promise<DraftWriter> {
    await this.writer?.abort();
    const file = await open(this.path, this.size > 0 ? 'r+' : 'w', 0o600);
    this.writer = new DraftWriter(this, file, mode);
    return this.writer;
  }

  async remove(): Promise<void> {
    await this.writer?.abort();
    await rm(this.path, { force: true });
  }
}

export class DraftWriter {
  private readonly turns = new Turns();
  /** Opening and closing a broken file does not mend it. */
  private vouched: boolean;
  private started = false;
  private shift = 0;
  private promised = 0;
  private failure?: Error;
  private readonly early: EarlySync;

  constructor(
    private readonly draft: Draft,
    private readonly file: FileHandle,
    private readonly mode: WriteMode,
  ) {
    this.early = new EarlySync(file);
    this.vouched = draft.whole || mode === 'replace';
    draft.whole = false;
    draft.written.cut(draft.size);
  }

  write(position: number, bytes: Buffer): Promise<void> {
    return this.step(async () => {
      const { written, limit } = this.draft;
      if (!this.started) {
        // When appending, OpenSSH counts from the start of the file and libssh2 from its old end.
        if (this.mode === 'append' && position === 0) this.shift = written.end;
        // An older, longer file must not leave its tail behind.
        written.cut(position + this.shift);
        this.started = this.vouched = true;
      }
      const start = position + this.shift;
      checkFileSize(start + bytes.length, limit);
      await this.draft.meter?.(bytes.length);
      for (let at = 0; at < bytes.length;)
        at += (await this.file.write(bytes, at, bytes.length - at, start + at)).bytesWritten;
      written.add(start, start + bytes.length);
      this.early.wrote(bytes.length);
    });
  }

  resize(size: number): Promise<void> {
    return this.step(() => {
      checkFileSize(size, this.draft.limit);
      this.draft.written.cut(size);
      this.promised = size;
      this.vouched = true;
    });
  }

  /** Clients send their close behind their writes without waiting, so a failed write fails the close too. */
  async close(): Promise<void> {
    try {
      await this.step(async () => {
        const { prefix, end } = this.draft.written;
        if (prefix < Math.max(end, this.promised))
          throw new DataError(`The upload lacks the bytes from ${prefix} on. Upload the whole file again.`);
        await this.early.finish();
        await this.file.truncate(prefix);
        this.draft.whole = this.vouched;
      });
    } finally {
      await this.abort();
    }
  }

  abort(): Promise<void> {
    return this.turns.take('', async () => {
      this.failure ??= new ZashikiError('conflict', 'The file was replaced or deleted meanwhile. Upload it again.');
      // What a failed sync has lost must not be resumed.
      await this.early.finish().catch(() => this.draft.written.cut(0));
      await this.file.close();
      if (this.draft.writer === this) this.draft.writer = undefined;
    });
  }

  private step(work: () => Promise<void> | void): Promise<void> {
    return this.turns.take('', async () => {
      if (this.failure) throw this.failure;
      this.draft.changedAt = Date.now();
      try {
        await work();
      } catch (error) {
        this.failure = error as Error;
        throw error;
      }
    });
  }
}
