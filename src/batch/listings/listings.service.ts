import { Injectable } from '@nestjs/common';
import { Subscriber, Terminal } from '../../directory/directory.entity.js';
import { controlledPrinters } from '../../directory/lookup.js';
import { subscribersOf, textStyleOf, typeOf } from '../../directory/terminal.schema.js';
import { entryView } from '../../entries/entry-records.service.js';
import { Entry } from '../../entries/entry.entity.js';
import { statesIn } from '../../entries/outputs.service.js';
import { matchesPattern } from '../../formats/jcl/identifiers.js';
import { Database } from '../../platform/database/database.js';
import { MAX_PAGE } from '../../platform/http/query.schema.js';
import type {
  EntryListing,
  EntryListingQuery,
  SubscriberListingQuery,
  SubscriberRow,
  TerminalListingQuery,
  TerminalRow,
} from './listing.schema.js';

/** The rows of `list` (管理ファイルリスト). */
@Injectable()
export class Listings {
  constructor(private readonly database: Database) {}

  subscribers({ code = '*', kind }: SubscriberListingQuery): Promise<SubscriberRow[]> {
    return this.database.transaction(async (tx) => {
      const rows = new Map<string, SubscriberRow>();
      for (const row of await tx.find(Subscriber, { where: kind && { kind }, order: { code: 'ASC' } })) {
        if (matchesPattern(row.code, code))
          rows.set(row.code, { code: row.code, name: row.name, kind: row.kind, terminals: [], printers: [] });
      }
      for (const { id, prints, definition } of await tx.find(Terminal, { order: { position: 'ASC' } }))
        for (const owner of subscribersOf(definition)) rows.get(owner)?.[prints ? 'printers' : 'terminals'].push(id);
      return [...rows.values()];
    });
  }

  terminals({ id: pattern = '*' }: TerminalListingQuery): Promise<TerminalRow[]> {
    return this.database.transaction(async (tx) => {
      const rows: TerminalRow[] = [];
      for (const terminal of await tx.find(Terminal, { where: { prints: false }, order: { id: 'ASC' } })) {
        const { id, name = null, subscriber, sharedWith = [], connection } = terminal.definition;
        if (!matchesPattern(id, pattern)) continue;
        rows.push({
          ...{ id, name, type: typeOf(terminal.definition), subscriber, sharedWith },
          code: textStyleOf(terminal.definition).code,
          ...{ protocol: connection?.protocol ?? null, host: connection?.host ?? null },
          printers: (await controlledPrinters(tx, terminal)).map((printer) => printer.id),
        });
      }
      return rows;
    });
  }

  entries({ by, kind, range, after, ...patterns }: EntryListingQuery): Promise<EntryListing> {
    const then = by === 'fileId' ? 'destination' : 'fileId';
    return this.database.transaction(async (tx) => {
      const select = tx
        .createQueryBuilder(Entry, 'e')
        .where('coalesce(e.previousState, e.state) IN (:...states)', { states: statesIn(range) });
      if (kind) select.andWhere({ kind });
      for (const name of ['fileId', 'destination', 'origin'] as const) {
        // IDs hold neither % nor !, and are in upper case on both sides.
        const like = patterns[name]?.replaceAll('_', '!_').replaceAll('*', '%');
        if (like) select.andWhere(`e.${name} LIKE :${name} ESCAPE '!'`, { [name]: like });
      }
      const [first, second, seq] = after?.split(' ') ?? [];
      if (after)
        select.andWhere(`(e.${by}, e.${then}, e.seq) > (:first, :second, :seq)`, { first, second, seq: Number(seq) });
      const entries = await select
        .orderBy(`e.${by}`)
        .addOrderBy(`e.${then}`)
        .addOrderBy('e.seq')
        .limit(MAX_PAGE)
        .getMany();
      const last = entries[MAX_PAGE - 1];
      return {
        rows: entries.map((entry) => ({ ...entryView(entry), pages: entry.pages })),
        next: last ? `${last[by]} ${last[then]} ${last.seq}` : null,
      };
    });
  }
}
