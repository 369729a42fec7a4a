import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import type { EntryKind } from '../formats/fields.schema.js';
import type { DeliveryParams } from '../directory/transfer-params.schema.js';
import { Clock } from '../platform/clock.js';
import type { Tx } from '../platform/database/database.js';
import { defined } from '../platform/objects.js';
import { EntriesService } from './entries.service.js';
import type { EntryState } from './entry-states.js';
import { Entry } from './entry.entity.js';

export interface Selection {
  id?: string;
  kind?: EntryKind;
  fileId?: string;
  destination?: string;
  origin?: string;
  inputTerminal?: string;
  step?: string;
}

export type Range = DeliveryParams['range'];

export const statesIn = (range: Range): EntryState[] => (range === 'all' ? ['pending', 'done'] : ['pending']);

/** An output is a request or an extraction. It holds its entries from the start to the end, and nothing else can. */
@Injectable()
export class OutputsService {
  constructor(
    private readonly entries: EntriesService,
    private readonly clock: Clock,
  ) {}

  /** The entries that an output could take now, oldest first. */
  select(tx: Tx, selection: Selection, range: Range): Promise<Entry[]> {
    return tx.find(Entry, { where: { ...defined(selection), state: In(statesIn(range)) }, order: { seq: 'ASC' } });
  }

  /** An entry that would be in the selection if another output did not hold it. */
  findHeld(tx: Tx, selection: Selection, range: Range): Promise<Entry | null> {
    return tx.findOneBy(Entry, { ...defined(selection), state: 'outgoing', previousState: In(statesIn(range)) });
  }

  heldBy(tx: Tx, holder: string): Promise<Entry[]> {
    return tx.find(Entry, { where: { holder }, order: { seq: 'ASC' } });
  }

  async take(tx: Tx, entries: Entry[], holder: string, actor: string): Promise<void> {
    for (const entry of entries)
      await this.entries.change(tx, entry, 'taken', actor, { holder, previousState: entry.state }, holder);
  }

  /** The output of these entries has succeeded. */
  async finish(
    tx: Tx,
    entries: Entry[],
    afterwards: DeliveryParams['afterwards'],
    actor: string,
    detail?: string,
  ): Promise<void> {
    if (afterwards === 'unchanged') return this.giveBack(tx, entries, actor, 'output without update');
    const fields = { outputBy: actor, outputAt: this.clock.now(), deliveredRecords: 0 };
    for (const entry of entries) {
      await this.entries.change(
        tx,
        entry,
        afterwards === 'erased' ? 'output-and-erased' : 'output',
        actor,
        fields,
        detail,
      );
    }
  }

  /** Returns entries to what they were. `pendingFields` is set on those that are pending again. */
  async giveBack(
    tx: Tx,
    entries: Entry[],
    actor: string,
    why: string,
    pendingFields: Partial<Entry> = {},
  ): Promise<void> {
    for (const entry of entries) {
      if (entry.previousState === 'done') await this.entries.change(tx, entry, 'returned-done', actor, {}, why);
      else await this.entries.change(tx, entry, 'returned-pending', actor, pendingFields, why);
    }
  }
}
