import { In } from 'typeorm';
import type { TransferParams } from '../directory/transfer-params.schema.js';
import type { Entry } from '../entries/entry.entity.js';
import type { Tx } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';
import { slices } from '../platform/objects.js';
import type { IssueService, Plan } from '../queue/issue.service.js';
import { isBound } from '../queue/journal.js';
import { remotePathOf } from '../queue/obstacles.js';
import { RequestEntry, TransferRequest } from '../queue/request.entity.js';
import { isServed } from '../queue/routing.js';
import type { CommandResult, Issuing } from './command.schema.js';
import { fingerprintOf } from './receipts.service.js';
import { Report } from './report.js';

export const entryStatement = (entry: { id: string }): string => `entry ${entry.id}`;

/**
 * Issues the requests of one command. Under a REQWRK file it knows what earlier runs of the step issued:
 * an open request is waited for, a finished one skipped, and only a failed one issued again.
 */
export class Step {
  readonly report = new Report();
  private readonly uses = new Map<string, number>();
  private readonly carriedOver: number[] = [];
  private readonly replaced = new Set<string>();
  private readonly served = new Map<string, boolean>();

  private constructor(
    private readonly tx: Tx,
    private readonly issuer: IssueService,
    private readonly options: Issuing,
    private readonly actor: string,
    /** The latest request of each statement. */
    readonly earlier: Map<string, TransferRequest>,
  ) {}

  static async open(tx: Tx, issuer: IssueService, options: Issuing, actor: string): Promise<Step> {
    const requests =
      options.step === undefined
        ? []
        : await tx.find(TransferRequest, { where: { step: options.step }, order: { id: 'ASC' } });
    return new Step(tx, issuer, options, actor, new Map(requests.map((request) => [request.statement!, request])));
  }

  /** Names a statement by what it moves and where, so that editing a PARFILE between runs confuses nothing. */
  name(...identity: (string | undefined)[]): string {
    const fingerprint = fingerprintOf(identity).slice(0, 24);
    const use = (this.uses.get(fingerprint) ?? 0) + 1;
    this.uses.set(fingerprint, use);
    return `${fingerprint}.${use}`;
  }

  /** Applies REQERR to one statement. `work` makes every check before its first change. */
  async attempt(source: string | undefined, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      const message = source === undefined ? error.message : `${source}: ${error.message}`;
      if (!this.options.continueOnError) throw new UsageError(message);
      this.report.say('AZXE07', `No request was issued. ${message}`, 'WARNING');
    }
  }

  /** Whether an earlier run has a request that stands for this statement. If so, it is part of the answer. */
  async carryOver(statement: string, given?: TransferParams): Promise<boolean> {
    const request = this.earlier.get(statement);
    if (!request) return false;
    if (request.state === 'failed' || request.state === 'cancelled') {
      // Its data has moved, and a new request would move it again.
      if (!isBound(request.journal)) return false;
      await this.issuer.requeue(this.tx, request, given && { given });
    } else if (request.state === 'done') {
      if (this.options.issueAgain) return false;
      this.report.say(
        'AZXW21',
        'The REQWRK file shows finished transfers, which are not repeated. For a new run, delete it or add RRMD=FORCE.',
      );
    }
    this.report.result.requests.push(request.id);
    this.carriedOver.push(request.id);
    return true;
  }

  async issue(statement: string, plan: Plan, entries: Entry[]): Promise<void> {
    const { step } = this.options;
    const request = await this.issuer.issue(this.tx, plan, entries, {
      actor: this.actor,
      step,
      statement: step && statement,
    });
    this.report.result.requests.push(request.id);
    if (plan.key.direction === 'deliver' && !plan.print) this.warnOfOverwriting(plan);
    if (!this.served.has(request.queue)) this.served.set(request.queue, await isServed(this.tx, request));
    if (!this.served.get(request.queue)) {
      const who =
        request.terminal === null
          ? `No ${plan.print ? 'printer' : 'terminal'} of ${request.subscriber} is online`
          : `Terminal ${request.terminal} is held, has no connection or awaits its agent`;
      this.report.say('AZXW07', `STATUS=UNUSED ${who}, so the request stays queued.`, 'UNUSED');
    }
  }

  private warnOfOverwriting({ key, params, route }: Plan): void {
    const name = remotePathOf([], key.fileId, params);
    if (name.includes('?') || !(params.writeMode ?? 'replace').endsWith('replace')) return;
    const place = `${route.queue} ${params.device} ${name}`;
    if (this.replaced.has(place)) {
      this.report.say(
        'AZXW20',
        `Several deliveries go to ${name}, and each replaces the one before. Put ???????? in DSNM, or use OPMD=E or send.`,
      );
    }
    this.replaced.add(place);
  }

  async finish(): Promise<CommandResult> {
    for (const ids of slices(this.carriedOver)) {
      const links = await this.tx.find(RequestEntry, { where: { requestId: In(ids) }, order: { id: 'ASC' } });
      for (const link of links) this.report.result.entries.push(link.entryId);
    }
    return this.report.result;
  }
}
