import { setImmediate } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { type FindOptionsWhere, MoreThan } from 'typeorm';
import { subscriberCode } from '../directory/lookup.js';
import { Clock, DAY } from '../platform/clock.js';
import { Database } from '../platform/database/database.js';
import { defined } from '../platform/objects.js';
import { EntriesService } from './entries.service.js';
import { Entry } from './entry.entity.js';
import type { PurgeCommand } from './entry.schema.js';
import { PayloadStore } from './payload-store.service.js';

const BATCH = 200;

export interface Purged {
  entries: string[];
  records: number;
  bytes: number;
}

@Injectable()
export class PurgeService {
  constructor(
    private readonly database: Database,
    private readonly entries: EntriesService,
    private readonly payloads: PayloadStore,
    private readonly clock: Clock,
  ) {}

  /** Works in batches, so that transfers go on during a large purge. */
  async purge(command: PurgeCommand, actor: string): Promise<Purged> {
    const filter = await this.database.transaction(async (tx) => ({
      id: command.entryId,
      kind: command.kind,
      fileId: command.fileId,
      destination: await subscriberCode(tx, command.destination),
      origin: await subscriberCode(tx, command.origin),
    }));
    const purged: Purged = { entries: [], records: 0, bytes: 0 };
    for (let after: number | undefined = 0; after !== undefined; await setImmediate()) {
      const where: FindOptionsWhere<Entry> = { ...defined(filter), seq: MoreThan(after) };
      const [batch, due] = await this.database.transaction(async (tx) => {
        const found = await tx.find(Entry, { where, order: { seq: 'ASC' }, take: BATCH });
        const chosen = found.filter((entry) => this.isDue(entry, command));
        if (!command.dryRun) for (const entry of chosen) await this.entries.remove(tx, entry, 'purged', actor);
        return [found, chosen];
      });
      for (const entry of due) {
        purged.entries.push(entry.id);
        purged.records += entry.records;
        purged.bytes += entry.bytes;
      }
      after = batch.at(-1)?.seq;
    }
    await this.payloads.sweep();
    return purged;
  }

  private isDue(entry: Entry, command: PurgeCommand): boolean {
    const daysSince = (time: number): number => (this.clock.now() - time) / DAY;
    switch (entry.state) {
      case 'erased':
        return true;
      case 'done':
        return !entry.keepDays || daysSince(entry.outputAt ?? entry.inputAt) >= entry.keepDays;
      case 'pending': {
        const expiry = command.expiryDays || entry.expiryDays;
        return command.force === true || (!!expiry && daysSince(entry.inputAt) >= expiry);
      }
      case 'incoming':
        return !this.entries.isArriving(entry);
      case 'outgoing':
      case 'held':
        return false;
    }
  }
}
