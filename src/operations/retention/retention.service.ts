import { setTimeout } from 'node:timers/promises';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Audit } from '../../auth/audit.service.js';
import { PayloadStore } from '../../entries/payload-store.service.js';
import { Clock, DAY, isoTime, MINUTE } from '../../platform/clock.js';
import { Database, query } from '../../platform/database/database.js';
import { Log } from '../../platform/log.js';
import { type Rule, RULES } from './rules.js';
import { type Keeping, readKeeping } from './settings.js';

const BATCH = 200;
const PAUSE_MS = 20;
const MINUTES_APART = 60;

/** Removes old records, in batches so small that transfers go on meanwhile. Several nodes may do so at once. */
@Injectable()
export class Retention implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly keeping = readKeeping(process.env);
  private timer?: NodeJS.Timeout;
  private applying?: Promise<void>;
  private stopped = false;

  constructor(
    private readonly database: Database,
    private readonly payloads: PayloadStore,
    private readonly audit: Audit,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** The first round comes after a minute, which is time to stop a host that was given a wrong setting. */
  onApplicationBootstrap(): void {
    let minutes = 0;
    this.timer = setInterval(() => {
      // For the payloads that a backup held.
      void this.payloads.sweep();
      if (minutes++ % MINUTES_APART !== 0) return;
      this.applying ??= this.apply(this.keeping)
        .catch((error) => this.log.error('old records were not removed', error))
        .finally(() => (this.applying = undefined));
    }, MINUTE);
  }

  async onModuleDestroy(): Promise<void> {
    this.stopped = true;
    clearInterval(this.timer);
    await this.applying;
  }

  async apply(keeping: Keeping): Promise<void> {
    for (const rule of RULES) {
      const days = keeping[rule.keeping];
      if (days === undefined) continue;
      // Whole days, so that the audit log gets one row a day for each rule.
      const before = (Math.floor(this.clock.now() / DAY) - days) * DAY;
      let removed = 0;
      for (let count = BATCH; count === BATCH && !this.stopped; removed += count) {
        if (removed > 0) await setTimeout(PAUSE_MS);
        count = await this.removeBatch(rule, before);
      }
      if (removed > 0)
        await this.audit.note(
          'host',
          'records.removed',
          undefined,
          `${removed} ${rule.what} before ${isoTime(before)}`,
        );
    }
  }

  private removeBatch({ due, remove }: Rule, before: number): Promise<number> {
    return this.database.transaction(async (tx) => {
      const ids = (await query<{ id: unknown }>(tx, `${due} LIMIT ${BATCH}`, { before })).map(({ id }) => id);
      if (ids.length > 0) for (const sql of remove) await query(tx, sql, { ids, before });
      return ids.length;
    });
  }
}
