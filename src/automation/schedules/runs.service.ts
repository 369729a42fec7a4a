import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { Audit } from '../../auth/audit.service.js';
import { Clock } from '../../platform/clock.js';
import { Cluster } from '../../platform/cluster.js';
import { Database, type Tx } from '../../platform/database/database.js';
import { UsageError, ZashikiError } from '../../platform/errors.js';
import { Settings } from '../../platform/settings.js';
import type { Signal } from '../../platform/signal.js';
import { Run, RunStep } from '../automation.entity.js';
import { newestFirst } from '../newest-first.js';
import { lastRequestId, runDetailOf, runViewOf } from './run-views.js';
import type { Rerun, RunDetail, RunQuery, RunView } from './run.schema.js';
import type { Schedule } from './schedule.schema.js';
import { onlyIssues, readStep, stepIdOf } from './steps.js';
import { deadlineAfter } from './timetable.js';

export async function getRun(tx: Tx, id: number): Promise<Run> {
  const run = await tx.findOneBy(Run, { id });
  if (!run) throw new UsageError(`There is no run ${id}. List them with zashiki runs.`);
  return run;
}

/** The run whose steps are not over. One that only waits for its transfers holds up no other. */
export const activeRunOf = (tx: Tx, schedule: string): Promise<Run | null> =>
  tx.findOne(Run, { where: { schedule, state: In(['queued', 'running']) }, order: { id: 'DESC' } });

export async function refuseOverlap(tx: Tx, schedule: string): Promise<void> {
  const active = await activeRunOf(tx, schedule);
  if (active)
    throw new ZashikiError(
      'conflict',
      `Run ${active.id} of ${schedule} is still ${active.state}. Wait for its steps, or stop them with zashiki run cancel ${active.id}.`,
    );
}

/** The record of runs. */
@Injectable()
export class Runs {
  /** One was queued, or its steps have ended. */
  readonly changed: Signal;
  readonly announce = (): void => this.changed.emit();

  constructor(
    private readonly database: Database,
    private readonly audit: Audit,
    private readonly settings: Settings,
    private readonly clock: Clock,
    cluster: Cluster,
  ) {
    this.changed = cluster.signal('runs');
  }

  async queue(
    tx: Tx,
    schedule: Schedule,
    cause: Partial<Pick<Run, 'dueAt' | 'startedBy' | 'commandId'>>,
  ): Promise<number> {
    const { id, deadline, run } = schedule;
    const deadlineAt = deadline && deadlineAfter(cause.dueAt ?? this.clock.now(), deadline, this.settings.timeZone);
    const { identifiers } = await tx.insert(Run, {
      ...{ schedule: id, state: 'queued', ...cause },
      ...(deadlineAt ? { deadlineAt } : { late: false }),
    });
    const runId = Number(identifiers[0]!.id);
    await tx.insert(
      RunStep,
      run.map((step, index) => ({
        ...{ runId, number: index + 1, definition: { step }, state: 'pending' as const },
        ...{ commandId: randomUUID(), replacesUntil: 0, output: '' },
      })),
    );
    this.database.afterCommit(tx, this.announce);
    return runId;
  }

  list(query: RunQuery): Promise<RunView[]> {
    return this.database.transaction(async (tx) => {
      const views: RunView[] = [];
      for (const run of await tx.find(Run, newestFirst(query))) views.push(await runViewOf(tx, run));
      return views;
    });
  }

  detail(id: number): Promise<RunDetail> {
    return this.database.transaction(async (tx) => runDetailOf(tx, await getRun(tx, id)));
  }

  /** Goes on from the step at which the run stopped. The steps before it are not repeated. */
  async rerun(id: number, { skip }: Rerun, actor: string): Promise<RunDetail> {
    await this.database.transaction(async (tx) => {
      const run = await getRun(tx, id);
      const step = await tx.findOne(RunStep, {
        where: { runId: id, state: In(['failed', 'interrupted', 'pending']) },
        order: { number: 'ASC' },
      });
      if (run.state !== 'failed' || !step) {
        const advice = run.state === 'failed' ? ', but none of its steps did. Send again what did not arrive' : '';
        throw new ZashikiError(
          'conflict',
          `Run ${id} ${advice ? 'failed' : `is ${run.state}`}${advice}. Only a run that stopped at a step can be rerun.`,
        );
      }
      await refuseOverlap(tx, run.schedule);
      // Under a new ID, a store would be doubled, and an extraction that had succeeded would empty its own output.
      const again = onlyIssues(readStep(step.definition.step))
        ? { commandId: `${stepIdOf(step)}.${randomUUID()}`, replacesUntil: await lastRequestId(tx) }
        : {};
      await tx.update(
        RunStep,
        { runId: id, number: step.number },
        skip ? { state: 'skipped' } : { state: 'pending', error: null, exitCode: null, endedAt: null, ...again },
      );
      await tx.update(Run, { id }, { state: 'queued', error: null, endedAt: null, cancelledBy: null });
      await this.audit.write(tx, actor, 'run.rerun', String(id), `${skip ? 'after' : 'from'} step ${step.number}`);
      this.database.afterCommit(tx, this.announce);
    });
    return this.detail(id);
  }
}
