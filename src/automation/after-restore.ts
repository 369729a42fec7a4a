import { In } from 'typeorm';
import { Happening } from '../entries/happenings.entity.js';
import type { Tx } from '../platform/database/database.js';
import { Firing, Run, RunStep, SchedulePlan } from './automation.entity.js';
import { revokeAllPasses } from './jobs/passes.js';

const error = 'It was open when the backup was made, and may have run since.';

/** What a backup still owed may have been done after it was made, so none of it starts by itself. */
export async function holdAfterRestore(tx: Tx, now: number): Promise<string[]> {
  const lines: string[] = [];
  if ((await tx.deleteAll(SchedulePlan)).affected) {
    lines.push('Schedules go on from the next start. Times that have passed since the backup are not run.');
  }
  for (const { id, schedule } of await tx.findBy(Run, { state: In(['queued', 'running']) })) {
    await tx.update(RunStep, { runId: id, state: 'running' }, { state: 'interrupted', error });
    await tx.update(Run, { id }, { state: 'failed', node: null, endedAt: now, error });
    lines.push(`Run ${id} of ${schedule} is stopped. If it is still owed, run zashiki run rerun ${id}.`);
  }
  const firings = await tx.update(
    Firing,
    { state: In(['queued', 'running']) },
    { state: 'interrupted', node: null, endedAt: now, error },
  );
  const happenings = await tx.update(Happening, { restored: false }, { restored: true });
  if (firings.affected || happenings.affected)
    lines.push('Triggers that were still owed are held. See zashiki firings --state interrupted.');
  await revokeAllPasses(tx);
  return lines;
}
