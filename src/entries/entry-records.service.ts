import { Injectable } from '@nestjs/common';
import { Brackets, In, MoreThan, Not, type SelectQueryBuilder } from 'typeorm';
import { Clock, isoTime } from '../platform/clock.js';
import { Database, type Tx } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';
import { defined } from '../platform/objects.js';
import type { Principal } from '../platform/principal.js';
import { EntriesService } from './entries.service.js';
import { Entry, EntryEvent } from './entry.entity.js';
import type { EntryDetail, EntryQuery, EntryView, Mark } from './entry.schema.js';
import { sharesOf } from './visibility.js';

export function entryView(entry: Entry): EntryView {
  const { id, kind, fileId, destination, origin, state, records, bytes, shortest, longest, deliveredRecords } = entry;
  const { sha256, comment, reuse, inputTerminal, inputBy, outputBy } = entry;
  return {
    ...{ id, kind, fileId, destination, origin, state, records, bytes, shortest, longest, deliveredRecords },
    ...{ code: entry.shape?.code ?? null, sha256, comment, reuse, heldBy: entry.holder, inputTerminal },
    bankFormat: entry.shape?.bank?.format ?? null,
    ...{ inputBy, inputAt: isoTime(entry.inputAt), outputBy, outputAt: isoTime(entry.outputAt), cursor: entry.seq },
    ...{ pages: entry.pages, printedPages: entry.report && entry.printedPages, reportName: entry.report?.name ?? null },
  };
}

export function viewFor(principal: Principal, entry: Entry): EntryView {
  return principal.terminal ? { ...entryView(entry), inputBy: '', outputBy: null, heldBy: null } : entryView(entry);
}

async function visibleTo(tx: Tx, principal: Principal): Promise<SelectQueryBuilder<Entry>> {
  const entries = tx.createQueryBuilder(Entry, 'entry');
  if (!principal.terminal) return entries;
  const own = (await sharesOf(tx, principal)).map(({ fileIds, ...share }) => ({ ...share, fileId: In(fileIds) }));
  return entries.where(new Brackets((any) => own.forEach((condition) => any.orWhere(condition))));
}

const unknownEntry = (id: string): UsageError =>
  new UsageError(`There is no entry ${id}. List entries with zashiki entries --all.`);

export async function getEntry(tx: Tx, id: string): Promise<Entry> {
  const entry = await tx.findOneBy(Entry, { id });
  if (!entry) throw unknownEntry(id);
  return entry;
}

/** The refusal is the same whether the entry is another's or does not exist. */
export async function getVisibleEntry(tx: Tx, id: string, principal: Principal): Promise<Entry> {
  const entry = await (await visibleTo(tx, principal)).andWhere({ id }).getOne();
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

  list({ all, after, limit, ...filter }: EntryQuery, principal: Principal): Promise<EntryView[]> {
    return this.database.transaction(async (tx) => {
      const where = { ...(!all && { state: Not('erased' as const) }), ...defined(filter), seq: MoreThan(after) };
      // This names the partial index that has the rows in order.
      const indexed = filter.state && filter.state !== 'done' ? "entry.state <> 'done'" : 'entry.seq > 0';
      const rows = await (
        await visibleTo(tx, principal)
      )
        .andWhere(where)
        .andWhere(indexed)
        .orderBy('entry.seq', 'ASC')
        .limit(limit)
        .getMany();
      return rows.map((entry) => viewFor(principal, entry));
    });
  }

  /** A terminal user gets no history: it names the host's users and machines. */
  detail(id: string, principal: Principal): Promise<EntryDetail> {
    return this.database.transaction(async (tx) => {
      const entry = await (await visibleTo(tx, principal)).andWhere({ id }).getOne();
      const events = principal.terminal
        ? []
        : await tx.find(EntryEvent, { where: { entryId: id }, order: { id: 'ASC' } });
      if (!entry && events.length === 0) throw unknownEntry(id);
      return {
        entry: entry && viewFor(principal, entry),
        history: events.map(({ at, event, actor, detail }) => ({ at: isoTime(at), event, actor, detail })),
      };
    });
  }

  mark(id: string, { state }: Mark, actor: string): Promise<EntryView> {
    return this.database.transaction(async (tx) => {
      const entry = await getEntry(tx, id);
      if (state === 'erased') await this.entries.change(tx, entry, 'erased', actor);
      else if (state === 'pending') await this.entries.change(tx, entry, 'marked-pending', actor);
      else await this.markDone(tx, entry, actor);
      return entryView(entry);
    });
  }

  markDone(tx: Tx, entry: Entry, actor: string, detail?: string): Promise<void> {
    const fields = { outputBy: actor, outputAt: this.clock.now(), deliveredRecords: 0 };
    return this.entries.change(tx, entry, 'marked-done', actor, fields, detail);
  }
}
