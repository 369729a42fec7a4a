import { type FileHandle, open, rm } from 'node:fs/promises';
import { Injectable } from '@nestjs/common';
import { Audit } from '../../auth/audit.service.js';
import type { Entry } from '../../entries/entry.entity.js';
import { ExtractionContent } from '../../entries/extraction-content.service.js';
import { ExtractionsService } from '../../entries/extractions.service.js';
import { Spool } from '../../entries/spool.service.js';
import { newTally, type OutputOptions } from '../../formats/records/shape.js';
import { DAY } from '../../platform/clock.js';
import { messageOf, ZashikiError } from '../../platform/errors.js';
import type { Caller } from '../../platform/http/caller.js';
import { Log } from '../../platform/log.js';
import { ConvertedSizes, versionOf } from './converted-sizes.service.js';
import type { Download, Ending } from './item.js';
import { nameOfEntry } from './paths.js';
import { Progress } from './progress.js';
import { Ranges } from './ranges.js';
import { Recent } from './recent.js';
import { Turns } from './turns.js';

/** The converted bytes in the spool, where they can be read in any order. A user's connections share them. */
interface Copy {
  path: string;
  file?: FileHandle;
  size: number;
  readers: number;
  /** The extraction that holds the entry meanwhile. */
  hold?: { id: string; caller: Caller; renewal: NodeJS.Timeout };
}

const JUST_FETCHED_MS = 30_000;
/** Each open download is a converted copy on the store's disk. */
const MAX_COPIES = 16;

export const inUse = (entry: Entry): ZashikiError =>
  new ZashikiError('conflict', `Entry ${entry.id} is being output elsewhere. List the folder again later.`);

const keyOf = ({ principal }: Caller, entry: Entry): string => `${principal.name} ${entry.id}`;

@Injectable()
export class Downloads {
  private readonly held = new Map<string, Copy>();
  private readonly progress = new Recent<Progress>(10_000, DAY);
  private readonly fetched = new Recent<AbortSignal>(10_000, JUST_FETCHED_MS);
  private readonly turns = new Turns();
  /** The user of each copy. */
  private readonly copies = new Map<Copy, string>();

  constructor(
    private readonly extractions: ExtractionsService,
    private readonly content: ExtractionContent,
    private readonly spool: Spool,
    private readonly sizes: ConvertedSizes,
    private readonly audit: Audit,
    private readonly log: Log,
  ) {}

  isHolding(caller: Caller, entry: Entry): boolean {
    return this.held.has(keyOf(caller, entry));
  }

  /** The entries that this user has just made done, by connections that are still open, and has not deleted. */
  justFetched({ principal }: Caller): string[] {
    const start = `${principal.name} `;
    const keys = this.fetched.keys().filter((key) => key.startsWith(start) && this.fetched.get(key)?.aborted === false);
    return keys.map((key) => key.slice(start.length));
  }

  /** Gives the entry back if this user's download holds it. */
  letGo(caller: Caller, entry: Entry): Promise<void> {
    const key = keyOf(caller, entry);
    return this.turns.take(key, async () => {
      this.fetched.delete(key);
      const copy = this.held.get(key);
      if (copy) await this.release(key, copy, false);
    });
  }

  /** With `take`, the entry is held until the download ends, and is done if that is complete. */
  async open(caller: Caller, entry: Entry, output: OutputOptions, take: boolean): Promise<Download> {
    const key = keyOf(caller, entry);
    const copy = await this.turns.take(key, async () => {
      const copy = (take && this.held.get(key)) || (await this.prepare(caller, entry, output, take));
      copy.readers++;
      return copy;
    });
    const { size } = copy;
    const version = `${key} ${take} ${versionOf(entry, output)}`;
    const progress = this.progress.get(version) ?? new Progress(size);
    this.progress.set(version, progress);
    const { resumable } = progress;
    const read = new Ranges();
    let ended: Promise<void> | undefined;

    const end = async (how: Ending): Promise<void> => {
      try {
        const complete = progress.settle(read, how, resumable);
        if (complete) this.progress.delete(version);
        if (complete && copy.hold) {
          await this.release(key, copy, true);
          this.fetched.set(key, caller.gone);
        }
        if (!take) {
          const detail = `${complete ? 'whole' : 'in part'}; the entry is unchanged`;
          await this.audit.note(caller.actor, 'entry.read', entry.id, detail);
        }
      } finally {
        if (--copy.readers === 0) await this.discard(key, copy);
      }
    };
    return {
      item: { name: nameOfEntry(entry, output), folder: false, size, time: entry.inputAt },
      read: async (position, length) => {
        if (position >= size) return Buffer.alloc(0);
        const buffer = Buffer.allocUnsafe(Math.min(length, size - position));
        const { bytesRead } = await copy.file!.read(buffer, 0, buffer.length, position);
        read.add(position, position + bytesRead);
        return buffer.subarray(0, bytesRead);
      },
      end: (how) => (ended ??= this.turns.take(key, () => end(how))),
    };
  }

  private async prepare(caller: Caller, entry: Entry, output: OutputOptions, take: boolean): Promise<Copy> {
    const key = keyOf(caller, entry);
    const { name } = caller.principal;
    if ([...this.copies.values()].filter((user) => user === name).length >= MAX_COPIES) {
      throw new ZashikiError('conflict', `This user has ${MAX_COPIES} downloads open. Close one first.`);
    }
    const copy: Copy = { path: this.spool.newPath(), size: 0, readers: 0 };
    this.copies.set(copy, name);
    try {
      if (take) await this.hold(caller, entry, copy);
      const chunks = copy.hold
        ? await this.extractions.read(copy.hold.id, caller)
        : this.content.renderForTerminal([entry], output, newTally());
      await this.spool.fill(copy.path, until(caller.gone, chunks), 'output');
      copy.file = await open(copy.path, 'r');
      copy.size = (await copy.file.stat()).size;
      this.sizes.learn(entry, output, copy.size);
      return copy;
    } catch (error) {
      await this.discard(key, copy);
      throw error;
    }
  }

  private async hold(caller: Caller, entry: Entry, copy: Copy): Promise<void> {
    const { id, state, entries, leaseSeconds } = await this.extractions.begin({ entryId: entry.id }, caller);
    if (state !== 'open') throw inUse(entry);
    const renew = (): void =>
      void this.extractions
        .renew(id, caller)
        .catch((error) => this.log.warn('a lease was not renewed', { entry: entry.id, cause: messageOf(error) }));
    copy.hold = { id, caller, renewal: setInterval(renew, (leaseSeconds * 1000) / 4) };
    if (entries.length === 0) throw inUse(entry);
    this.held.set(keyOf(caller, entry), copy);
  }

  private async release(key: string, copy: Copy, complete: boolean): Promise<void> {
    if (!copy.hold) return;
    const { id, caller, renewal } = copy.hold;
    copy.hold = undefined;
    // If what follows fails, the lease runs out and the entry is pending again.
    clearInterval(renewal);
    try {
      if (complete) await this.extractions.complete(id, caller);
      else await this.extractions.abandon(id, caller, 'the download was not completed');
    } finally {
      this.held.delete(key);
    }
  }

  private async discard(key: string, copy: Copy): Promise<void> {
    this.copies.delete(copy);
    await copy.file?.close();
    await rm(copy.path, { force: true });
    await this.release(key, copy, false);
  }
}

async function* until(signal: AbortSignal, chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  for await (const chunk of chunks) {
    signal.throwIfAborted();
    yield chunk;
  }
}
