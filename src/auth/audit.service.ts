import { Injectable } from '@nestjs/common';
import { Clock, isoTime, MINUTE } from '../platform/clock.js';
import { Database, type Tx } from '../platform/database/database.js';
import { oneLine } from '../platform/errors.js';
import { Log } from '../platform/log.js';
import { defined } from '../platform/objects.js';
import { AuditEvent } from './auth.entity.js';
import type { AuditQuery, AuditView } from './auth.schema.js';
import { Throttle } from './throttle.js';

const REFUSALS_A_MINUTE = 30;

/** Who logged in, who changed what, and what was moved. Rows are only ever added. */
@Injectable()
export class Audit {
  private readonly refusals = new Throttle(REFUSALS_A_MINUTE, MINUTE);

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** In the transaction of the change, so that neither exists without the other. */
  async write(tx: Tx, actor: string, action: string, target?: string, detail?: string | null): Promise<void> {
    await tx.insert(AuditEvent, {
      at: this.clock.now(),
      actor: oneLine(actor),
      action,
      target: target ?? null,
      detail: detail ? oneLine(detail) : null,
    });
  }

  /** For what changes nothing. A failure to record it is logged, and stops nobody. */
  async note(actor: string, action: string, target?: string, detail?: string): Promise<void> {
    await this.database
      .transaction((tx) => this.write(tx, actor, action, target, detail))
      .catch((error) => this.log.error('an audit event was not recorded', error, { actor, action }));
  }

  /** Strangers must not be able to fill the disk, so each caller gets only so many rows. */
  async refusal(actor: string, action: string, detail: string): Promise<void> {
    const now = this.clock.now();
    if (this.refusals.isFull(actor, now)) return;
    this.refusals.count(actor, now);
    const last = this.refusals.isFull(actor, now)
      ? '; further refusals of this caller are not recorded for a minute'
      : '';
    await this.note(actor, action, undefined, detail.slice(0, 300) + last);
  }

  async list({ after, limit, since, until, topic, search, newestFirst, ...exact }: AuditQuery): Promise<AuditView[]> {
    const rows = await this.database.transaction((tx) => {
      const events = tx.createQueryBuilder(AuditEvent, 'e').where(defined(exact));
      if (after) events.andWhere(`e.id ${newestFirst ? '<' : '>'} :after`, { after });
      if (since) events.andWhere('e.at >= :since', { since: Date.parse(since) });
      if (until) events.andWhere('e.at < :until', { until: Date.parse(until) });
      if (topic) events.andWhere("(e.action || '.') LIKE :topic", { topic: `${topic}.%` });
      if (search) {
        const text = "e.actor || ' ' || e.action || ' ' || coalesce(e.target, '') || ' ' || coalesce(e.detail, '')";
        events.andWhere(`lower(${text}) LIKE lower(:search) ESCAPE '!'`, {
          search: `%${search.replace(/[!%_]/g, '!$&')}%`,
        });
      }
      return events
        .orderBy('e.id', newestFirst ? 'DESC' : 'ASC')
        .limit(limit)
        .getMany();
    });
    return rows.map(({ id, at, ...row }) => ({ cursor: id, at: isoTime(at), ...row }));
  }
}
