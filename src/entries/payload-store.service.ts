import { createHash, randomBytes } from 'node:crypto';
import { mkdir, open, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { In } from 'typeorm';
import type { OutputSource } from '../formats/records/shape.js';
import { arePayloadsHeld } from '../platform/backup-hold.js';
import { Cluster } from '../platform/cluster.js';
import { Database, query, type Tx } from '../platform/database/database.js';
import { codeOf, DataError } from '../platform/errors.js';
import { readChunks, syncFolder } from '../platform/files.js';
import { Log } from '../platform/log.js';
import { slices } from '../platform/objects.js';
import { Settings } from '../platform/settings.js';
import { type Entry, ReleasedPayload } from './entry.entity.js';

export interface Digest {
  bytes: number;
  sha256: string;
}

export interface Payload extends Digest {
  name: string;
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
    private readonly cluster: Cluster,
    private readonly log: Log,
  ) {
    this.markers = join(settings.storeFolder, 'unsettled');
  }

  async onModuleInit(): Promise<void> {
    await mkdir(this.markers, { recursive: true, mode: 0o700 });
    await mkdir(join(this.settings.storeFolder, 'payloads'), { recursive: true, mode: 0o700 });
    await syncFolder(this.settings.storeFolder);
    await this.settleForOthers();
    this.cluster.shaken.listen(
      () => void this.settleForOthers().catch((error) => this.log.error('payloads were not settled', error)),
    );
  }

  onModuleDestroy(): Promise<void> {
    return this.sweeping;
  }

  pathOf(name: string): string {
    return join(this.settings.storeFolder, 'payloads', name.slice(0, 2), name);
  }

  /** Moves a spool file into the store. Call `settle` once its row has committed, or never will. */
  async adopt(spoolPath: string, known?: Digest): Promise<Payload> {
    const file = await open(spoolPath, 'r+');
    const [digest] = await Promise.all([known ?? digestOf(spoolPath), file.sync()]).finally(() => file.close());
    const name = randomBytes(16).toString('hex');
    const path = this.pathOf(name);
    try {
      await writeFile(this.markerOf(name), '');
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
    for (const name of names) await rm(this.markerOf(name), { force: true });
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
      for await (const chunk of readChunks(this.pathOf(entry.payload), entry.bytes)) {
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

  private markerOf(name: string): string {
    return join(this.markers, `${name}.${this.cluster.node}`);
  }

  /** Finishes what nodes that have gone left half done. */
  private async settleForOthers(): Promise<void> {
    const markers = await readdir(this.markers);
    const living = await this.database.transaction((tx) => this.cluster.living(tx));
    const left = markers.filter((marker) => !living.some((node) => marker.endsWith(`.${node}`)));
    await this.removeUnreferenced(left.map((marker) => marker.split('.')[0]!));
    for (const marker of left) await rm(join(this.markers, marker), { force: true });
    await this.sweep();
  }

  private async removeReleased(): Promise<void> {
    for (;;) {
      const names = (await this.database.transaction((tx) => tx.find(ReleasedPayload, { take: 500 }))).map(
        (row) => row.name,
      );
      if (names.length === 0 || (await arePayloadsHeld(this.settings.storeFolder))) return;
      await this.removeUnreferenced(names, true);
      await this.database.transaction((tx) => tx.delete(ReleasedPayload, { name: In(names) }));
    }
  }

  /** A released payload is left to the sweep, since a backup may still be copying it. */
  private async removeUnreferenced(names: string[], released = false): Promise<void> {
    for (const slice of slices(names)) {
      const rows = await this.database.transaction((tx) =>
        query<{ name: string }>(
          tx,
          `SELECT payload AS name FROM entries WHERE payload IN (:...slice)
           ${released ? '' : 'UNION ALL SELECT name FROM released_payloads WHERE name IN (:...slice)'}`,
          { slice },
        ),
      );
      const kept = new Set(rows.map((row) => row.name));
      for (const name of slice) if (!kept.has(name)) await rm(this.pathOf(name), { force: true });
    }
  }
}

export async function digestOf(source: string | AsyncIterable<Buffer>): Promise<Digest> {
  const hash = createHash('sha256');
  let bytes = 0;
  for await (const chunk of typeof source === 'string' ? readChunks(source, (await stat(source)).size) : source) {
    hash.update(chunk);
    bytes += chunk.length;
  }
  return { bytes, sha256: hash.digest('hex') };
}
