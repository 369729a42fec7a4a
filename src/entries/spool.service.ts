import { createHash, type Hash, randomUUID } from 'node:crypto';
import { type FileHandle, mkdir, open, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Cluster } from '../platform/cluster.js';
import { Database } from '../platform/database/database.js';
import { DiskSpace, type InputMeter } from '../platform/disk-space.js';
import { DataError } from '../platform/errors.js';
import { EarlySync, FileSink } from '../platform/file-sink.js';
import { writePieces } from '../platform/files.js';
import { Log } from '../platform/log.js';
import { spoolRoot } from '../platform/nodes/join.js';
import { Settings } from '../platform/settings.js';
import type { Digest } from './payload-store.service.js';

/** A file being filled. */
export class SpoolWriter {
  private readonly sink: FileSink;
  private readonly early?: EarlySync;
  private readonly hash?: Hash;
  private readonly start: number;

  constructor(
    private readonly file: FileHandle,
    public bytes: number,
    private readonly limit: number,
    /** Only input has one, and only input is kept. */
    private readonly meter?: InputMeter,
  ) {
    this.start = bytes;
    this.early = meter && new EarlySync(file);
    this.hash = meter && bytes === 0 ? createHash('sha256') : undefined;
    this.sink = new FileSink((pieces) => writePieces(file, pieces), this.early);
  }

  /** So much of the file would survive a power cut, without anybody having waited for it. */
  get synced(): number {
    return this.start + (this.early?.synced ?? 0);
  }

  /** After `flush`, of input that was written from its first byte. It saves reading the file again. */
  digest(): Digest | undefined {
    return this.hash && { bytes: this.bytes, sha256: this.hash.digest('hex') };
  }

  async write(chunk: Buffer): Promise<void> {
    checkFileSize(this.bytes + chunk.length, this.limit);
    await this.meter?.(chunk.length);
    this.bytes += chunk.length;
    await this.sink.write(chunk);
    this.hash?.update(chunk);
  }

  flush(): Promise<void> {
    return this.sink.drain();
  }

  async sync(): Promise<void> {
    await this.flush();
    await this.file.sync();
  }

  /** Does not flush. */
  async close(): Promise<void> {
    await this.sink.abandon();
    await this.file.close();
  }
}

export function checkFileSize(bytes: number, limit: number): void {
  if (bytes > limit)
    throw new DataError(`The file is larger than ${limit / 2 ** 20} MiB. Raise ZASHIKI_MAX_FILE_MIB on the host.`);
}

/** Work files on the payload store's disk. They go with their node, except the partial collections, which can be resumed. */
@Injectable()
export class Spool implements OnModuleInit {
  private readonly folder: string;
  private readonly partials: string;

  private readonly space: DiskSpace;

  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly cluster: Cluster,
    private readonly log: Log,
  ) {
    this.space = new DiskSpace(settings);
    this.folder = join(spoolRoot(settings), cluster.node);
    this.partials = join(settings.storeFolder, 'partial');
  }

  async onModuleInit(): Promise<void> {
    for (const folder of [this.folder, this.partials]) await mkdir(folder, { recursive: true, mode: 0o700 });
    await this.clearOthers();
    this.cluster.shaken.listen(
      () => void this.clearOthers().catch((error) => this.log.error('work files were not cleared', error)),
    );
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

  /** Each node has its own name for it, so that one which was frozen cannot touch its successor's. */
  partialName(requestId: number): string {
    return `${requestId}.${this.cluster.node}`;
  }

  partialPath(name: string): string {
    return join(this.partials, name);
  }

  async partialRequestIds(): Promise<number[]> {
    return (await readdir(this.partials)).map((name) => parseInt(name)).filter(Number.isInteger);
  }

  async removePartials(requestId: number): Promise<void> {
    for (const name of await readdir(this.partials))
      if (parseInt(name) === requestId) await rm(this.partialPath(name), { force: true });
  }

  /** Opens a file for writing after its first `keep` bytes. Only output may use the disk's reserve. */
  async open(path: string, keep = 0, use: 'input' | 'output' = 'input'): Promise<SpoolWriter> {
    const file = await open(path, keep > 0 ? 'a' : 'w', 0o600);
    if (keep > 0) await file.truncate(keep);
    return new SpoolWriter(file, keep, this.settings.maxFileBytes, use === 'input' ? this.space.meter() : undefined);
  }

  async fill(
    path: string,
    source: AsyncIterable<Buffer>,
    use: 'input' | 'output' = 'input',
  ): Promise<Digest | undefined> {
    const writer = await this.open(path, 0, use);
    try {
      for await (const chunk of source) await writer.write(chunk);
      await writer.flush();
      return writer.digest();
    } finally {
      await writer.close();
    }
  }

  /** The list is read first, so that a node which joins meanwhile is not in it. */
  private async clearOthers(): Promise<void> {
    const root = spoolRoot(this.settings);
    const names = await readdir(root);
    const living = await this.database.transaction((tx) => this.cluster.living(tx));
    for (const name of names) if (!living.includes(name)) await rm(join(root, name), { recursive: true, force: true });
  }
}
