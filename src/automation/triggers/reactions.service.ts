import { posix } from 'node:path';
import { Injectable } from '@nestjs/common';
import { In, MoreThan } from 'typeorm';
import { Terminal } from '../../directory/directory.entity.js';
import { SiteRecords } from '../../directory/site-records.service.js';
import { typeOf } from '../../directory/terminal.schema.js';
import { Happening } from '../../entries/happenings.entity.js';
import { Clock, MINUTE } from '../../platform/clock.js';
import { Database, type Tx } from '../../platform/database/database.js';
import { Alerts } from '../alerts/alerts.service.js';
import { Firing } from '../automation.entity.js';
import { indexPageSection, triggerSection } from '../sections.schema.js';
import { depthOf } from './chain.js';
import { chooseTriggers } from './choose.js';
import { Firings } from './firings.service.js';
import {
  actionOf,
  type IndexPageDefinition,
  indexPageKey,
  targetOf,
  type TriggerDefinition,
} from './trigger.schema.js';

const BATCH = 100;
/** A job may store what starts another job, but not for ever. */
const MAX_DEPTH = 8;
/** A page takes a connection and a look at each file, so a stream of deliveries must not rewrite it without pause. */
const PAGE_PAUSE_MS = 5000;

export const DEFAULT_INDEX_NAME = 'index.html';
export const remoteFolderOf = (path: string): string => posix.dirname(path).replace(/^\.$/, '');

/** Turns the outbox into firings and alerts. */
@Injectable()
export class Reactions {
  constructor(
    private readonly database: Database,
    private readonly records: SiteRecords,
    private readonly firings: Firings,
    private readonly alerts: Alerts,
    private readonly clock: Clock,
  ) {}

  /** Returns how long it may sleep. `onWait` is told of an alert that will have to be closed. */
  drain(onWait: () => void): Promise<number> {
    return this.database.transaction(async (tx) => {
      const happenings = await tx.find(Happening, { order: { id: 'ASC' }, take: BATCH });
      if (happenings.length === 0) return Infinity;
      const triggers = await this.records.all(tx, triggerSection);
      const pages = await this.records.all(tx, indexPageSection);
      for (const happening of happenings) {
        if (happening.event === 'waiting' || happening.event === 'in-doubt') this.database.afterCommit(tx, onWait);
        await this.alert(tx, happening);
        await this.fire(tx, happening, triggers);
        await this.index(tx, happening, pages);
      }
      await tx.delete(Happening, { id: In(happenings.map(({ id }) => id)) });
      return happenings.length === BATCH ? 0 : Infinity;
    });
  }

  private async alert(tx: Tx, { event, subject }: Happening): Promise<void> {
    const { request, fileId, subscriber, terminal, cause = '', entries } = subject;
    const what = `${request ? `Request ${request}` : `Entry ${entries[0]}`} (${fileId}, ${subscriber}${terminal ? `, terminal ${terminal}` : ''})`;
    const about = { request, entry: entries[0] };
    if (event === 'in-doubt') await this.alerts.raise(tx, event, `${what} is in doubt: ${cause}`, about);
    else if (event === 'waiting') {
      const message = `${what} waits for an operator: ${cause}`;
      await this.alerts.raise(tx, event, message, { ...about, quiet: { topic: message.slice(0, 500), ms: MINUTE } });
    } else if (request && event.endsWith('failure'))
      await this.alerts.raise(tx, 'failure', `${what} failed: ${cause}`, about);
    else if (subject.refused) {
      // A terminal may try the same file over and over.
      const quiet = { topic: `refused ${terminal} ${fileId}`, ms: 60 * MINUTE };
      await this.alerts.raise(tx, 'failure', `${fileId} from terminal ${terminal} was refused: ${cause}`, { quiet });
    }
  }

  private async fire(tx: Tx, { event, subject, restored }: Happening, triggers: TriggerDefinition[]): Promise<void> {
    if (triggers.length === 0) return;
    const terminal = subject.terminal === null ? null : await tx.findOneBy(Terminal, { id: subject.terminal });
    for (const trigger of chooseTriggers(
      triggers,
      event,
      subject,
      terminal ? typeOf(terminal.definition) : undefined,
    )) {
      const depth = await depthOf(tx, subject.actor);
      const action = actionOf(trigger);
      const target = targetOf(trigger);
      const firing = { source: 'triggers' as const, rule: triggerSection.keyOf(trigger), about: { subject } };
      const fields = { ...firing, event, action, target, depth };
      if (restored) {
        const error = 'It was owed when the backup was made, and may have run since.';
        await this.firings.add(tx, { ...fields, state: 'interrupted', error });
      } else if (action === 'job' && depth >= MAX_DEPTH) {
        const error = `${MAX_DEPTH} jobs in a row have each set off the next, which looks like a loop. Narrow the trigger with destination or match.`;
        const id = await this.firings.add(tx, { ...fields, state: 'skipped', error });
        const message = `Job ${target} was not started: ${error} See zashiki firings --state skipped.`;
        // A loop that branches ends in many places at once.
        await this.alerts.raise(tx, 'failure', message, { firing: id, quiet: { topic: `loop ${target}`, ms: MINUTE } });
      } else await this.firings.add(tx, fields);
    }
  }

  private async index(tx: Tx, { event, subject }: Happening, pages: IndexPageDefinition[]): Promise<void> {
    const { terminal, fileId, remotePath } = subject;
    if (event !== 'output.success' || remotePath === undefined) return;
    const folder = remoteFolderOf(remotePath);
    const own = pages.filter((page) => page.terminal === terminal);
    const page = own.find((one) => one.folder === folder) ?? own.find((one) => one.folder === undefined);
    if (!page) return;
    const path = posix.join(folder, page.name ?? DEFAULT_INDEX_NAME);
    const owed = { action: 'index' as const, target: `${terminal} /${path}` };
    // A page that is still owed will list this file too.
    if (path === remotePath || (await tx.existsBy(Firing, { state: 'queued', ...owed }))) return;
    const now = this.clock.now();
    const isStream = await tx.existsBy(Firing, { fileId, firedAt: MoreThan(now - 2 * PAGE_PAUSE_MS), ...owed });
    await this.firings.add(tx, {
      ...{ source: 'indexPages', rule: indexPageKey(page), event, about: { subject }, ...owed },
      notBefore: isStream ? now + PAGE_PAUSE_MS : 0,
    });
  }
}
