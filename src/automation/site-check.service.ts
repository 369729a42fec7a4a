import { Injectable, type OnModuleInit } from '@nestjs/common';
import { catalogParams } from '../directory/catalog.schema.js';
import { getSubscriber, getTerminal } from '../directory/lookup.js';
import type { Section } from '../directory/section.schema.js';
import { type AppliedSections, SiteRecords } from '../directory/site-records.service.js';
import { Clock } from '../platform/clock.js';
import type { Tx } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';
import { InvalidFields, type Problem } from '../platform/problems.js';
import type { AlertRoute } from './alerts/alert.schema.js';
import { JobFolders } from './jobs/job-folders.service.js';
import { type ScheduleDefinition, withPreset } from './schedules/schedule.schema.js';
import { Scheduler } from './schedules/scheduler.service.js';
import { Schedules } from './schedules/schedules.service.js';
import { StepCheck } from './schedules/step-check.service.js';
import { alertSection, indexPageSection, scheduleSection, triggerSection } from './sections.schema.js';
import { checkTemplate } from './triggers/index-template.js';
import { ANY, type IndexPageDefinition, type TriggerDefinition } from './triggers/trigger.schema.js';

/** Runs one check, and files a refusal under this path of the record. */
type At = (path: Problem['path'], check: () => unknown) => Promise<void>;

interface Checking {
  tx: Tx;
  at: At;
  /** The apply lists the record. Of others only the references are checked, which a removal can break. */
  listed: boolean;
}

function refuse(message: string): never {
  throw new UsageError(message);
}

/** Finds at `apply` what would else be found at night. */
@Injectable()
export class SiteCheck implements OnModuleInit {
  constructor(
    private readonly records: SiteRecords,
    private readonly schedules: Schedules,
    private readonly scheduler: Scheduler,
    private readonly steps: StepCheck,
    private readonly folders: JobFolders,
    private readonly clock: Clock,
  ) {}

  onModuleInit(): void {
    this.records.onApply((tx, applied) => this.check(tx, applied));
  }

  private async check(tx: Tx, applied: AppliedSections): Promise<Problem[]> {
    const problems: Problem[] = [];
    const checks: [Section, (checking: Checking, record: never) => Promise<void>][] = [
      [scheduleSection, this.schedule.bind(this)],
      [triggerSection, this.trigger.bind(this)],
      [indexPageSection, this.indexPage.bind(this)],
      [alertSection, this.alertRoute.bind(this)],
    ];
    for (const [section, check] of checks) {
      const keys = applied[section.name]?.map(section.keyOf) ?? [];
      for (const record of await this.records.all(tx, section)) {
        const key = section.keyOf(record);
        const index = keys.indexOf(key);
        const at: At = async (field, work) => {
          try {
            await work();
          } catch (error) {
            if (!(error instanceof UsageError)) throw error;
            const found = error instanceof InvalidFields && field.length === 0 ? error.problems : [];
            for (const { path, message } of found.length > 0 ? found : [{ path: field, message: error.message }]) {
              if (index >= 0) problems.push({ path: [section.name, index, ...path], message });
              else
                problems.push({
                  path: [],
                  message: `The change would break "${key}" under ${section.name}: ${message}`,
                });
            }
          }
        };
        await check({ tx, at, listed: index >= 0 }, record as never);
      }
    }
    if (problems.length === 0) await this.scheduler.replan(tx);
    return problems;
  }

  private async schedule({ tx, at, listed }: Checking, definition: ScheduleDefinition): Promise<void> {
    const schedule = withPreset(definition);
    await at([], async () => {
      const timetable = await this.schedules.timetableOf(tx, schedule);
      if (timetable.after(this.clock.now(), 1).length === 0)
        refuse('It would never run: no day fits both cron and days. To move a run off a closed day, use shift.');
    });
    for (const [index, step] of schedule.run.entries()) {
      await at(['run', index], async () => {
        await this.steps.references(tx, step);
        if (listed) await this.steps.applied(tx, step, schedule.run.slice(0, index));
      });
    }
  }

  private async trigger({ tx, at, listed }: Checking, trigger: TriggerDefinition): Promise<void> {
    const { job, forward, params = '', match = '' } = trigger;
    for (const side of ['origin', 'destination'] as const) {
      const code = trigger[side] ?? ANY;
      if (code !== ANY) await at([side], () => getSubscriber(tx, code));
    }
    const [matched] = match.split('/');
    if (matched) await at(['match'], () => getSubscriber(tx, matched));
    if (job && listed) await at(['job'], () => this.folders.pathOf(job));
    if (forward) await at(['forward'], () => getTerminal(tx, forward));
    await at(
      ['params'],
      () => catalogParams('deliver', params).terminal && refuse('forward names the terminal. Leave RTRMID out.'),
    );
  }

  private async indexPage({ tx, at }: Checking, { terminal, template }: IndexPageDefinition): Promise<void> {
    await at(['terminal'], async () => {
      const protocol = (await getTerminal(tx, terminal)).definition.connection?.protocol;
      if (!protocol?.includes('ftp'))
        refuse(`An index page needs SFTP, FTP or FTPS, and ${terminal} has none of them.`);
    });
    if (template) await at(['template'], () => checkTemplate(template));
  }

  private async alertRoute({ tx, at, listed }: Checking, { id, mail }: AlertRoute): Promise<void> {
    if (!listed || mail?.user === undefined) return;
    const { password } = (await this.records.find(tx, alertSection, id))!;
    await at(['mail', 'user'], () => password ?? refuse('needs password, beside mail'));
  }
}
