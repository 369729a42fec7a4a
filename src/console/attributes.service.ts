import { Injectable } from '@nestjs/common';
import { Audit } from '../auth/audit.service.js';
import { getEntry } from '../entries/entry-records.service.js';
import { Entry, EntryEvent } from '../entries/entry.entity.js';
import { Clock } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { UsageError, ZashikiError } from '../platform/errors.js';
import type { Caller } from '../platform/http/caller.js';
import { defined } from '../platform/objects.js';
import { printJobOf } from '../queue/printing/print-job.js';
import type { AttributeChanges, Attributes } from './attributes.schema.js';

export function attributesOf(entry: Entry): Attributes {
  const { comment, reuse, keepDays, expiryDays, report } = entry;
  const common = { comment: comment ?? '', reuse, keepDays: keepDays ?? 0, expiryDays: expiryDays ?? 0 };
  if (!report) return common;
  const { paperType, copies } = printJobOf(entry, {});
  return { ...common, paperType, copies, pageCopies: report.pageCopies || 1 };
}

@Injectable()
export class EntryAttributes {
  constructor(
    private readonly database: Database,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  change(id: string, changes: AttributeChanges, { principal, actor }: Caller): Promise<Attributes> {
    const { comment, reuse, keepDays, expiryDays, ...printing } = defined(changes);
    // The days are what stops an operator's fdel.
    if ((keepDays ?? expiryDays) !== undefined && principal.role !== 'admin')
      throw new ZashikiError('forbidden', 'Only an admin can change keepDays and expiryDays.');
    return this.database.transaction(async (tx) => {
      const entry = await getEntry(tx, id);
      if (entry.state !== 'pending' && entry.state !== 'done')
        throw new ZashikiError('conflict', `Entry ${id} is ${entry.state}; only a pending or done one can be changed.`);
      if (!entry.report && Object.keys(printing).length > 0)
        throw new UsageError(`Entry ${id} is a data file, and has no ${Object.keys(printing).join(' or ')}.`);
      const fields = {
        ...defined({ comment: comment === '' ? null : comment, reuse, keepDays, expiryDays }),
        report: entry.report && { ...entry.report, ...printing },
      };
      const before = attributesOf(entry);
      const after = attributesOf({ ...entry, ...fields });
      const detail = (Object.keys(after) as (keyof Attributes)[])
        .filter((name) => after[name] !== before[name])
        .map((name) => `${name} ${JSON.stringify(before[name])} → ${JSON.stringify(after[name])}`)
        .join(', ');
      if (detail === '') return after;
      await tx.update(Entry, { seq: entry.seq }, fields);
      await tx.insert(EntryEvent, { entryId: id, at: this.clock.now(), event: 'changed', actor, detail });
      await this.audit.write(tx, actor, 'entry.changed', id, detail);
      return after;
    });
  }
}
