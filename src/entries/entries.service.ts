import { Injectable, type OnModuleInit } from '@nestjs/common';
import { type FindOptionsWhere, In, LessThan } from 'typeorm';
import { Audit } from '../auth/audit.service.js';
import type { EntryKind } from '../formats/fields.schema.js';
import { fileDefinition, registerFile } from '../directory/lookup.js';
import type { Creation, DeliveryParams } from '../directory/transfer-params.schema.js';
import { Clock } from '../platform/clock.js';
import { Cluster } from '../platform/cluster.js';
import { Database, type Tx } from '../platform/database/database.js';
import { ZashikiError } from '../platform/errors.js';
import { Log } from '../platform/log.js';
import { measured } from '../platform/metrics.js';
import { defined } from '../platform/objects.js';
import type { Signal } from '../platform/signal.js';
import { BankLedger } from './bank/bank-ledger.service.js';
import { type EntryEventName, nextState } from './entry-states.js';
import { Entry, EntryEvent } from './entry.entity.js';
import { Happenings } from './happenings.service.js';
import { newEntryId } from './ids.js';
import type { Part } from './intake.service.js';
import { PayloadStore } from './payload-store.service.js';

export interface EntryAddress {
  kind: EntryKind;
  fileId: string;
  destination: string;
  origin: string;
}

export interface NewEntry extends EntryAddress {
  actor: string;
  creation?: Creation;
  reuse?: boolean;
  comment?: string;
  fileName?: string;
  transfer?: DeliveryParams;
  step?: string | null;
  inputTerminal?: string;
  /** OUTREQ. Only an entry that is held needs it: its delivery is issued when it is released. */
  deliver?: boolean;
}

type Deliver = (tx: Tx, entry: Entry, actor: string) => Promise<void>;

/** Makes entries, and is the only code that changes their state. */
@Injectable()
export class EntriesService implements OnModuleInit {
  /** Some entry changed its state, or was purged. */
  readonly changed: Signal;
  /** Incoming entries that this process is still filling. */
  private readonly arriving = new Set<string>();
  private deliver?: Deliver;
  private readonly announce = (): void => this.changed.emit();

  constructor(
    private readonly database: Database,
    private readonly payloads: PayloadStore,
    private readonly happenings: Happenings,
    private readonly ledger: BankLedger,
    private readonly audit: Audit,
    private readonly clock: Clock,
    private readonly cluster: Cluster,
    private readonly log: Log,
  ) {
    this.changed = cluster.signal('entries');
  }

  async onModuleInit(): Promise<void> {
    await this.cluster.recover(async (tx, living) => {
      for (const entry of await tx.findBy(Entry, { state: 'incoming' }))
        if (!living.includes(entry.node!)) await this.remove(tx, entry, 'discarded', 'host');
    });
  }

  isArriving(entry: Entry): boolean {
    return entry.node !== this.cluster.node || this.arriving.has(entry.id);
  }

  /** Shows an `incoming` entry while `work` runs. Unless `work` has completed it, it is gone afterwards. */
  async whileIncoming<T>(spec: NewEntry, work: (id: string) => Promise<T>): Promise<T> {
    const id = newEntryId(this.clock.now());
    this.arriving.add(id);
    try {
      await this.database.transaction((tx) => this.insertIncoming(tx, id, spec));
      return await work(id);
    } catch (cause) {
      await this.database
        .transaction(async (tx) => {
          await this.ledger.inputFailed(tx, id, spec, cause);
          await this.happenings.inputFailed(tx, spec, cause);
        })
        .catch((error: unknown) => this.log.error('a failed input could not be recorded', error, { entry: id }));
      throw cause;
    } finally {
      this.arriving.delete(id);
      await this.withdraw(id);
    }
  }

  /**
   * Makes a pending entry of a part, from the incoming one if given, and applies the creation mode to earlier ones.
   * A bank file whose payments have come before is held instead, and changes nothing until it is released.
   */
  async complete(
    tx: Tx,
    spec: NewEntry,
    part: Part,
    incomingId?: string,
    spared: ReadonlySet<string> = new Set(),
  ): Promise<Entry> {
    const id = incomingId ?? newEntryId(this.clock.now());
    if (incomingId === undefined) await this.insertIncoming(tx, id, spec);
    const { kind, fileId, destination, origin } = spec;
    await registerFile(tx, kind, { id: fileId, ...defined({ name: spec.fileName }) });
    const file = await fileDefinition(tx, kind, fileId);

    const entry = await tx.findOneByOrFail(Entry, { id });
    const whyHeld = await this.ledger.admit(tx, id, spec, part, file);
    if (whyHeld === undefined) await this.replaceEarlier(tx, { kind, fileId, destination, origin }, id, spec, spared);

    const { name: payload, bytes, sha256 } = part.payload;
    await this.change(
      tx,
      entry,
      whyHeld === undefined ? 'stored' : 'held',
      spec.actor,
      {
        fileId,
        destination,
        origin,
        shape: part.shape,
        payload,
        bytes,
        sha256,
        ...part.stats,
        comment: spec.comment ?? null,
        reuse: spec.reuse ?? file.reuse ?? kind === 'data',
        keepDays: file.keepDays ?? null,
        expiryDays: file.expiryDays ?? null,
        transfer: spec.transfer ?? {},
        step: spec.step ?? null,
        inputTerminal: spec.inputTerminal ?? null,
        inputAt: this.clock.now(),
      },
      `${whyHeld === undefined ? '' : `${whyHeld} `}${fileId} from ${origin} to ${destination}, ${part.stats.records} records, ${bytes} bytes, SHA-256 ${sha256}`,
    );
    return entry;
  }

  /** Issuing a request belongs to a module above this one. */
  deliverOnRelease(deliver: Deliver): void {
    this.deliver = deliver;
  }

  /** Makes a held entry pending, and does what its store asked for. */
  async release(
    tx: Tx,
    entry: Entry,
    { creation, deliver }: Pick<NewEntry, 'creation' | 'deliver'>,
    actor: string,
    detail?: string,
  ): Promise<void> {
    const { kind, fileId, destination, origin } = entry;
    const earlier = { kind, fileId, destination, origin, seq: LessThan(entry.seq) };
    await this.replaceEarlier(tx, earlier, entry.id, { kind, creation, actor });
    await this.change(tx, entry, 'released', actor, {}, detail);
    if (deliver) await this.deliver!(tx, entry, actor);
  }

  /** Applies one row of the transition table, updates `entry` in place, and writes the history. */
  async change(
    tx: Tx,
    entry: Entry,
    event: EntryEventName,
    actor: string,
    fields: Partial<Entry> = {},
    detail?: string,
  ): Promise<void> {
    const state = nextState(entry, event);
    if (entry.state === 'erased' && entry.payload === null) {
      throw new ZashikiError(
        'conflict',
        `The data of entry ${entry.id} went when it was erased (REUSE=N). Store the file again.`,
      );
    }
    if (entry.state === 'erased') await this.ledger.refuseIfRejected(tx, entry);
    const changes: Partial<Entry> = { holder: null, previousState: null, deliveryFailed: false, ...fields, state };
    if (state === 'erased' && !entry.reuse) {
      await this.payloads.release(tx, entry.payload!);
      changes.payload = null;
    }
    const { affected } = await tx.update(Entry, { seq: entry.seq, state: entry.state }, changes);
    if (affected !== 1) throw new ZashikiError('conflict', `Entry ${entry.id} was changed by someone else. Try again.`);
    Object.assign(entry, changes);
    await this.record(tx, entry, event, actor, detail);
  }

  /** Deletes the row and lets go of the payload. The history stays. */
  async remove(tx: Tx, entry: Entry, event: 'purged' | 'discarded', actor: string): Promise<void> {
    await tx.delete(Entry, { seq: entry.seq });
    if (entry.payload !== null) await this.payloads.release(tx, entry.payload);
    await this.record(tx, entry, event, actor, `was ${entry.state}`);
  }

  /** PMD. */
  private async replaceEarlier(
    tx: Tx,
    where: FindOptionsWhere<Entry>,
    by: string,
    {
      kind,
      creation = kind === 'report' ? 'erase-done' : 'append',
      actor,
    }: Pick<NewEntry, 'kind' | 'creation' | 'actor'>,
    spared?: ReadonlySet<string>,
  ): Promise<void> {
    if (creation === 'append') return;
    const which =
      creation === 'replace' ? { state: In(['pending', 'done']) } : { state: 'done' as const, reuse: false };
    for (const earlier of await tx.findBy(Entry, { ...where, ...which })) {
      if (!spared?.has(earlier.id)) await this.change(tx, earlier, 'erased', actor, {}, `replaced by ${by}`);
    }
  }

  /** A full disk is a likely reason for the failure, and can make this fail too for a while. */
  private async withdraw(id: string): Promise<void> {
    await this.database
      .transaction((tx) => tx.delete(Entry, { id, state: 'incoming' }))
      .catch((error: unknown) => {
        this.log.error('an incoming entry could not be withdrawn yet', error, { entry: id });
        if (!this.cluster.lost?.aborted) setTimeout(() => void this.withdraw(id), 5000).unref();
      });
  }

  private async record(tx: Tx, entry: Entry, event: string, actor: string, detail: string | undefined): Promise<void> {
    await tx.insert(EntryEvent, { entryId: entry.id, at: this.clock.now(), event, actor, detail: detail ?? null });
    if (event !== 'taken')
      await this.audit.write(
        tx,
        actor,
        `entry.${event}`,
        entry.id,
        `${entry.fileId} ${entry.origin}>${entry.destination} ${detail ?? ''}`.trim(),
      );
    await this.happenings.entryChanged(tx, entry, event, actor, detail);
    this.database.afterCommit(tx, this.announce);
    this.database.afterCommit(tx, () => measured.entry.emit({ event, bytes: entry.bytes }));
  }

  private async insertIncoming(
    tx: Tx,
    id: string,
    { kind, fileId, destination, origin, actor }: NewEntry,
  ): Promise<void> {
    await tx.insert(Entry, {
      ...{ id, kind, fileId, destination, origin, state: 'incoming', inputBy: actor, inputAt: this.clock.now() },
      ...{
        node: this.cluster.node,
        bytes: 0,
        records: 0,
        shortest: 0,
        longest: 0,
        deliveredRecords: 0,
        deliveryFailed: false,
        reuse: false,
        transfer: {},
      },
    });
  }
}
