import { open } from 'node:fs/promises';
import { Injectable } from '@nestjs/common';
import { LessThan } from 'typeorm';
import { Audit } from '../../auth/audit.service.js';
import { fromEbcdic } from '../../formats/zengin/jis8.js';
import { type BankLayout, maskSecrets, RECORD_TYPES, type RecordKind } from '../../formats/zengin/layout.js';
import type { Subfile } from '../../formats/zengin/model.js';
import { shownFields } from '../../formats/zengin/own-output.js';
import { Plans } from '../../formats/zengin/plan.js';
import { Clock, isoTime } from '../../platform/clock.js';
import { Database, type Tx } from '../../platform/database/database.js';
import { ZashikiError } from '../../platform/errors.js';
import type { Caller } from '../../platform/http/caller.js';
import { defined } from '../../platform/objects.js';
import { EntriesService } from '../entries.service.js';
import { Entry } from '../entry.entity.js';
import { PayloadStore } from '../payload-store.service.js';
import { getReadableEntry } from '../readable-entry.js';
import { BankFileRow, BankPayments } from './bank-file.entity.js';
import {
  type BankColumn,
  type BankFileDetail,
  type BankFileQuery,
  type BankFileView,
  bankFileViewSchema,
  type BankRows,
  type BankRowsQuery,
  type Decision,
} from './bank-file.schema.js';

const LISTED = Object.fromEntries(
  Object.keys(bankFileViewSchema.shape).map((name) => [name === 'cursor' ? 'seq' : name, true]),
);

function viewOf(row: BankFileRow): BankFileView {
  const { id, state, fileId, destination, origin, source, inputBy, format, name, count, errors, warnings } = row;
  return {
    ...{ id, cursor: row.seq, state, fileId, destination, origin, source, inputBy, at: isoTime(row.at), format, name },
    ...{ count, amount: Number(row.amount), errors, warnings, duplicateOf: row.duplicateOf },
    ...{ decidedBy: row.decidedBy, decidedAt: isoTime(row.decidedAt), reason: row.reason },
  };
}

async function getRow(tx: Tx, id: string): Promise<BankFileRow> {
  const row = await tx.findOneBy(BankFileRow, { id });
  if (row) return row;
  throw new ZashikiError('not-found', `There is no bank file ${id}. List them with zashiki zengin list.`);
}

async function layoutOf({ format, findings }: BankFileRow): Promise<BankLayout | undefined> {
  if (findings.layout !== undefined || format === null) return findings.layout;
  return (await (await import('../../formats/zengin/open.js')).layoutsFor(format))[0];
}

const columnsOf = (layout: BankLayout | undefined, kind: RecordKind): BankColumn[] =>
  (layout ? shownFields(layout, kind) : [])
    .filter(({ label }) => label !== 'ダミー')
    .map(({ key, label, type }) => ({ key, label, numeric: type === 'number' }));

/** The record and subfile numbers of the data records after record `after`, one more than `limit` at most. */
function placesOf(subfiles: Subfile[], { after, limit }: BankRowsQuery): { record: number; subfile: number }[] {
  const places = [];
  let header = 1;
  for (const [index, { count, trailer }] of subfiles.entries()) {
    for (let record = Math.max(header, after) + 1; record <= header + count && places.length <= limit; record++)
      places.push({ record, subfile: index + 1 });
    header += 1 + count + (trailer ? 1 : 0);
  }
  return places;
}

/** What an operator sees of bank files, and decides about them. */
@Injectable()
export class BankReview {
  constructor(
    private readonly database: Database,
    private readonly entries: EntriesService,
    private readonly payloads: PayloadStore,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  async list({ state, before, limit }: BankFileQuery): Promise<BankFileView[]> {
    const where = defined({ state, seq: before === undefined ? undefined : LessThan(before) });
    const rows = await this.database.transaction((tx) =>
      tx.find(BankFileRow, { select: LISTED, where, order: { seq: 'DESC' }, take: limit }),
    );
    return rows.map(viewOf);
  }

  async detail(id: string): Promise<BankFileDetail> {
    const row = await this.database.transaction((tx) => getRow(tx, id));
    const { framing, subfiles, problems } = row.findings;
    return { ...viewOf(row), framing, headerColumns: columnsOf(await layoutOf(row), 'header'), subfiles, problems };
  }

  async rows(id: string, query: BankRowsQuery, { principal, actor }: Caller): Promise<BankRows> {
    const [row, entry] = await this.database.transaction(
      async (tx) => [await getRow(tx, id), await tx.findOneBy(Entry, { id })] as const,
    );
    const layout = await layoutOf(row);
    if (!entry?.payload || entry.shape?.framing.kind !== 'fixed' || !layout) {
      const why = row.state === 'refused' ? 'A refused file is not kept' : 'Its data has been erased or purged';
      throw new ZashikiError('not-found', `Bank file ${id} has no rows to show. ${why}.`);
    }
    await this.database.transaction(async (tx) => {
      await getReadableEntry(tx, id, principal);
      await this.audit.write(tx, actor, 'entry.previewed', id, `rows after ${query.after}`);
    });
    const { size } = entry.shape.framing;
    const plans = new Plans(layout);
    const places = placesOf(row.findings.subfiles, query);
    const rows: BankRows['rows'] = [];
    const file = await open(this.payloads.pathOf(entry.payload));
    try {
      for (const place of places.slice(0, query.limit)) {
        const { buffer } = await file.read(Buffer.alloc(size), 0, size, (place.record - 1) * size);
        const bytes = entry.shape.code === 'shift_jis' ? buffer : fromEbcdic(buffer);
        if (bytes.toString('latin1', 0, 1) !== RECORD_TYPES.data)
          throw new ZashikiError('failed', `The stored data of entry ${id} is damaged. Run zashiki verify.`);
        rows.push({ ...place, values: maskSecrets(layout, 'data', plans.of('data', bytes, 0).read(bytes, 0)) });
      }
    } finally {
      await file.close();
    }
    return { columns: columnsOf(layout, 'data'), rows, more: places.length > query.limit };
  }

  decide(id: string, state: 'confirmed' | 'rejected', { reason }: Decision, actor: string): Promise<BankFileView> {
    return this.database.transaction(async (tx) => {
      const row = await getRow(tx, id);
      if (row.state !== 'held')
        throw new ZashikiError('conflict', `Bank file ${id} is ${row.state}, not held, so there is nothing to decide.`);
      const decision = { state, decidedBy: actor, decidedAt: this.clock.now(), reason: reason ?? null };
      await tx.update(BankFileRow, { seq: row.seq }, decision);
      const entry = await tx.findOneByOrFail(Entry, { id });
      if (state === 'confirmed') await this.entries.release(tx, entry, row.deferred, actor, reason);
      else {
        // Its other subfiles may come again on their own, and are then no doubles.
        await tx.delete(BankPayments, { entryId: id });
        await this.entries.change(tx, entry, 'rejected', actor, {}, reason);
      }
      return viewOf({ ...row, ...decision });
    });
  }
}
