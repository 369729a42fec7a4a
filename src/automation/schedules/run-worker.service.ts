import { Injectable, type OnModuleInit } from '@nestjs/common';
import { In, IsNull, Not } from 'typeorm';
import { Clock } from '../../platform/clock.js';
import { Cluster } from '../../platform/cluster.js';
import { Database, query, type Tx } from '../../platform/database/database.js';
import { messageOf } from '../../platform/errors.js';
import { Log } from '../../platform/log.js';
import { Shutdown } from '../../platform/shutdown.js';
import { Alerts } from '../alerts/alerts.service.js';
import { Run, RunStep } from '../automation.entity.js';
import { issuePass, revokePass, stepPass } from '../jobs/passes.js';
import type { Ending } from '../jobs/run-program.js';
import { CUT_OFF, Pool } from '../pool.js';
import { insist } from '../pump.js';
import { endIfCancelled } from './run-canceller.service.js';
import { lastRequestId } from './run-views.js';
import { Runs } from './runs.service.js';
import { type StepEnding, StepRunner } from './step-runner.service.js';
import { isJob, stepText } from './steps.js';

const AT_ONCE = 32;

interface Claimed {
  run: Run;
  cancel: AbortController;
}

/** Takes queued runs through their steps. Each start and end is a row first, so a crash repeats and loses none. */
@Injectable()
export class RunWorker implements OnModuleInit {
  private readonly pool: Pool<Claimed>;

  constructor(
    private readonly database: Database,
    private readonly runs: Runs,
    private readonly steps: StepRunner,
    private readonly alerts: Alerts,
    private readonly cluster: Cluster,
    private readonly shutdown: Shutdown,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    this.pool = new Pool(({ run, cancel }) => this.carryOut(run, cancel.signal), runs.announce, shutdown.signal);
  }

  onModuleInit(): Promise<void> {
    return this.cluster.recover(async (tx, living) => {
      for (const run of await tx.findBy(Run, { state: 'running' }))
        if (!living.includes(run.node!)) await this.recover(tx, run);
    });
  }

  /** Stops the runs that were cancelled, and starts those that are queued. */
  async work(): Promise<number> {
    if (this.pool.items().length > 0) await this.stopCancelled();
    return this.pool.fill(async () => {
      const run = this.pool.items().length < AT_ONCE && (await this.database.transaction((tx) => this.claim(tx)));
      return run ? { run, cancel: new AbortController() } : Infinity;
    });
  }

  idle(): Promise<void> {
    return this.pool.idle();
  }

  private async stopCancelled(): Promise<void> {
    const runs = await this.database.transaction((tx) =>
      tx.findBy(Run, { state: 'running', cancelledBy: Not(IsNull()) }),
    );
    for (const { run, cancel } of this.pool.items()) if (runs.some(({ id }) => id === run.id)) cancel.abort();
  }

  private async claim(tx: Tx): Promise<Run | undefined> {
    const [next] = await query<{ id: number }>(
      tx,
      `SELECT id FROM runs q WHERE state = 'queued' AND NOT EXISTS (
         SELECT 1 FROM runs r WHERE r.state = 'running' AND r.schedule = q.schedule) ORDER BY id LIMIT 1`,
    );
    if (!next) return undefined;
    const run = await tx.findOneByOrFail(Run, next);
    await tx.update(Run, next, {
      ...{ state: 'running', node: this.cluster.node, startedAt: run.startedAt ?? this.clock.now() },
      ...{ requestsAfter: run.requestsAfter ?? (await lastRequestId(tx)), requestsUntil: null },
    });
    return run;
  }

  /** Never rejects. */
  private async carryOut(run: Run, cancel: AbortSignal): Promise<void> {
    const stop = this.shutdown.signal;
    const means = { database: this.database, log: this.log, stop };
    while (!stop.aborted) {
      const begun = await insist(means, (tx) => this.begin(tx, run));
      if (!begun) return;
      const { step, token } = begun;
      const ending = await this.steps
        .run(run, step, token, cancel)
        .catch((error: unknown): StepEnding => ({ exitCode: null, error: messageOf(error), output: '' }));
      await insist(means, async (tx) => {
        if (ending.error !== null && (await endIfCancelled(tx, run.id, this.clock.now(), ending.output))) return;
        // The stop is the likely cause, so it counts as cut off.
        if (ending.error !== null && stop.aborted) await this.recover(tx, run, ending.output);
        else await this.endStep(tx, run, step, ending, ending.error ? 'failed' : ending.warning ? 'warning' : 'done');
      });
      if (ending.error !== null) return;
    }
  }

  private async begin(tx: Tx, run: Run): Promise<{ step: RunStep; token: string } | undefined> {
    const step = await tx.findOne(RunStep, {
      where: { runId: run.id, state: In(['pending', 'running']) },
      order: { number: 'ASC' },
    });
    if (!step) {
      await tx.update(
        Run,
        { id: run.id },
        { state: 'transferring', node: null, requestsUntil: await lastRequestId(tx) },
      );
      return undefined;
    }
    const now = this.clock.now();
    if (await endIfCancelled(tx, run.id, now)) return undefined;
    await tx.update(RunStep, { runId: run.id, number: step.number }, { state: 'running', startedAt: now });
    // An admin wrote the command. A job is a program, and gets no more than an operator has.
    const role = isJob(step.definition.step) ? 'operator' : 'admin';
    return { step, token: await issuePass(tx, stepPass(run.id, step.number), role, now) };
  }

  private async endStep(tx: Tx, run: Run, step: RunStep, ending: Ending, state: RunStep['state']): Promise<void> {
    const { exitCode, error, output } = ending;
    const { runId, number } = step;
    const endedAt = this.clock.now();
    await tx.update(RunStep, { runId, number }, { state, exitCode, error, output, endedAt });
    await revokePass(tx, stepPass(runId, number));
    if (error === null) return;
    const cause = `Step ${number} (${stepText(step.definition.step)}) ${state === 'failed' ? state : 'was cut off'}: ${error}`;
    await tx.update(
      Run,
      { id: runId },
      { state: 'failed', error: cause, node: null, endedAt, requestsUntil: await lastRequestId(tx) },
    );
    const advice = `See zashiki run show ${runId}; zashiki run rerun ${runId} goes on from that step.`;
    await this.alerts.raise(tx, 'failure', `Run ${runId} of ${run.schedule} stopped: ${cause} ${advice}`, {
      run: runId,
    });
  }

  /** A command is given again under its ID. A job is started again only if its step says that is safe. */
  private async recover(tx: Tx, run: Run, output = ''): Promise<void> {
    const step = await tx.findOneBy(RunStep, { runId: run.id, state: 'running' });
    const defined = step?.definition.step;
    this.database.afterCommit(tx, this.runs.announce);
    if (await endIfCancelled(tx, run.id, this.clock.now())) return;
    if (step && isJob(defined!) && !(typeof defined === 'object' && defined.rerun)) {
      return this.endStep(tx, run, step, { exitCode: null, error: CUT_OFF, output }, 'interrupted');
    }
    if (step) await revokePass(tx, stepPass(run.id, step.number));
    await tx.update(Run, { id: run.id }, { state: 'queued', node: null });
  }
}
