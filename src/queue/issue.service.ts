import { Injectable } from '@nestjs/common';
import { Audit } from '../auth/audit.service.js';
import { type CatalogKey, findCatalogRow, terminalSide, withCatalog } from '../directory/catalog.js';
import type { CatalogDefinition } from '../directory/catalog.schema.js';
import { deviceFolders } from '../directory/drives.js';
import { fileDefinition, getSubscriber, namedTerminal } from '../directory/lookup.js';
import { checkDeliverable } from '../directory/output-rules.js';
import type { FileDefinition } from '../directory/records.schema.js';
import type { TransferParams } from '../directory/transfer-params.schema.js';
import type { Entry } from '../entries/entry.entity.js';
import { OutputsService } from '../entries/outputs.service.js';
import { checkWholeReports } from '../entries/reports/report-output.js';
import type { EntryKind } from '../formats/fields.schema.js';
import { Clock } from '../platform/clock.js';
import { nextCount } from '../platform/database/counters.js';
import type { Tx } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';
import { defined, slices } from '../platform/objects.js';
import { type PrintJob, printJobOf } from './printing/print-job.js';
import type { PrintOptions } from './printing/print.schema.js';
import { holderOf, RequestEntry, type TransferRequest } from './request.entity.js';
import { RequestsService } from './requests.service.js';
import { type Route, route } from './routing.js';

export const DEFAULT_PRIORITY = 5;

/** A request that has passed every check. Making one changes nothing. */
export interface Plan {
  key: CatalogKey;
  given: TransferParams;
  /** With the catalog, as far as it is known before a terminal claims the request. */
  params: TransferParams;
  route: Route;
  priority: number;
  ordered: boolean;
  forced: boolean;
  print?: PrintJob;
}

export interface Issuer {
  actor: string;
  step?: string;
  statement?: string;
}

/** What the site says about a request. */
interface SiteFacts {
  route: Route;
  row?: CatalogDefinition;
  file: FileDefinition;
}

@Injectable()
export class IssueService {
  private readonly lastAsked = new WeakMap<Tx, { question: string; facts: SiteFacts }>();

  constructor(
    private readonly requests: RequestsService,
    private readonly outputs: OutputsService,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  async plan(tx: Tx, key: CatalogKey, given: TransferParams, force?: boolean, kind: EntryKind = 'data'): Promise<Plan> {
    const { route: chosen, row, file } = await this.siteFor(tx, key, given.terminal, force, kind);
    const params = withCatalog(given, row);
    if (chosen.terminal) await deviceFolders(tx, chosen.terminal, params.device);
    if (kind === 'report') checkWholeReports(params);
    else if (given.reportForm ?? given.printerLanguage)
      throw new UsageError('XSM and PRTLANG are for reports. Add WXKB=W, or leave them out.');
    const priority = params.priority ?? file.priority ?? DEFAULT_PRIORITY;
    return { key, given, params, route: chosen, priority, ordered: file.ordered === true, forced: force === true };
  }

  /** Of a delivery's parameters only those count that mean something on paper. The catalog is not asked. */
  async planPrint(tx: Tx, entry: Entry, asked: PrintOptions & TransferParams, force?: boolean): Promise<Plan> {
    const { kind, fileId, destination, origin, transfer } = entry;
    if (kind !== 'report') throw new UsageError(`${fileId} is a data file. Only what lset has stored can be printed.`);
    const subscriber = await getSubscriber(tx, destination);
    checkDeliverable(subscriber);
    // The entry's own terminal may be the one that it is delivered to as a file.
    const usual = (await namedTerminal(tx, transfer.terminal))?.prints === false ? undefined : transfer.terminal;
    const { terminal = usual ?? 'ANY', afterwards } = asked;
    const { priority, retryMinutes, substitute } = { ...transfer, ...defined(asked) };
    const given = defined({ terminal, priority, retryMinutes, substitute, afterwards });
    return {
      key: { direction: 'deliver', fileId, destination, origin },
      ...{ given, params: given, ordered: false, forced: force === true, print: printJobOf(entry, asked) },
      route: await route(tx, subscriber, terminal, force, true),
      priority: priority ?? (await fileDefinition(tx, kind, fileId)).priority ?? DEFAULT_PRIORITY,
    };
  }

  /** Queues a request. A delivery holds its entries from now on. */
  async issue(tx: Tx, plan: Plan, entries: Entry[], issuer: Issuer): Promise<TransferRequest> {
    const now = this.clock.now();
    const request = await this.requests.insert(tx, {
      ...plan.key,
      state: 'queued',
      subscriber: terminalSide(plan.key),
      queue: plan.route.queue,
      terminal: plan.route.terminal?.id ?? null,
      priority: plan.priority,
      rank: plan.priority,
      position: await nextCount(tx, 'position', 1),
      orderSeq: (plan.ordered ? entries[0]?.seq : undefined) ?? null,
      given: plan.given,
      forced: plan.forced,
      print: plan.print ?? null,
      ...{ resolved: null, journal: null, committed: false, cancelling: false, confirmed: false, awaits: null },
      ...{ attempts: 0, failures: 0, error: null, notes: [], records: 0, bytes: 0 },
      ...{ step: issuer.step ?? null, statement: issuer.statement ?? null, issuedBy: issuer.actor },
      ...{ issuedAt: now, retryFrom: now, notBefore: 0, endedAt: null },
    });
    await this.audit.write(
      tx,
      issuer.actor,
      'request.issued',
      String(request.id),
      `${plan.print ? 'print' : request.direction} ${request.fileId} ${request.terminal ?? request.subscriber}`,
    );
    await this.outputs.take(tx, entries, holderOf(request), issuer.actor);
    for (const slice of slices(entries)) {
      await tx.insert(
        RequestEntry,
        slice.map((entry) => ({ requestId: request.id, entryId: entry.id })),
      );
    }
    return request;
  }

  /** Queues a request again, at the back, with a new RTMIN period. */
  async requeue(tx: Tx, request: TransferRequest, fields: Partial<TransferRequest> = {}): Promise<void> {
    const position = await nextCount(tx, 'position', 1);
    const fresh = {
      rank: request.priority,
      position,
      failures: 0,
      retryFrom: this.clock.now(),
      notBefore: 0,
      error: null,
    };
    await this.requests.update(tx, request, { state: 'queued', ...fresh, ...fields });
  }

  /** One command may plan thousands of like requests, and does not change the site. Only AUTO depends on the earlier ones. */
  private async siteFor(
    tx: Tx,
    key: CatalogKey,
    terminal: string | undefined,
    force: boolean | undefined,
    kind: EntryKind,
  ): Promise<SiteFacts> {
    const question = JSON.stringify([key, terminal, force, kind]);
    const last = this.lastAsked.get(tx);
    if (last?.question === question) return last.facts;
    const subscriber = await getSubscriber(tx, terminalSide(key));
    if (key.direction === 'deliver') checkDeliverable(subscriber);
    const early = await findCatalogRow(tx, key, await namedTerminal(tx, terminal));
    const wanted = terminal ?? withCatalog({}, early).terminal ?? 'ANY';
    const chosen = await route(tx, subscriber, wanted, force);
    const row = chosen.terminal ? await findCatalogRow(tx, key, chosen.terminal) : early;
    const facts = { route: chosen, row, file: await fileDefinition(tx, kind, key.fileId) };
    if (wanted !== 'AUTO') this.lastAsked.set(tx, { question, facts });
    return facts;
  }
}
