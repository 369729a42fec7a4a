import { Injectable } from '@nestjs/common';
import { IsNull, MoreThan } from 'typeorm';
import { Audit } from '../../auth/audit.service.js';
import { SiteRecords } from '../../directory/site-records.service.js';
import { Clock, isoTime, MINUTE } from '../../platform/clock.js';
import { Database, query, type Tx } from '../../platform/database/database.js';
import { oneLine, UsageError } from '../../platform/errors.js';
import { Log } from '../../platform/log.js';
import { Alert, Firing } from '../automation.entity.js';
import { serverOf } from '../fields.schema.js';
import { newestFirst } from '../newest-first.js';
import { alertSection } from '../sections.schema.js';
import { Firings, type NewFiring } from '../triggers/firings.service.js';
import type { AlertKind, AlertQuery, AlertRoute, AlertView } from './alert.schema.js';

const MAILS_IN_A_BURST = 10;
const BURST_MS = 10 * MINUTE;
const LISTED_IN_A_MAIL = 200;

export interface NewAlert extends Partial<Pick<Alert, 'request' | 'entry' | 'run' | 'firing'>> {
  /** Nothing is raised if the topic has had an alert within the last `ms`. */
  quiet?: { topic: string; ms: number };
  /** Recorded and logged, but not sent. */
  unsent?: boolean;
}

const viewOf = ({ id, kind, message, request, entry, run, firing, ...alert }: Alert): AlertView => ({
  ...{ id, cursor: id, kind, message, request, entry, run, firing, acknowledgedBy: alert.acknowledgedBy },
  raisedAt: isoTime(alert.raisedAt),
  acknowledgedAt: isoTime(alert.acknowledgedAt),
});

export function channelsOf({ webhook, mail }: AlertRoute): { action: 'webhook' | 'mail'; target: string }[] {
  return [
    ...(webhook ? [{ action: 'webhook' as const, target: serverOf(webhook) }] : []),
    ...(mail ? [{ action: 'mail' as const, target: mail.to.join(', ') }] : []),
  ];
}

@Injectable()
export class Alerts {
  constructor(
    private readonly database: Database,
    private readonly records: SiteRecords,
    private readonly firings: Firings,
    private readonly audit: Audit,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** Records an alert, and owes it to each route that wants its kind. */
  async raise(tx: Tx, kind: AlertKind, text: string, { quiet, unsent, ...about }: NewAlert = {}): Promise<void> {
    const raisedAt = this.clock.now();
    if (quiet && (await tx.existsBy(Alert, { topic: quiet.topic, raisedAt: MoreThan(raisedAt - quiet.ms) }))) return;
    const message = oneLine(text);
    const { identifiers } = await tx.insert(Alert, { kind, message, topic: quiet?.topic, raisedAt, ...about });
    const alert = viewOf(await this.get(tx, Number(identifiers[0]!.id)));
    this.database.afterCommit(tx, () => this.log.warn('alert', { alert: alert.id, kind, cause: message }));
    for (const route of unsent ? [] : await this.records.all(tx, alertSection)) {
      if (route.on?.includes(kind) === false) continue;
      for (const channel of channelsOf(route)) {
        const firing: NewFiring = {
          source: 'alerts',
          rule: route.id,
          event: `alert.${kind}`,
          about: { alert },
          ...channel,
        };
        await (channel.action === 'mail' ? this.oweMail(tx, firing, message) : this.firings.add(tx, firing));
      }
    }
  }

  /** When a line is down, every branch fails at once. After the first few, their alerts share one later mail. */
  private async oweMail(tx: Tx, firing: NewFiring, message: string): Promise<void> {
    const { source, rule, event, action } = firing;
    const now = this.clock.now();
    const alike = { source, rule, event, action, fileId: IsNull(), firedAt: MoreThan(now - BURST_MS) };
    const shared = await tx.findOneBy(Firing, { ...alike, state: 'queued', attempts: 0, notBefore: MoreThan(now) });
    if (shared) {
      const { count = 0, messages = [] } = shared.about.more ?? {};
      const more = { count: count + 1, messages: [...messages, message].slice(0, LISTED_IN_A_MAIL) };
      await tx.update(Firing, { id: shared.id }, { about: { ...shared.about, more } });
    } else {
      const isBurst = (await tx.countBy(Firing, alike)) >= MAILS_IN_A_BURST;
      await this.firings.add(tx, { ...firing, notBefore: isBurst ? now + BURST_MS : 0 });
    }
  }

  /** Closes those whose wait or doubt has ended. Returns whether any other of these kinds is still open. */
  async closeEnded(tx: Tx): Promise<boolean> {
    const open = await query<{ id: number; kind: string; now: string | null }>(
      tx,
      `SELECT a.id, a.kind, COALESCE(
         (SELECT state FROM requests WHERE id = a.request),
         (SELECT event FROM entry_events WHERE entry_id = a.entry AND a.request IS NULL ORDER BY id DESC LIMIT 1)) AS now
       FROM alerts a WHERE a.acknowledged_at IS NULL AND a.kind IN ('waiting', 'in-doubt')`,
    );
    const ended = open.filter(({ kind, now }) => now !== kind && now !== 'held');
    for (const { id } of ended)
      await tx.update(Alert, { id }, { acknowledgedAt: this.clock.now(), acknowledgedBy: 'host', topic: null });
    return open.length > ended.length;
  }

  async list({ open, ...page }: AlertQuery): Promise<AlertView[]> {
    const filter = { ...page, acknowledgedAt: open ? IsNull() : undefined };
    return (await this.database.transaction((tx) => tx.find(Alert, newestFirst(filter)))).map(viewOf);
  }

  acknowledge(id: number, actor: string): Promise<AlertView> {
    return this.database.transaction(async (tx) => {
      const fields = { acknowledgedAt: this.clock.now(), acknowledgedBy: actor };
      const { affected } = await tx.update(Alert, { id, acknowledgedAt: IsNull() }, fields);
      if (affected) await this.audit.write(tx, actor, 'alert.acknowledged', String(id));
      return viewOf(await this.get(tx, id));
    });
  }

  private async get(tx: Tx, id: number): Promise<Alert> {
    const alert = await tx.findOneBy(Alert, { id });
    if (!alert) throw new UsageError(`There is no alert ${id}. List them with zashiki alerts.`);
    return alert;
  }
}
