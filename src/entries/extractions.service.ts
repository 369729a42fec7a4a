import { randomUUID } from 'node:crypto';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { LessThan, Not } from 'typeorm';
import { Audit } from '../auth/audit.service.js';
import { fileDefinition, getSubscriber, getTerminal, subscriberCode, unknownFileNote } from '../directory/lookup.js';
import { checkExtractable, checkUnit } from '../directory/output-rules.js';
import { DEFAULT_HOST_SUBSCRIBER } from '../directory/records.schema.js';
import { newTally } from '../formats/records/shape.js';
import { tallyNotes } from '../formats/tally-notes.js';
import { Clock, DAY } from '../platform/clock.js';
import { Cluster } from '../platform/cluster.js';
import { Database, type Tx } from '../platform/database/database.js';
import { UsageError, ZashikiError } from '../platform/errors.js';
import { explain, unforeseen } from '../platform/explain.js';
import { type Caller, checkMayForce, COMMAND_ID_DAYS } from '../platform/http/caller.js';
import { Log } from '../platform/log.js';
import { Settings } from '../platform/settings.js';
import { Shutdown } from '../platform/shutdown.js';
import { Conversion } from './conversion.service.js';
import { planDownload } from './download-plan.js';
import { EntriesService } from './entries.service.js';
import { getEntry } from './entry-records.service.js';
import { type Entry, Extraction } from './entry.entity.js';
import { ExtractionContent } from './extraction-content.service.js';
import type { ExtractCommand, ExtractionOutcome, ExtractionView } from './extraction.schema.js';
import { Happenings } from './happenings.service.js';
import { OutputsService, type Selection } from './outputs.service.js';

const BLOCKED_ANSWER_MS = 1000;
/** The default of ZASHIKI_RECONNECT_SECONDS. */
const CALLERS_PATIENCE_MS = 120_000;
const holderOf = (id: string): string => `extraction ${id}`;

/** Each principal has its own IDs, so that none can reach or block another's extraction. */
const keyOf = (id: string, { principal }: Caller): string => `${id} of ${principal.name}`;
const idOf = (key: string): string => key.split(' ')[0]!;

/** `fget` in three steps: take the entries, read them, and only then, with the file safe, mark them. */
@Injectable()
export class ExtractionsService implements OnModuleInit, OnModuleDestroy {
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly database: Database,
    private readonly entries: EntriesService,
    private readonly outputs: OutputsService,
    private readonly happenings: Happenings,
    private readonly content: ExtractionContent,
    private readonly conversion: Conversion,
    private readonly settings: Settings,
    private readonly shutdown: Shutdown,
    private readonly audit: Audit,
    private readonly cluster: Cluster,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  async onModuleInit(): Promise<void> {
    // Callers could not renew while their node was down, and may still be waiting for it to come back.
    await this.cluster.recover(async (tx, living, silent) => {
      const isBack = silent.length === 0 && living.includes(this.cluster.node);
      const leaseUntil = this.newLease().leaseUntil + (isBack ? 0 : CALLERS_PATIENCE_MS);
      for (const { id, node } of await tx.findBy(Extraction, { state: 'open' }))
        if (!living.includes(node!)) await tx.update(Extraction, { id }, { leaseUntil, node: null });
    });
    this.timer = setInterval(
      () => void this.expire().catch((error) => this.log.error('leases were not checked', error)),
      1000,
    );
  }

  onModuleDestroy(): void {
    clearInterval(this.timer);
  }

  async begin(command: ExtractCommand, caller: Caller): Promise<ExtractionView> {
    checkMayForce(caller, command.force);
    if (command.plugins?.names.length && !caller.principal.terminal) await this.conversion.check(command.plugins);
    const id = keyOf(caller.commandId ?? randomUUID(), caller);
    return this.entries.changed.watch(() => this.database.transaction((tx) => this.take(tx, id, command, caller)), {
      final: (view) => view.state !== 'blocked',
      ms: BLOCKED_ANSWER_MS,
      stop: this.shutdown.signal,
    });
  }

  /** A failure ends the extraction, and is kept as its outcome: half way through a reply it cannot be told. */
  async read(given: string, caller: Caller): Promise<AsyncIterable<Buffer>> {
    const id = keyOf(given, caller);
    const { command, download, entries, file, unknown } = await this.database.transaction(async (tx) => {
      const { command, download } = await this.getOpen(tx, id);
      if (download) await planDownload(tx, caller.principal, command);
      const entries = await this.outputs.heldBy(tx, holderOf(id));
      for (const entry of download ? entries : [])
        await this.audit.write(tx, caller.actor, 'entry.download-begun', entry.id);
      const unknown = await unknownFileNote(tx, command.fileId);
      return {
        command,
        download,
        unknown,
        entries,
        file: await fileDefinition(tx, 'data', entries[0]?.fileId ?? command.fileId ?? ''),
      };
    });
    const tally = newTally();
    const chunks = download
      ? this.content.renderForTerminal(entries, download.output, tally)
      : this.content.render(entries, command, file, tally, caller.gone);
    const outcome: ExtractionOutcome = { records: 0, bytes: 0, notes: [] };
    const finished = (): Promise<unknown> =>
      this.database.transaction((tx) =>
        tx.update(
          Extraction,
          { id, state: 'open' },
          {
            outcome: {
              ...outcome,
              ...(tally.startsBankFile && { startsBankFile: true }),
              ...(tally.isDocument && { isDocument: true }),
              records: tally.records,
              notes: unknown ? [unknown] : tallyNotes(tally),
            },
          },
        ),
      );
    const failed = async (cause: unknown): Promise<void> => {
      if (caller.gone.aborted) return;
      if (!explain(cause)) this.log.error('extraction failed', cause, { extraction: id });
      const { fault, status, message } = explain(cause) ?? unforeseen(cause);
      await this.abandon(given, caller, message, { ...outcome, error: { fault, status, message } });
    };
    return (async function* () {
      try {
        for await (const chunk of chunks) {
          outcome.bytes += chunk.length;
          yield chunk;
        }
        await finished();
      } catch (error) {
        await failed(error);
        throw error;
      }
    })();
  }

  renew(given: string, caller: Caller): Promise<ExtractionView> {
    const id = keyOf(given, caller);
    return this.database.transaction(async (tx) => {
      await tx.update(Extraction, { id, state: 'open' }, this.newLease());
      const extraction = await this.get(tx, id);
      if (extraction.download && extraction.state === 'open')
        await planDownload(tx, caller.principal, extraction.command);
      return this.view(extraction);
    });
  }

  complete(given: string, caller: Caller): Promise<ExtractionView> {
    const id = keyOf(given, caller);
    return this.database.transaction(async (tx) => {
      const extraction = await this.get(tx, id);
      if (extraction.state === 'done') return this.view(extraction);
      await this.getOpen(tx, id);
      if (!extraction.outcome)
        throw new ZashikiError(
          'conflict',
          `Extraction ${idOf(id)} has not been read to its end. Read its content first.`,
        );
      const entries = await this.outputs.heldBy(tx, holderOf(id));
      const { terminal } = caller.principal;
      if (terminal) await this.happenings.downloadEnded(tx, entries, terminal, extraction.actor);
      await this.outputs.finish(
        tx,
        entries,
        (extraction.download?.params ?? extraction.command).afterwards,
        extraction.actor,
        extraction.download ? 'downloaded' : 'extracted',
      );
      await tx.update(Extraction, { id }, { state: 'done' });
      return this.view({ ...extraction, state: 'done' });
    });
  }

  abandon(
    id: string,
    caller: Caller,
    why = 'extraction abandoned',
    outcome: ExtractionOutcome | null = null,
  ): Promise<ExtractionView> {
    return this.database.transaction(async (tx) => {
      const extraction = await this.get(tx, keyOf(id, caller));
      const { terminal } = caller.principal;
      if (terminal && outcome?.error) {
        const entries = await this.outputs.heldBy(tx, holderOf(extraction.id));
        await this.happenings.downloadEnded(tx, entries, terminal, extraction.actor, why);
      }
      return this.view(await this.giveUp(tx, extraction, why, outcome));
    });
  }

  async expire(): Promise<void> {
    await this.database.transaction(async (tx) => {
      const now = this.clock.now();
      for (const extraction of await tx.findBy(Extraction, { state: 'open', leaseUntil: LessThan(now) })) {
        if ((extraction.node ?? this.cluster.node) === this.cluster.node)
          await this.giveUp(tx, extraction, 'the caller of fget went silent', null);
      }
      await tx.delete(Extraction, { state: Not('open'), leaseUntil: LessThan(now - COMMAND_ID_DAYS * DAY) });
    });
  }

  private async take(
    tx: Tx,
    id: string,
    command: ExtractCommand,
    { actor, principal }: Caller,
  ): Promise<ExtractionView> {
    const repeated = await tx.findOneBy(Extraction, { id });
    if (repeated && JSON.stringify(repeated.command) !== JSON.stringify(command)) {
      throw new UsageError(`Command ID ${idOf(id)} was used for other parameters. Give each command its own.`);
    }
    if (repeated && repeated.state !== 'abandoned') return this.view(repeated);
    if (repeated) await tx.delete(Extraction, { id });
    const plan = principal.terminal ? await planDownload(tx, principal, command) : undefined;
    const selection = plan?.selection ?? (await this.selectionOf(tx, command));
    const { range } = plan?.params ?? command;
    const held = await this.outputs.findHeld(tx, selection, range);
    if (held)
      return {
        id: idOf(id),
        state: 'blocked',
        waitingFor: plan ? 'another output' : held.holder!,
        entries: [],
        leaseSeconds: 0,
        outcome: null,
      };

    const entries = await this.outputs.select(tx, selection, range);
    if (entries.length === 0 && command.failIfEmpty) {
      throw new ZashikiError(
        'not-found',
        'No entry matches. See what there is with zashiki entries; GMODE=ALL adds done entries.',
        'RECNFD',
      );
    }
    for (const code of new Set(plan ? [] : entries.map((entry) => entry.destination)))
      checkExtractable(await getSubscriber(tx, code), command.force);
    await this.checkWrittenAlike(tx, entries);
    const entryIds = entries.map((entry) => entry.id);
    const extraction: Extraction = {
      id,
      state: 'open',
      command,
      download: plan ? { params: plan.params, output: plan.output } : null,
      entryIds,
      actor,
      ...this.newLease(),
      outcome: null,
    };
    await tx.insert(Extraction, extraction as never);
    await this.outputs.take(tx, entries, holderOf(id), actor);
    return this.view(extraction);
  }

  private async selectionOf(tx: Tx, command: ExtractCommand): Promise<Selection> {
    const { entryId, step, fileId, inputTerminal, kind = 'data' } = command;
    if (entryId !== undefined) {
      const entry = await getEntry(tx, entryId);
      checkUnit(await fileDefinition(tx, entry.kind, entry.fileId), 'entry');
      return { id: entryId };
    }
    if (inputTerminal !== undefined) await getTerminal(tx, inputTerminal);
    const origin = await subscriberCode(tx, command.origin);
    if (step !== undefined)
      return { step, fileId, origin, inputTerminal, destination: await subscriberCode(tx, command.destination) };
    const destination = await getSubscriber(tx, command.destination ?? DEFAULT_HOST_SUBSCRIBER);
    checkExtractable(destination, command.force);
    checkUnit(await fileDefinition(tx, kind, fileId!), (origin ?? inputTerminal) ? 'origin' : 'file');
    return { kind, fileId, destination: destination.code, origin, inputTerminal };
  }

  /** A step may have collected several files, and one output has one code and one chain of plugins. */
  private async checkWrittenAlike(tx: Tx, entries: Entry[]): Promise<void> {
    const fileIds = [...new Set(entries.map((entry) => entry.fileId))];
    const ways = new Set<string>();
    for (const fileId of fileIds) {
      const { code, newline, onExtract } = await fileDefinition(tx, 'data', fileId);
      ways.add(JSON.stringify([code, newline, onExtract]));
    }
    if (ways.size > 1)
      throw new UsageError(
        `The definitions of ${fileIds.join(', ')} differ in code, newline or onExtract. Extract each by its FLID.`,
      );
  }

  private async giveUp(
    tx: Tx,
    extraction: Extraction,
    why: string,
    outcome: ExtractionOutcome | null,
  ): Promise<Extraction> {
    if (extraction.state !== 'open') return extraction;
    await this.outputs.giveBack(tx, await this.outputs.heldBy(tx, holderOf(extraction.id)), extraction.actor, why);
    await tx.update(Extraction, { id: extraction.id }, { state: 'abandoned', outcome });
    return { ...extraction, state: 'abandoned', outcome };
  }

  private async get(tx: Tx, id: string): Promise<Extraction> {
    const extraction = await tx.findOneBy(Extraction, { id });
    if (!extraction) throw new ZashikiError('not-found', `There is no extraction ${idOf(id)}.`);
    return extraction;
  }

  private async getOpen(tx: Tx, id: string): Promise<Extraction> {
    const extraction = await this.get(tx, id);
    if (extraction.state === 'open') return extraction;
    throw new ZashikiError(
      'conflict',
      `Extraction ${idOf(id)} is ${extraction.state}, and no longer holds its entries. Run fget again.`,
    );
  }

  private newLease(): Pick<Extraction, 'leaseUntil' | 'node'> {
    return { leaseUntil: this.clock.now() + this.settings.leaseMs, node: this.cluster.node };
  }

  private view({ id, state, entryIds, outcome }: Extraction): ExtractionView {
    return { id: idOf(id), state, entries: entryIds, leaseSeconds: this.settings.leaseMs / 1000, outcome };
  }
}
