import { Injectable } from '@nestjs/common';
import { MoreThan, Not } from 'typeorm';
import { Clock, isoTime } from '../platform/clock.js';
import { Database, type Tx } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';
import { defined } from '../platform/objects.js';
import { EntriesService } from './entries.service.js';
import { Entry, EntryEvent } from './entry.entity.js';
import type { EntryDetail, EntryQuery, EntryView, Mark } from './entry.schema.js';

export function entryView(entry: Entry): EntryView {
  const { id, kind, fileId, destination, origin, state, records, bytes, shortest, longest, deliveredRecords } = entry;
  const { sha256, comment, reuse, inputTerminal, inputBy, outputBy } = entry;
  return {
    ...{ id, kind, fileId, destination, origin, state, records, bytes, shortest, longest, deliveredRecords },
    ...{ code: entry.shape?.code ?? null, sha256, comment, reuse, heldBy: entry.holder, inputTerminal },
    ...{ inputBy, inputAt: isoTime(entry.inputAt), outputBy, outputAt: isoTime(entry.outputAt), cursor: entry.seq },
  };
}

const unknownEntry = (id: string): UsageError =>
  new UsageError(`There is no entry ${id}. List entries with zashiki entries --all.`);

export async function getEntry(tx: Tx, id: string): Promise<Entry> {
  const entry = await tx.findOneBy(Entry, { id });
  if (!entry) throw unknownEntry(id);
  return entry;
}

/** What an operator sees of entries, and the corrections they can make. */
@Injectable()
export class EntryRecords {
  constructor(
    private readonly database: Database,
    private readonly entries: EntriesService,
    private readonly clock: Clock,
  ) {}

  async list({ all, after, limit, ...filter }: EntryQuery): Promise<EntryView[]> {
    const where = { ...(!all && { state: Not('erased' as const) }), ...defined(filter), seq: MoreThan(after) };
    return (await this.database.transaction((tx) => tx.find(Entry, { where, order: { seq: 'ASC' }, take: limit }))).map(
      entryView,
    );
  }

  detail(id: string): Promise<EntryDetail> {
    return this.database.transaction(async (tx) => {
      const entry = await tx.findOneBy(Entry, { id });
      const events = await tx.find(EntryEvent, { where: { entryId: id }, order: { id: 'ASC' } });
      if (!entry && events.length === 0) throw unknownEntry(id);
      return {
        entry: entry && entryView(entry),
        history: events.map(({ at, event, actor, detail }) => ({ at: isoTime(at), event, actor, detail })),
      };
    });
  }

  mark(id: string, { state }: Mark, actor: string): Promise<EntryView> {
    return this.database.transaction(async (tx) => {
      const entry = await getEntry(tx, id);
      if (state === 'erased') await this.entries.change(tx, entry, 'erased', actor);
      else if (state === 'pending') await this.entries.change(tx, entry, 'marked-pending', actor);
      else
        await this.entries.change(tx, entry, 'marked-done', actor, {
          outputBy: actor,
          outputAt: this.clock.now(),
          deliveredRecords: 0,
        });
      return entryView(entry);
    });
  }
}
