import { Injectable } from '@nestjs/common';
import type { z } from 'zod';
import type { Section } from '../../directory/section.schema.js';
import { SiteRecords } from '../../directory/site-records.service.js';
import { Clock, isoTime } from '../../platform/clock.js';
import { Database, type Tx } from '../../platform/database/database.js';
import { messageOf, UsageError } from '../../platform/errors.js';
import { Notifier } from '../alerts/notifier.service.js';
import type { Firing } from '../automation.entity.js';
import { DEFAULT_RETRY_MINUTES } from '../fields.schema.js';
import { Launcher } from '../jobs/launcher.service.js';
import { firingPass, issuePass } from '../jobs/passes.js';
import type { Ending } from '../jobs/run-program.js';
import { alertSection, indexPageSection, triggerSection } from '../sections.schema.js';
import { IndexPages } from './index-pages.service.js';
import { remoteFolderOf } from './reactions.service.js';

/** The next delivery writes the page anyway. */
const INDEX_RETRY_MINUTES = 30;

export type Attempt = Ending & {
  /** Set if trying again can help and does no harm. */
  retryMinutes?: number;
};

function variablesOf({ about, event, uid }: Firing): NodeJS.ProcessEnv {
  const { fileId, destination, origin, terminal, entries, request, remotePath, cause } = about.subject!;
  return {
    ...{ AZ_FLID: fileId, AZ_AKSCD: destination, AZ_HKSCD: origin ?? '*', AZ_HTRMID: terminal ?? '' },
    ...{ AZ_FMCD: entries[0] ?? '', AZ_FMCDS: entries.join(' '), AZ_REQUEST: String(request ?? '') },
    ...{ AZ_EVENT: event, AZ_DSNM: remotePath ?? '', AZ_ERROR: cause?.slice(0, 4000) ?? '', AZ_ID: uid },
  };
}

function bodyOf({ about, event, firedAt }: Firing): object {
  const { fileId, destination, origin, terminal, entries, request, records, bytes, remotePath, cause } = about.subject!;
  return {
    ...{
      event,
      at: isoTime(firedAt),
      text: `${event} ${fileId} ${origin ?? '*'} → ${destination} ${cause ?? ''}`.trim(),
    },
    ...{ fileId, destination, origin, terminal, entries, request, records, bytes, remotePath, error: cause },
  };
}

async function retrying(retryMinutes: number | undefined, work: Promise<string | void>): Promise<Attempt> {
  try {
    return { exitCode: null, error: null, output: (await work) ?? '' };
  } catch (error) {
    return { exitCode: null, error: messageOf(error), output: '', retryMinutes: retryMinutes ?? DEFAULT_RETRY_MINUTES };
  }
}

/** One attempt at a firing that acts outside the database. */
@Injectable()
export class Actions {
  constructor(
    private readonly database: Database,
    private readonly records: SiteRecords,
    private readonly launcher: Launcher,
    private readonly notifier: Notifier,
    private readonly pages: IndexPages,
    private readonly clock: Clock,
  ) {}

  /** The record as it is now, so that a corrected secret or address counts for a retry. */
  async ruleOf<S extends z.ZodType<object>>(tx: Tx, section: Section<S>, { rule }: Firing): Promise<z.output<S>> {
    const record = await this.records.find(tx, section, rule);
    if (!record) throw new UsageError(`The site no longer has "${rule}" under ${section.name}.`);
    return record;
  }

  async attempt(firing: Firing): Promise<Attempt> {
    const { source, action, uid, about } = firing;
    const read = <S extends z.ZodType<object>>(section: Section<S>): Promise<z.output<S>> =>
      this.database.transaction((tx) => this.ruleOf(tx, section, firing));
    if (source === 'indexPages') {
      const folder = remoteFolderOf(about.subject!.remotePath!);
      return retrying(INDEX_RETRY_MINUTES, this.pages.write(await read(indexPageSection), folder));
    }
    if (source === 'alerts') {
      const route = await read(alertSection);
      const channel = action === 'mail' ? action : 'webhook';
      if (!route[channel]) throw new UsageError(`${route.id} under alerts no longer has a ${channel}.`);
      return retrying(route.retryMinutes, this.notifier.alert(route, channel, uid, about.alert!, about.more));
    }
    const trigger = await read(triggerSection);
    if (action === 'webhook')
      return retrying(trigger.retryMinutes, this.notifier.webhook(trigger, uid, bodyOf(firing)));
    const token = await this.database.transaction((tx) =>
      issuePass(tx, firingPass(firing.id), 'operator', this.clock.now()),
    );
    return this.launcher.job({ ...trigger, job: trigger.job! }, token, variablesOf(firing));
  }
}
