import { Injectable } from '@nestjs/common';
import { Receipts } from '../../batch/receipts.service.js';
import { isoTime } from '../../platform/clock.js';
import type { Caller } from '../../platform/http/caller.js';
import { Shutdown } from '../../platform/shutdown.js';
import { QueueViews } from '../../queue/queue-views.service.js';
import { isSettled } from '../../queue/request-states.js';
import type { Run, RunStep } from '../automation.entity.js';
import { JobFolders } from '../jobs/job-folders.service.js';
import { Launcher } from '../jobs/launcher.service.js';
import { principalOf, stepPass } from '../jobs/passes.js';
import type { Ending } from '../jobs/run-program.js';
import { type CommandStep, readStep } from './steps.js';

const WARNING_EXIT = 10;
/** These can be repeated without harm, and take no command ID. */
const REPEATABLE: string[] = ['fdel', 'list'];

export type StepEnding = Ending & { warning?: boolean };

/** Carries out one step of a run. */
@Injectable()
export class StepRunner {
  constructor(
    private readonly launcher: Launcher,
    private readonly folders: JobFolders,
    private readonly receipts: Receipts,
    private readonly requests: QueueViews,
    private readonly shutdown: Shutdown,
  ) {}

  /** `step` is as it was before this start. */
  async run(run: Run, step: RunStep, token: string): Promise<StepEnding> {
    const read = readStep(step.definition.step);
    if ('job' in read) {
      const variables = { AZ_SCHEDULE: run.schedule, AZ_RUN: String(run.id), AZ_DUE: isoTime(run.dueAt) ?? '' };
      return this.launcher.job(read, token, { ...variables, AZ_ID: step.commandId });
    }
    for (const file of read.files) this.folders.checkFile(file);
    const id = REPEATABLE.includes(read.macro) ? [] : ['--command-id', step.commandId];
    const args = [read.macro, ...read.args, ...id, '--warn-exit', String(WARNING_EXIT)];
    const ending = await this.launcher.command(args, token);
    if (ending.exitCode === WARNING_EXIT) return { ...ending, exitCode: 0, error: null, warning: true };
    if (ending.error === null || this.shutdown.signal.aborted) return ending;
    const earlier = step.state === 'running' && (await this.finishEarlier(step, read));
    return earlier || { ...ending, error: /^AZXE\d+ \S+ (.*)/m.exec(ending.output)?.[1] ?? ending.error };
  }

  /** A command that took effect before a crash may have deleted its input, and then cannot be given again. */
  private async finishEarlier(
    { runId, number, commandId }: RunStep,
    { fields }: CommandStep,
  ): Promise<StepEnding | undefined> {
    const caller = { principal: { name: principalOf(stepPass(runId, number)) }, commandId } as Caller;
    const receipt = await this.receipts.find(caller).catch(() => undefined);
    if (!receipt) return undefined;
    for (const id of fields.wait ? receipt.requests : []) {
      let [request] = await this.requests.watch({ ids: [id], seconds: 0 });
      while (request && !isSettled(request.state) && !this.shutdown.signal.aborted)
        [request] = await this.requests.watch({ ids: [id], seconds: 60 });
      if (request?.state !== 'done' && (!fields.continueOnFailure || this.shutdown.signal.aborted)) return undefined;
    }
    return { exitCode: 0, error: null, output: 'The command had taken effect before the host stopped.\n' };
  }
}
