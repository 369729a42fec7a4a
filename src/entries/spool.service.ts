import { randomUUID } from 'node:crypto';
import { type FileHandle, mkdir, open, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataError } from '../platform/errors.js';
import { CHUNK_BYTES, writeAll } from '../platform/files.js';
import { Settings } from '../platform/settings.js';

/** A file being filled. Small pieces are gathered into large writes. */
export class SpoolWriter {
  private waiting: Buffer[] = [];
  private waitingBytes = 0;

  constructor(
    private readonly file: FileHandle,
    public bytes: number,
    private readonly limit: number,
  ) {}

  async write(chunk: Buffer): Promise<void> {
    checkFileSize(this.bytes + chunk.length, this.limit);
    this.bytes += chunk.length;
    this.waiting.push(chunk);
    this.waitingBytes += chunk.length;
    if (this.waitingBytes >= CHUNK_BYTES) await this.flush();
  }

  async flush(): Promise<void> {
    const bytes = this.waiting.length === 1 ? this.waiting[0]! : Buffer.concat(this.waiting);
    this.waiting = [];
    this.waitingBytes = 0;
    await writeAll(this.file, bytes);
  }

  async sync(): Promise<void> {
    await this.flush();
    await this.file.sync();
  }

  /** Does not flush. */
  close(): Promise<void> {
    return this.file.close();
  }
}

export function checkFileSize(bytes: number, limit: number): void {
  if (bytes > limit)
    throw new DataError(`The file is larger than ${limit / 2 ** 20} MiB. Raise ZASHIKI_MAX_FILE_MIB on the host.`);
}

/** Work files on the payload store's disk. A start clears them, except the partial collections, which can be resumed. */
@Injectable()
export class Spool implements OnModuleInit {
  private readonly folder: string;
  private readonly partials: string;

  constructor(private readonly settings: Settings) {
    this.folder = join(settings.storeFolder, 'spool');
    this.partials = join(settings.storeFolder, 'partial');
  }

  async onModuleInit(): Promise<void> {
    await rm(this.folder, { recursive: true, force: true });
    for (const folder of [this.folder, this.partials]) await mkdir(folder, { recursive: true, mode: 0o700 });
  }

  /** Gives `work` a path for a new file, and removes whatever is there afterwards. */
  async withFile<T>(work: (path: string) => Promise<T>): Promise<T> {
    const path = this.newPath();
    try {
      return await work(path);
    } finally {
      await rm(path, { force: true });
    }
  }

  newPath(): string {
    return join(this.folder, randomUUID());
  }

  partialPath(requestId: number): string {
    return join(this.partials, String(requestId));
  }

  async partialRequestIds(): Promise<number[]> {
    return (await readdir(this.partials)).map(Number).filter(Number.isInteger);
  }

  /** Opens a file for writing after its first `keep` bytes. */
  async open(path: string, keep = 0): Promise<SpoolWriter> {
    const file = await open(path, keep > 0 ? 'a' : 'w', 0o600);
    if (keep > 0) await file.truncate(keep);
    return new SpoolWriter(file, keep, this.settings.maxFileBytes);
  }

  async fill(path: string, source: AsyncIterable<Buffer>): Promise<void> {
    const writer = await this.open(path);
    try {
      for await (const chunk of source) await writer.write(chunk);
      await writer.flush();
    } finally {
      await writer.close();
    }
  }
}
