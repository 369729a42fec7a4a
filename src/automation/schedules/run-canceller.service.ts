import { Injectable } from '@nestjs/common';
import { Audit } from '../../auth/audit.service.js';
import { Clock } from '../../platform/clock.js';
import { Database, type Tx } from '../../platform/database/database.js';
import { ZashikiError } from '../../platform/errors.js';
import { Shutdown } from '../../platform/shutdown.js';
import { OperatorService } from '../../queue/operator.service.js';
import { isSettled } from '../../queue/request-states.js';
import { Run, RunStep } from '../automation.entity.js';
import { revokePass, stepPass } from '../jobs/passes.js';
import { lastRequestId } from './run-views.js';
import type { Cancel, RunDetail } from './run.schema.js';
import { getRun, Runs } from './runs.service.js';

const ANSWER_MS = 15_000;

/** Ends a run that an operator has cancelled, once no step of it is being carried out. Returns whether it was one. */
export async function endIfCancelled(tx: Tx, runId: number, endedAt: number, output?: string): Promise<boolean> {
  const { cancelledBy } = await getRun(tx, runId);
  if (cancelledBy === null) return false;
  let error = `Cancelled by ${cancelledBy}.`;
  const step = await tx.findOneBy(RunStep, { runId, state: 'running' });
  if (step) {
    const { number } = step;
    await tx.update(RunStep, { runId, number }, { state: 'interrupted', error, output, endedAt });
    await revokePass(tx, stepPass(runId, number));
    error += ` Step ${number} may be half done.`;
  }
  const requestsUntil = await lastRequestId(tx);
  await tx.update(Run, { id: runId }, { state: 'failed', error, node: null, endedAt, requestsUntil });
  return true;
}

/** The wish is a row, so it reaches the node that has the run, or the one that takes it over. */
@Injectable()
export class RunCanceller {
  constructor(
    private readonly database: Database,
    private readonly runs: Runs,
    private readonly operator: OperatorService,
    private readonly audit: Audit,
    private readonly shutdown: Shutdown,
    private readonly clock: Clock,
  ) {}

  /** The answer waits a little for the step to end. */
  async cancel(id: number, { transfers }: Cancel, actor: string): Promise<RunDetail> {
    await this.database.transaction(async (tx) => {
      const { state } = await getRun(tx, id);
      if (state === 'queued' || state === 'running') await tx.update(Run, { id }, { cancelledBy: actor });
      else if (state === 'done' || state === 'skipped')
        throw new ZashikiError('conflict', `Run ${id} is ${state}, so there is nothing to cancel.`);
      else if (!transfers)
        throw new ZashikiError('conflict', `The steps of run ${id} are over. To cancel its requests, add --transfers.`);
      if (state === 'queued') await endIfCancelled(tx, id, this.clock.now());
      await this.audit.write(tx, actor, 'run.cancel', String(id), `was ${state}`);
      this.database.afterCommit(tx, this.runs.announce);
    });
    const run = await this.runs.changed.watch(() => this.runs.detail(id), {
      final: ({ state }) => state !== 'running',
      ms: ANSWER_MS,
      stop: this.shutdown.signal,
    });
    if (!transfers) return run;
    for (const { request } of run.transfers.filter(({ state }) => !isSettled(state))) {
      await this.operator.cancel(request, actor, 0).catch((error: unknown) => {
        // It has just ended, or is being published. The answer shows which.
        if (!(error instanceof ZashikiError && error.fault === 'conflict')) throw error;
      });
    }
    return this.runs.detail(id);
  }
}
