import { Injectable } from '@nestjs/common';
import { EntryRecords, getVisibleEntry } from '../entries/entry-records.service.js';
import { Database } from '../platform/database/database.js';
import { ZashikiError } from '../platform/errors.js';
import type { Caller } from '../platform/http/caller.js';
import type { Principal } from '../platform/principal.js';
import { attributesOf } from './attributes.service.js';
import { entryRows } from './entry-search.service.js';
import { getReadableEntry, mayRead } from '../entries/readable-entry.js';
import { RequestSearches } from './request-search.service.js';
import type { EntryOverview } from './search.schema.js';

@Injectable()
export class EntryOverviews {
  constructor(
    private readonly database: Database,
    private readonly records: EntryRecords,
    private readonly requests: RequestSearches,
  ) {}

  read(id: string, principal: Principal): Promise<EntryOverview> {
    return this.database.transaction(async (tx) => {
      const entry = await getVisibleEntry(tx, id, principal);
      const [row] = await entryRows(tx, [entry], principal);
      return {
        entry: row!,
        attributes: attributesOf(entry),
        readable: await mayRead(tx, entry, principal),
        requests: principal.terminal ? [] : await this.requests.ofEntry(tx, id),
      };
    });
  }

  /** The operator's delete (削除): the entry becomes `done` without an output, and can still be output later. */
  async dismiss(id: string, { principal, actor }: Caller): Promise<EntryOverview> {
    await this.database.transaction(async (tx) => {
      const entry = await (principal.terminal ? getReadableEntry : getVisibleEntry)(tx, id, principal);
      if (entry.state !== 'pending')
        throw new ZashikiError('conflict', `Entry ${id} is ${entry.state}; only a pending one can be dismissed.`);
      await this.records.markDone(tx, entry, actor, 'dismissed without output');
    });
    return this.read(id, principal);
  }
}
