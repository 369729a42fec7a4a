import { mkdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { LessThan } from 'typeorm';
import { Receipts } from '../../batch/receipts.service.js';
import type { FileSpec } from '../../formats/jcl/file-spec.js';
import { isoTime } from '../../platform/clock.js';
import { Database } from '../../platform/database/database.js';
import { readIfPresent, writeDurably } from '../../platform/files.js';
import type { Caller } from '../../platform/http/caller.js';
import { Shutdown } from '../../platform/shutdown.js';
import { QueueViews } from '../../queue/queue-views.service.js';
import { isSettled } from '../../queue/request-states.js';
import { type Run, RunStep } from '../automation.entity.js';
import { JobFolders } from '../jobs/job-folders.service.js';
import { Launcher } from '../jobs/launcher.service.js';
import { principalOf, stepPass } from '../jobs/passes.js';
import type { Ending } from '../jobs/run-program.js';
import { type CommandStep, onlyIssues, readStep, stepIdOf } from './steps.js';

const WARNING_EXIT = 10;
/** These can be repeated without harm, and take no command ID. */
const REPEATABLE: string[] = ['fdel', 'list'];

export type StepEnding = Ending & { warning?: boolean };

/** Any other file of that name is left for the command to refuse. */
async function beginWorkFile(path: string, step: RunStep): Promise<void> {
  const format = 'zashiki-reqwrk-1';
  const old = await readIfPresent(path);
  if (old?.trim() && !old.startsWith(`{"format":"${format}"`)) return;
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  await writeDurably(path, `${JSON.stringify({ format, step: stepIdOf(step), makesEntries: false })}\n`, 0o666);
}

/** Carries out one step of a run. */
@Injectable()
export class StepRunner {
  constructor(
    private readonly database: Database,
    private readonly launcher: Launcher,
    private readonly folders: JobFolders,
    private readonly receipts: Receipts,
    private readonly requests: QueueViews,
    private readonly shutdown: Shutdown,
  ) {}

  /** `step` is as it was before this start. */
  async run(run: Run, step: RunStep, token: string, cancel: AbortSignal): Promise<StepEnding> {
    const read = readStep(step.definition.step);
    if ('job' in read) {
      const variables = { AZ_SCHEDULE: run.schedule, AZ_RUN: String(run.id), AZ_DUE: isoTime(run.dueAt) ?? '' };
      return this.launcher.job(read, token, { ...variables, AZ_ID: step.commandId }, cancel);
    }
    for (const file of read.files) this.folders.locate(file);
    const id = REPEATABLE.includes(read.macro) ? [] : ['--command-id', step.commandId];
    const stop = AbortSignal.any([this.shutdown.signal, cancel]);
    const ending = await this.withWorkFile(step, read, (args) =>
      this.launcher.command([read.macro, ...args, ...id, '--warn-exit', String(WARNING_EXIT)], token, stop),
    );
    if (ending.exitCode === WARNING_EXIT) return { ...ending, exitCode: 0, error: null, warning: true };
    if (ending.error === null || stop.aborted) return ending;
    const earlier = step.startedAt !== null && (await this.finishEarlier(step, read, stop));
    return earlier || { ...ending, error: /^AZXE\d+ \S+ (.*)/m.exec(ending.output)?.[1] ?? ending.error };
  }

  /**
   * Under a REQWRK file a rerun issues again only what failed. Each run begins its own: the file that last night left
   * would say that all is finished.
   */
  private async withWorkFile(
    step: RunStep,
    read: CommandStep,
    start: (args: string[]) => Promise<Ending>,
  ): Promise<Ending> {
    const named = read.fields.workFile as FileSpec | undefined;
    if (named) {
      const path = this.folders.locate(named);
      const begins = read.macro !== 'fget' && read.macro !== 'outreq' && !(await this.isNamedEarlier(step, path));
      if (begins) await beginWorkFile(path, step);
    }
    if (named || !onlyIssues(read)) return start(read.args);
    const own = `.reqwrk-${stepIdOf(step)}`;
    await beginWorkFile(join(this.folders.work, own), step);
    return start([...read.args, `REQWRK=${own}`]).finally(() => rm(join(this.folders.work, own), { force: true }));
  }

  private async isNamedEarlier({ runId, number }: RunStep, path: string): Promise<boolean> {
    const steps = await this.database.transaction((tx) => tx.findBy(RunStep, { runId, number: LessThan(number) }));
    return steps
      .map(({ definition }) => readStep(definition.step))
      .some(
        (read) =>
          'macro' in read && read.fields.workFile && this.folders.locate(read.fields.workFile as FileSpec) === path,
      );
  }

  /** A command that took effect before it was cut off may have deleted its input, and then cannot be given again. */
  private async finishEarlier(
    { runId, number, commandId }: RunStep,
    { fields }: CommandStep,
    stop: AbortSignal,
  ): Promise<StepEnding | undefined> {
    const caller = { principal: { name: principalOf(stepPass(runId, number)) }, commandId } as Caller;
    const receipt = await this.receipts.find(caller).catch(() => undefined);
    if (!receipt) return undefined;
    for (const id of fields.wait ? receipt.requests : []) {
      let [request] = await this.requests.watch({ ids: [id], seconds: 0 });
      while (request && !isSettled(request.state) && !stop.aborted)
        [request] = await this.requests.watch({ ids: [id], seconds: 2 });
      if (request?.state !== 'done' && (!fields.continueOnFailure || stop.aborted)) return undefined;
    }
    return { exitCode: 0, error: null, output: 'The command had taken effect at an earlier start.\n' };
  }
}
