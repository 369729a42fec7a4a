import { setImmediate } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { type FindOptionsWhere, In } from 'typeorm';
import { planDownload } from '../../entries/download-plan.js';
import { Entry } from '../../entries/entry.entity.js';
import type { DownloadPlan } from '../../entries/extraction.schema.js';
import { OutputsService } from '../../entries/outputs.service.js';
import { type Share, sharesOf } from '../../entries/visibility.js';
import { Clock, MINUTE } from '../../platform/clock.js';
import { Database, type Tx } from '../../platform/database/database.js';
import { ZashikiError } from '../../platform/errors.js';
import type { Caller } from '../../platform/http/caller.js';
import { ConvertedSizes } from './converted-sizes.service.js';
import { Downloads, inUse } from './downloads.service.js';
import { type Download, folderItem, forbidden, type Item, notFound } from './item.js';
import { entryIdIn, foldId, nameOfEntry } from './paths.js';
import { isTextOutput, notText } from './plain-text.js';

const MAX_LISTED = 1000;
const STAT_AFTER_DOWNLOAD_MS = 5 * MINUTE;

export type Box = 'receive' | 'received';

const pathOf = (box: Box, parts: string[]): string => ['', box, ...parts].join('/');

/** The state that an entry has apart from any output that holds it. */
const restingState = (entry: Entry): string => entry.previousState ?? entry.state;

/** The data files and reports that are addressed to the user's subscribers. */
const receivable = async (tx: Tx, { principal }: Caller): Promise<Share[]> =>
  (await sharesOf(tx, principal)).filter((share) => share.destination !== undefined);

/** /receive/ and /received/. `parts` is the path below them. */
@Injectable()
export class ReceiveFolders {
  constructor(
    private readonly database: Database,
    private readonly outputs: OutputsService,
    private readonly downloads: Downloads,
    private readonly sizes: ConvertedSizes,
    private readonly clock: Clock,
  ) {}

  async stat(caller: Caller, box: Box, parts: string[]): Promise<Item> {
    if (parts.length === 1) {
      await this.database.transaction((tx) => this.owned(tx, caller, box, parts));
      return folderItem(parts[0]!);
    }
    const entry = await this.database.transaction((tx) => this.find(tx, caller, box, parts));
    // rclone and WinSCP look at a file again when they have fetched it.
    const justFetched =
      box === 'receive' &&
      entry.outputBy?.startsWith(`${caller.principal.name} (`) &&
      this.clock.now() - entry.outputAt! < STAT_AFTER_DOWNLOAD_MS;
    if (!this.isIn(caller, box, entry) && !justFetched) throw notFound(pathOf(box, parts));
    return this.itemOf(caller, entry);
  }

  async list(caller: Caller, box: Box, parts: string[], withFetched: boolean): Promise<Item[]> {
    if (parts.length > 1) throw notFound(`folder ${pathOf(box, parts)}`);
    if (parts.length === 0) {
      const shares = await this.database.transaction((tx) => receivable(tx, caller));
      return [...new Set(shares.flatMap((share) => share.fileIds))].sort().map(folderItem);
    }
    const fetched = withFetched && box === 'receive' ? this.downloads.justFetched(caller) : [];
    const entries = await this.database.transaction(async (tx) => {
      const owned = await this.owned(tx, caller, box, parts);
      const state = box === 'receive' ? 'pending' : 'done';
      return tx.find(Entry, {
        where: owned.flatMap((own) => [
          { ...own, state },
          { ...own, state: 'outgoing', previousState: state },
          { ...own, id: In(fetched) },
        ]),
        order: { seq: box === 'receive' ? 'ASC' : 'DESC' },
        take: MAX_LISTED,
      });
    });
    const items: Item[] = [];
    const shown = entries.filter((entry) => this.isIn(caller, box, entry) || fetched.includes(entry.id));
    for (const entry of shown.sort((a, b) => a.seq - b.seq)) {
      // A long listing must leave time for other clients.
      await setImmediate();
      caller.gone.throwIfAborted();
      items.push(await this.itemOf(caller, entry));
    }
    return items;
  }

  async open(caller: Caller, box: Box, parts: string[], asText: boolean): Promise<Download> {
    const [entry, { output }] = await this.database.transaction(async (tx) => {
      const entry = await this.find(tx, caller, box, parts);
      if (restingState(entry) !== (box === 'receive' ? 'pending' : 'done')) throw notFound(pathOf(box, parts));
      return [entry, await this.plan(tx, caller, entry)] as const;
    });
    const take = box === 'receive' && !caller.principal.requireDelete;
    if (!take && !this.isIn(caller, box, entry)) throw inUse(entry);
    if (asText && !isTextOutput(entry.shape!, output)) throw notText();
    return this.downloads.open(caller, entry, output, take);
  }

  async remove(caller: Caller, box: Box, parts: string[]): Promise<void> {
    if (box === 'received') throw forbidden('Nothing can be deleted from /received/. The host purges it.');
    const seen = await this.database.transaction((tx) => this.find(tx, caller, box, parts));
    await this.downloads.letGo(caller, seen);
    await this.database.transaction(async (tx) => {
      const entry = await this.find(tx, caller, box, parts);
      if (restingState(entry) !== 'pending') {
        // The download has already done what the delete asks for.
        if (restingState(entry) === 'done' || entry.outputAt !== null) return;
        throw notFound(pathOf(box, parts));
      }
      if (entry.state === 'outgoing') throw inUse(entry);
      const { params } = await this.plan(tx, caller, entry);
      const afterwards = params.afterwards === 'erased' ? 'erased' : 'done';
      await this.outputs.take(tx, [entry], 'delete', caller.actor);
      await this.outputs.finish(tx, [entry], afterwards, caller.actor, 'deleted from /receive/');
    });
  }

  private isIn(caller: Caller, box: Box, entry: Entry): boolean {
    if (box === 'received') return restingState(entry) === 'done';
    return entry.state === 'pending' || (restingState(entry) === 'pending' && this.downloads.isHolding(caller, entry));
  }

  private plan(tx: Tx, { principal }: Caller, entry: Entry): Promise<DownloadPlan> {
    return planDownload(tx, principal, { entryId: entry.id });
  }

  /** An entry that cannot be downloaded is still listed; its download tells why. */
  private async outputOf(tx: Tx, caller: Caller, entry: Entry): Promise<DownloadPlan['output'] | undefined> {
    try {
      return (await this.plan(tx, caller, entry)).output;
    } catch (error) {
      if (error instanceof ZashikiError) return undefined;
      throw error;
    }
  }

  private async itemOf(caller: Caller, entry: Entry): Promise<Item> {
    const output = await this.database.transaction((tx) => this.outputOf(tx, caller, entry));
    const size = output ? await this.sizes.of(entry, output) : entry.bytes;
    return { name: nameOfEntry(entry, output), folder: false, size, time: entry.inputAt };
  }

  /** The entries of this folder that the user may download. */
  private async owned(tx: Tx, caller: Caller, box: Box, parts: string[]): Promise<FindOptionsWhere<Entry>[]> {
    const fileId = foldId(parts[0] ?? '');
    const shares = (await receivable(tx, caller)).filter((share) => share.fileIds.includes(fileId));
    if (shares.length === 0) throw notFound(pathOf(box, parts));
    return [...new Set(shares.map((share) => share.kind))].map((kind) => ({
      ...{ kind, fileId },
      destination: In(shares.filter((share) => share.kind === kind).map((share) => share.destination)),
    }));
  }

  private async find(tx: Tx, caller: Caller, box: Box, parts: string[]): Promise<Entry> {
    const owned = await this.owned(tx, caller, box, parts);
    const id = parts.length === 2 ? entryIdIn(parts[1]!) : undefined;
    const entry =
      id &&
      (await tx.findOneBy(
        Entry,
        owned.map((own) => ({ ...own, id })),
      ));
    if (!entry) throw notFound(pathOf(box, parts));
    const output = entry.kind === 'report' ? await this.outputOf(tx, caller, entry) : undefined;
    if (foldId(nameOfEntry(entry, output)) !== foldId(parts[1]!)) throw notFound(pathOf(box, parts));
    return entry;
  }
}
