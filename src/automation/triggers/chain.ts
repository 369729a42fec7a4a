import { idIn } from '../../entries/happenings.entity.js';
import { collectionOfActor, FORWARDER } from '../../entries/happenings.service.js';
import type { Tx } from '../../platform/database/database.js';
import { TransferRequest } from '../../queue/request.entity.js';
import { Firing, Run } from '../automation.entity.js';
import { firingOfActor, runOfActor } from '../jobs/passes.js';

/** Schedules whose jobs start each other make a line of any length. */
const MAX_LINKS = 20;

/** The issuer of a forward's request. */
export const forwarderOf = (firing: number): string => `${FORWARDER} (firing ${firing})`;
const FORWARDED = new RegExp(`^${FORWARDER} \\(firing (\\d+)\\)$`);

/** Who issued the collection, or started the run, that is acting. */
async function behind(tx: Tx, actor: string): Promise<string | null | undefined> {
  const [request, run] = [collectionOfActor(actor), runOfActor(actor)];
  if (request !== undefined) return (await tx.findOneBy(TransferRequest, { id: request }))?.issuedBy;
  return run === undefined ? undefined : (await tx.findOneBy(Run, { id: run }))?.startedBy;
}

/** How many triggers' jobs led up to what this actor did. */
export async function depthOf(tx: Tx, doer: string): Promise<number> {
  let actor: string | null | undefined = doer;
  for (let links = 0; actor && links < MAX_LINKS; links++) {
    const id = firingOfActor(actor) ?? idIn(actor, FORWARDED);
    const parent = id === undefined ? null : await tx.findOneBy(Firing, { id });
    if (parent) return parent.depth + (parent.action === 'job' ? 1 : 0);
    actor = await behind(tx, actor);
  }
  return 0;
}
