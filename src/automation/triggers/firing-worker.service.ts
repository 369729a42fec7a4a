import { Injectable, type OnModuleInit } from '@nestjs/common';
import { SiteRecords } from '../../directory/site-records.service.js';
import { Clock, MINUTE } from '../../platform/clock.js';
import { Cluster } from '../../platform/cluster.js';
import { Database, query, type Tx } from '../../platform/database/database.js';
import { oneLine, sentence } from '../../platform/errors.js';
import { explain, unforeseen } from '../../platform/explain.js';
import { Log } from '../../platform/log.js';
import { Shutdown } from '../../platform/shutdown.js';
import { pauseMs } from '../../queue/retry.js';
import { Alerts } from '../alerts/alerts.service.js';
import { Firing } from '../automation.entity.js';
import { firingPass, revokePass } from '../jobs/passes.js';
import { CUT_OFF, Pool } from '../pool.js';
import { insist } from '../pump.js';
import { triggerSection } from '../sections.schema.js';
import { Actions, type Attempt } from './actions.service.js';
import { Firings } from './firings.service.js';
import { Forwarder } from './forwarder.service.js';
import { targetOf, type TriggerDefinition } from './trigger.schema.js';

/** For each kind of action, so that long jobs hold up no alert. */
const AT_ONCE = 8;
const LONGEST_PAUSE_SECONDS = 300;
/** A job that is cut off this often may be what brings the host down. */
const MAX_STARTS = 5;

const LABELS = { job: 'Job', webhook: 'Webhook to', forward: 'Forwarding to', mail: 'Mail to', index: 'Index page' };
const labelOf = ({ action, target, fileId }: Firing): string =>
  `${LABELS[action]} ${target}${fileId === null ? '' : ` (${fileId})`}`;

/** Starts the firings that are owed, and records how they end. */
@Injectable()
export class FiringWorker implements OnModuleInit {
  private readonly pool: Pool<Firing>;

  constructor(
    private readonly database: Database,
    private readonly records: SiteRecords,
    private readonly firings: Firings,
    private readonly actions: Actions,
    private readonly forwarder: Forwarder,
    private readonly alerts: Alerts,
    private readonly cluster: Cluster,
    private readonly shutdown: Shutdown,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    this.pool = new Pool((firing) => this.carryOut(firing), firings.announce, shutdown.signal);
  }

  onModuleInit(): Promise<void> {
    return this.cluster.recover(async (tx, living) => {
      for (const firing of await tx.findBy(Firing, { state: 'running' }))
        if (!living.includes(firing.node!)) await this.recover(tx, firing);
    });
  }

  /** Returns how long it is until the next retry. */
  startOwed(): Promise<number> {
    return this.pool.fill(() => this.database.transaction((tx) => this.claim(tx)));
  }

  idle(): Promise<void> {
    return this.pool.idle();
  }

  private async claim(tx: Tx): Promise<Firing | number> {
    const now = this.clock.now();
    const busy = this.pool.items();
    const free = Object.keys(LABELS).filter((action) => busy.filter((one) => one.action === action).length < AT_ONCE);
    if (free.length === 0) return Infinity;
    const [next] = await query<{ id: number }>(
      tx,
      `SELECT id FROM firings f WHERE state = 'queued' AND not_before <= :now AND action IN (:...free) AND NOT EXISTS (
         SELECT 1 FROM firings r WHERE r.state = 'running' AND r.action = f.action AND r.target = f.target)
       ORDER BY id LIMIT 1`,
      { now, free },
    );
    if (!next) {
      const sql = `SELECT min(not_before) AS due FROM firings WHERE state = 'queued' AND not_before > :now`;
      return ((await query<{ due: number | null }>(tx, sql, { now }))[0]?.due ?? Infinity) - now;
    }
    const firing = await tx.findOneByOrFail(Firing, next);
    const trigger = await this.triggerOf(tx, firing);
    if (trigger && targetOf(trigger) !== firing.target) {
      // The trigger has been corrected since it fired. What it owes takes its turn at the new target.
      await tx.update(
        Firing,
        { state: 'queued', source: 'triggers', rule: firing.rule },
        { target: targetOf(trigger) },
      );
      return this.claim(tx);
    }
    const fields = { state: 'running' as const, node: this.cluster.node, attempts: firing.attempts + 1 };
    await tx.update(Firing, next, fields);
    return { ...firing, ...fields };
  }

  /** Never rejects. */
  private async carryOut(firing: Firing): Promise<void> {
    const stop = this.shutdown.signal;
    let attempt: Attempt;
    try {
      if (firing.action === 'forward') return await this.database.transaction((tx) => this.forward(tx, firing));
      this.cluster.checkLease();
      attempt = await this.actions.attempt(firing);
    } catch (error) {
      if (!explain(error) && !stop.aborted) this.log.error('a firing failed', error, { firing: firing.id });
      attempt = { exitCode: null, error: (explain(error) ?? unforeseen(error)).message, output: '' };
    }
    await insist({ database: this.database, log: this.log, stop }, async (tx) => {
      // The stop is the likely cause, so it counts as cut off.
      if (attempt.error !== null && stop.aborted) await this.recover(tx, firing, attempt.output);
      else await this.settle(tx, firing, attempt);
    });
  }

  private async forward(tx: Tx, firing: Firing): Promise<void> {
    const loop = firing.rerunBy === null ? await this.forwarder.findLoop(tx, firing) : undefined;
    if (loop === undefined) {
      const output = await this.forwarder.forward(tx, firing, await this.actions.ruleOf(tx, triggerSection, firing));
      await this.end(tx, firing, { state: 'done', error: null, output });
    } else {
      await this.end(tx, firing, { state: 'skipped', error: loop });
      if (firing.about.subject!.terminal !== firing.target) await this.raise(tx, firing, `was skipped: ${loop}`);
    }
  }

  private async settle(tx: Tx, firing: Firing, { retryMinutes = 0, ...ending }: Attempt): Promise<void> {
    if (ending.error === null) return this.end(tx, firing, { ...ending, state: 'done' });
    const error = sentence(oneLine(ending.error));
    const now = this.clock.now();
    const until = firing.retryFrom + retryMinutes * MINUTE;
    if (retryMinutes > 0 && now < until) {
      const notBefore = Math.min(
        now + Math.ceil(pauseMs(firing.attempts, LONGEST_PAUSE_SECONDS, Math.random())),
        until,
      );
      return this.end(tx, firing, { ...ending, error, state: 'queued', notBefore });
    }
    await this.end(tx, firing, { ...ending, error, state: 'failed' });
    await this.raise(tx, firing, `failed: ${error}`);
  }

  private async recover(tx: Tx, firing: Firing, output = ''): Promise<void> {
    const isSafe = (await this.triggerOf(tx, firing))?.rerun;
    if (firing.action !== 'job' || (isSafe && firing.attempts < MAX_STARTS)) {
      this.database.afterCommit(tx, this.firings.announce);
      return this.end(tx, firing, { state: 'queued', output });
    }
    await this.end(tx, firing, { state: 'interrupted', error: CUT_OFF, output });
    await this.raise(tx, firing, `was cut off: ${CUT_OFF}`);
  }

  /** Without its secret, which another key may have sealed. */
  private async triggerOf(tx: Tx, { source, rule }: Firing): Promise<TriggerDefinition | undefined> {
    const triggers = source === 'triggers' ? await this.records.all(tx, triggerSection) : [];
    return triggers.find((trigger) => triggerSection.keyOf(trigger) === rule);
  }

  private async end(tx: Tx, { id, action }: Firing, fields: Partial<Omit<Firing, 'about'>>): Promise<void> {
    const endedAt = fields.state === 'queued' ? null : this.clock.now();
    await tx.update(Firing, { id }, { ...fields, node: null, endedAt });
    if (action === 'job') await revokePass(tx, firingPass(id));
  }

  private raise(tx: Tx, firing: Firing, what: string): Promise<void> {
    const { id, source, about } = firing;
    const message = `${labelOf(firing)} ${what} See zashiki firing show ${id}; zashiki firing rerun ${id} starts it again.`;
    // An alert about an alert that could not be sent would go the same way.
    const unsent = source === 'alerts';
    return this.alerts.raise(tx, 'failure', message, { firing: id, entry: about.subject?.entries[0], unsent });
  }
}
