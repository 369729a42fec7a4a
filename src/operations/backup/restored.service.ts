import { Injectable } from '@nestjs/common';
import { MoreThan } from 'typeorm';
import { getSubscriber, getTerminal } from '../../directory/lookup.js';
import { Database, type Tx } from '../../platform/database/database.js';
import { defined } from '../../platform/objects.js';
import { isBound } from '../../queue/journal.js';
import { OperatorService } from '../../queue/operator.service.js';
import { QueueViews } from '../../queue/queue-views.service.js';
import { Attempt, TransferRequest } from '../../queue/request.entity.js';
import type { ResolveRestored, RestoredPage } from './restored.schema.js';

/** For one transaction, which holds up the transfers. */
const PAGE = 100;

function kindOf({ journal, direction, print }: TransferRequest): ResolveRestored['what'] {
  if (journal!.standIn) return 'pending';
  return direction === 'collect' ? 'collections' : print ? 'prints' : 'deliveries';
}

/** It was running, in doubt or partly done, so what is true of the others need not be true of it. */
async function wasUnderWay(tx: Tx, { id, attempts, journal, print }: TransferRequest): Promise<boolean> {
  if (isBound(journal) || print?.resume || print?.sending) return true;
  return attempts > 0 && tx.existsBy(Attempt, { requestId: id, number: attempts, outcome: 'in-doubt' });
}

/** Resolves many of the requests that a restore put in doubt. A doubt that arose after it is never among them. */
@Injectable()
export class RestoredRequests {
  constructor(
    private readonly database: Database,
    private readonly operator: OperatorService,
    private readonly views: QueueViews,
  ) {}

  resolvePage({ what, as, dryRun, after, ...filter }: ResolveRestored, actor: string): Promise<RestoredPage> {
    return this.database.transaction(async (tx) => {
      if (filter.terminal) await getTerminal(tx, filter.terminal);
      if (filter.subscriber) await getSubscriber(tx, filter.subscriber);
      const where = { ...defined(filter), state: 'in-doubt' as const, id: MoreThan(after) };
      const page = await tx.find(TransferRequest, { where, order: { id: 'ASC' }, take: PAGE });
      const [chosen, left]: [TransferRequest[], TransferRequest[]] = [[], []];
      for (const request of page) {
        if (request.journal?.restored && kindOf(request) === what)
          ((await wasUnderWay(tx, request)) ? left : chosen).push(request);
      }
      if (!dryRun) for (const request of chosen) await this.operator.resolveIn(tx, request, as, actor);
      return {
        requests: await this.views.views(tx, chosen),
        left: await this.views.views(tx, left),
        next: page.length < PAGE ? null : page.at(-1)!.id,
      };
    });
  }
}
