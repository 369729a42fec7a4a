import { isoTime } from '../../platform/clock.js';
import { query, type Tx } from '../../platform/database/database.js';
import { hasEnded } from '../../queue/request-states.js';
import { type Run, RunStep } from '../automation.entity.js';
import { principalOf, stepOfActor, stepPass } from '../jobs/passes.js';
import type { RunDetail, RunTransfer, RunView } from './run.schema.js';
import { stepText } from './steps.js';

type Row = Omit<RunTransfer, 'step' | 'fileId' | 'subscriberName' | 'endedAt' | 'late'> & {
  file: string;
  name: string | null;
  actor: string;
  ended: number | null;
};

export async function lastRequestId(tx: Tx): Promise<number> {
  return (await query<{ id: number | null }>(tx, 'SELECT max(id) AS id FROM requests'))[0]!.id ?? 0;
}

const OF_THE_RUN = 'r.id > :after AND r.id <= :until AND r.issued_by LIKE :pass';

const boundsOf = (run: Run): Record<string, unknown> => ({
  after: run.requestsAfter,
  until: run.requestsUntil ?? Number.MAX_SAFE_INTEGER,
  pass: principalOf(stepPass(run.id, '%')),
});

export async function hasOpenTransfers(tx: Tx, run: Run): Promise<boolean> {
  const sql = `SELECT 1 FROM requests r WHERE ${OF_THE_RUN} AND r.ended_at IS NULL LIMIT 1`;
  return (await query(tx, sql, boundsOf(run))).length > 0;
}

/** The requests that the run's steps have issued, less failures that a rerun has replaced. */
export async function transfersOf(tx: Tx, run: Run): Promise<RunTransfer[]> {
  if (run.requestsAfter === null || run.requestsAfter === run.requestsUntil) return [];
  const rows = await query<Row>(
    tx,
    `SELECT r.id AS request, r.direction, r.file_id AS file, r.subscriber, s.name, r.terminal, r.state, r.attempts,
       r.records, r.bytes, r.error, r.issued_by AS actor, r.ended_at AS ended
     FROM requests r LEFT JOIN subscribers s ON s.code = r.subscriber
     WHERE ${OF_THE_RUN} ORDER BY r.id`,
    boundsOf(run),
  );
  const steps = await tx.find(RunStep, { select: { number: true, replacesUntil: true }, where: { runId: run.id } });
  const replacesUntil = new Map(steps.map((step) => [step.number, step.replacesUntil]));
  return rows
    .map(({ file, name, actor, ended, ...row }) => ({
      ...row,
      ...{ step: stepOfActor(actor), fileId: file, subscriberName: name, endedAt: isoTime(ended) },
      late: run.late === true && (row.state !== 'done' || ended! > run.deadlineAt!),
    }))
    .filter(({ state, step, request }) => state === 'done' || !hasEnded(state) || request > replacesUntil.get(step)!);
}

async function viewOf(tx: Tx, run: Run, transfers: RunTransfer[]): Promise<RunView> {
  const { id, schedule, state, startedBy, skipped, error } = run;
  const total = transfers.length;
  const done = transfers.filter((transfer) => transfer.state === 'done').length;
  const open = transfers.filter((transfer) => !hasEnded(transfer.state)).length;
  return {
    ...{ id, cursor: id, schedule, state, startedBy, skipped, error, late: run.late === true },
    ...{ dueAt: isoTime(run.dueAt), startedAt: isoTime(run.startedAt), endedAt: isoTime(run.endedAt) },
    deadlineAt: isoTime(run.deadlineAt),
    warnings: await tx.countBy(RunStep, { runId: id, state: 'warning' }),
    counts: { total, done, open, failed: total - done - open },
  };
}

export const runViewOf = async (tx: Tx, run: Run): Promise<RunView> => viewOf(tx, run, await transfersOf(tx, run));

export async function runDetailOf(tx: Tx, run: Run): Promise<RunDetail> {
  const transfers = await transfersOf(tx, run);
  const steps = await tx.find(RunStep, { where: { runId: run.id }, order: { number: 'ASC' } });
  return {
    ...(await viewOf(tx, run, transfers)),
    steps: steps.map(({ number, definition, state, startedAt, endedAt, exitCode, error, output }) => ({
      ...{ number, text: stepText(definition.step), state, exitCode, error, output },
      ...{ startedAt: isoTime(startedAt), endedAt: isoTime(endedAt) },
    })),
    transfers,
  };
}
