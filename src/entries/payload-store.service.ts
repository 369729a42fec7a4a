import { createHash, randomBytes } from 'node:crypto';
import { mkdir, open, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { In } from 'typeorm';
import type { OutputSource } from '../formats/records/shape.js';
import { Database, type Tx } from '../platform/database/database.js';
import { codeOf, DataError } from '../platform/errors.js';
import { readChunks, syncFolder } from '../platform/files.js';
import { Log } from '../platform/log.js';
import { slices } from '../platform/objects.js';
import { Settings } from '../platform/settings.js';
import { Entry, ReleasedPayload } from './entry.entity.js';

export interface Payload {
  name: string;
  bytes: number;
  sha256: string;
}

/**
 * The immutable files that hold entries' data. A file is synced before its row commits and removed after its row has
 * gone. In between, a marker in `unsettled/` or a row in `released_payloads` names it, so that a crash leaves no orphan
 * and nothing is ever removed merely because the database does not know it.
 */
@Injectable()
export class PayloadStore implements OnModuleInit, OnModuleDestroy {
  private sweeping = Promise.resolve();
  private readonly markers: string;

  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly log: Log,
  ) {
    this.markers = join(settings.storeFolder, 'unsettled');
  }

  async onModuleInit(): Promise<void> {
    await mkdir(this.markers, { recursive: true, mode: 0o700 });
    await mkdir(join(this.settings.storeFolder, 'payloads'), { recursive: true, mode: 0o700 });
    await syncFolder(this.settings.storeFolder);
    await this.settle(await readdir(this.markers));
    await this.sweep();
  }

  onModuleDestroy(): Promise<void> {
    return this.sweeping;
  }

  pathOf(name: string): string {
    return join(this.settings.storeFolder, 'payloads', name.slice(0, 2), name);
  }

  /** Moves a spool file into the store. Call `settle` once its row has committed, or never will. */
  async adopt(spoolPath: string): Promise<Payload> {
    const file = await open(spoolPath, 'r+');
    const [digest] = await Promise.all([digestOf(spoolPath), file.sync()]).finally(() => file.close());
    const name = randomBytes(16).toString('hex');
    const path = this.pathOf(name);
    try {
      await writeFile(join(this.markers, name), '');
      if (await mkdir(dirname(path), { recursive: true, mode: 0o700 })) await syncFolder(dirname(dirname(path)));
      await rename(spoolPath, path);
      await syncFolder(dirname(path));
    } catch (error) {
      await this.settle([name]);
      throw error;
    }
    return { name, ...digest };
  }

  /** Keeps those of the adopted payloads that an entry refers to, and removes the others. */
  async settle(names: string[]): Promise<void> {
    await this.removeUnreferenced(names);
    for (const name of names) await rm(join(this.markers, name), { force: true });
  }

  /** Removes a payload once this transaction has committed. */
  async release(tx: Tx, name: string): Promise<void> {
    await tx.createQueryBuilder().insert().into(ReleasedPayload).values({ name }).orIgnore().execute();
    this.database.afterCommit(tx, this.sweepSoon);
  }

  sourceOf(entry: Entry): OutputSource {
    return { open: () => this.read(entry), shape: entry.shape!, label: `entry ${entry.id}` };
  }

  /** Fails at the end if the bytes are not the ones that were stored, so before anything is published. */
  private async *read(entry: Entry): AsyncIterable<Buffer> {
    const hash = createHash('sha256');
    const damaged = (how: string): DataError =>
      new DataError(
        `The stored data of entry ${entry.id} is ${how}. Restore it from a backup, or store the file again.`,
      );
    if (entry.payload === null) throw damaged('gone');
    try {
      for await (const chunk of readChunks(this.pathOf(entry.payload))) {
        hash.update(chunk);
        yield chunk;
      }
    } catch (error) {
      throw codeOf(error) === 'ENOENT' ? damaged('gone') : error;
    }
    if (hash.digest('hex') !== entry.sha256) throw damaged('damaged: its SHA-256 has changed');
  }

  /** Resolves when every payload released so far is off the disk. */
  sweep(): Promise<void> {
    this.sweeping = this.sweeping
      .then(() => this.removeReleased())
      .catch((error) => this.log.error('released payloads were not removed', error));
    return this.sweeping;
  }

  private readonly sweepSoon = (): void => void this.sweep();

  private async removeReleased(): Promise<void> {
    for (;;) {
      const names = (await this.database.transaction((tx) => tx.find(ReleasedPayload, { take: 500 }))).map(
        (row) => row.name,
      );
      if (names.length === 0) return;
      await this.removeUnreferenced(names);
      await this.database.transaction((tx) => tx.delete(ReleasedPayload, { name: In(names) }));
    }
  }

  private async removeUnreferenced(names: string[]): Promise<void> {
    for (const slice of slices(names)) {
      const rows = await this.database.transaction((tx) =>
        tx.find(Entry, { select: { payload: true }, where: { payload: In(slice) } }),
      );
      const kept = new Set(rows.map((row) => row.payload));
      for (const name of slice) if (!kept.has(name)) await rm(this.pathOf(name), { force: true });
    }
  }
}

export async function digestOf(source: string | AsyncIterable<Buffer>): Promise<Omit<Payload, 'name'>> {
  const hash = createHash('sha256');
  let bytes = 0;
  for await (const chunk of typeof source === 'string' ? readChunks(source) : source) {
    hash.update(chunk);
    bytes += chunk.length;
  }
  return { bytes, sha256: hash.digest('hex') };
}
