import { Injectable } from '@nestjs/common';
import { catalogParams } from '../../directory/catalog.schema.js';
import { getSubscriber, getTerminal } from '../../directory/lookup.js';
import { checkTerminalServes } from '../../directory/output-rules.js';
import { subscribersOf } from '../../directory/terminal.schema.js';
import { EntriesService } from '../../entries/entries.service.js';
import { getEntry } from '../../entries/entry-records.service.js';
import { Entry } from '../../entries/entry.entity.js';
import { FORWARDER } from '../../entries/happenings.service.js';
import { Clock, DAY } from '../../platform/clock.js';
import { by, query, type Tx } from '../../platform/database/database.js';
import { UsageError } from '../../platform/errors.js';
import { IssueService } from '../../queue/issue.service.js';
import type { Firing } from '../automation.entity.js';
import { forwarderOf } from './chain.js';
import type { TriggerDefinition } from './trigger.schema.js';

const RECENT = 1000;

/** The action `forward` (the manual's OR). It only writes rows, so it happens exactly once. */
@Injectable()
export class Forwarder {
  constructor(
    private readonly entries: EntriesService,
    private readonly issuer: IssueService,
    private readonly clock: Clock,
  ) {}

  /** A terminal may hand back what it was given, so a loop can also close outside the host. */
  async findLoop(tx: Tx, { about, target }: Firing): Promise<string | undefined> {
    const { terminal, fileId, sha256 } = about.subject!;
    if (terminal === null) return undefined;
    if (terminal === target) return `The entry came from ${target} itself.`;
    const signs = await query(
      tx,
      `SELECT DISTINCT target FROM (
         SELECT target, about FROM firings ${by('firings_by_file')}
         WHERE file_id = :fileId AND fired_at > :since AND action = 'forward' AND state = 'done'
         ORDER BY fired_at DESC LIMIT ${RECENT}) recent
       WHERE target = :terminal OR (target = :target AND about LIKE :same)`,
      { fileId, terminal, target, since: this.clock.now() - DAY, same: `%"sha256":"${sha256}"%` },
    );
    return signs.length === 2
      ? `The same data has already been forwarded to ${target}, and ${terminal} is forwarded to as well, which looks like a loop.`
      : undefined;
  }

  /** Returns what it did. */
  async forward(tx: Tx, firing: Firing, { forward, params = '' }: TriggerDefinition): Promise<string> {
    const terminal = await getTerminal(tx, forward!);
    let entry = await getEntry(tx, firing.about.subject!.entries[0]!);
    if (entry.payload === null || entry.state === 'erased')
      throw new UsageError(`Entry ${entry.id} was erased before it could be forwarded.`);
    if (!subscribersOf(terminal.definition).includes(entry.destination)) {
      checkTerminalServes(await getSubscriber(tx, entry.destination), terminal);
      entry = await this.copy(tx, entry, terminal.definition.subscriber);
    } else if (entry.state !== 'pending') return `Entry ${entry.id} is already ${entry.state}, so nothing was queued.`;
    const { kind, fileId, destination, origin } = entry;
    const given = { ...entry.transfer, ...catalogParams('deliver', params), terminal: terminal.id };
    const plan = terminal.prints
      ? await this.issuer.planPrint(tx, entry, given)
      : await this.issuer.plan(tx, { direction: 'deliver', fileId, destination, origin }, given, false, kind);
    const request = await this.issuer.issue(tx, plan, [entry], { actor: forwarderOf(firing.id) });
    return `Request ${request.id} delivers entry ${entry.id} to ${terminal.id}.`;
  }

  /** The entry's own destination still gets it. The two share one payload. */
  private async copy(tx: Tx, entry: Entry, destination: string): Promise<Entry> {
    const { kind, fileId, origin, reuse, records, shortest, longest, bytes } = entry;
    const copy = await this.entries.complete(
      tx,
      {
        ...{ kind, fileId, destination, origin, reuse, actor: FORWARDER, creation: 'append' },
        ...{ comment: entry.comment ?? undefined, inputTerminal: entry.inputTerminal ?? undefined },
      },
      {
        shape: entry.shape!,
        stats: { records, shortest, longest },
        payload: { name: entry.payload!, bytes, sha256: entry.sha256! },
      },
    );
    const printing = { report: entry.report, pages: entry.pages };
    await tx.update(Entry, { seq: copy.seq }, printing);
    return Object.assign(copy, printing);
  }
}
