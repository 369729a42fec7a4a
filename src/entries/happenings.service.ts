import { Injectable } from '@nestjs/common';
import { findCatalogRow } from '../directory/catalog.js';
import { Terminal } from '../directory/directory.entity.js';
import { Clock } from '../platform/clock.js';
import { Cluster } from '../platform/cluster.js';
import { Database, query, type Tx } from '../platform/database/database.js';
import { DataError, messageOf, oneLine } from '../platform/errors.js';
import type { Signal } from '../platform/signal.js';
import type { Entry } from './entry.entity.js';
import { Happening, type HappeningEvent, idIn, MAX_NAMED_ENTRIES, type Subject } from './happenings.entity.js';

/** The actor of what a `forward` trigger stores. Such an entry sets off no input trigger, so forwarding cannot loop. */
export const FORWARDER = 'trigger forward';

/** The request, if the actor is a queued collection. */
export const collectionOfActor = (actor: string): number | undefined => idIn(actor, /^terminal \S+ \(request (\d+): /);

type Input = Pick<Entry, 'kind' | 'fileId' | 'destination' | 'origin'> & {
  actor: string;
  inputTerminal?: string | null;
};

const subjectOf = ({ fileId, destination, origin, actor, inputTerminal = null }: Input): Subject => ({
  ...{ fileId, destination, origin, actor },
  ...{ subscriber: origin, terminal: inputTerminal, entries: [] },
});

async function isEmptyWithoutTrigger(tx: Tx, entry: Entry): Promise<boolean> {
  if (entry.records > 0 || entry.inputTerminal === null) return false;
  const terminal = await tx.findOneBy(Terminal, { id: entry.inputTerminal });
  const row = await findCatalogRow(tx, { ...entry, direction: 'collect' }, terminal ?? undefined);
  return row?.whenEmpty === 'no-trigger';
}

const raisesAlert = (event: HappeningEvent, { request, refused }: Subject): boolean =>
  event.endsWith('.failure') ? request !== undefined || refused === true : !event.endsWith('.success');

/** Judged by the records' keys, which begin with a trigger's event and file, or a page's terminal. It errs towards yes. */
async function isWanted(tx: Tx, event: HappeningEvent, { fileId, terminal, remotePath }: Subject): Promise<boolean> {
  const on = event.replace('.', ' ');
  const rows = await query(
    tx,
    `SELECT 1 FROM site_records WHERE section = 'triggers' AND (key LIKE :own OR key LIKE :any)
       OR section = 'indexPages' AND key || ' ' LIKE :page LIMIT 1`,
    { own: `${on} ${fileId} %`, any: `${on} * %`, page: remotePath === undefined ? '' : `${terminal} %` },
  );
  return rows.length > 0;
}

/** The outbox that tells automation/ what happened, in the transaction that made it happen. */
@Injectable()
export class Happenings {
  readonly recorded: Signal;
  private readonly announce = (): void => this.recorded.emit();

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    cluster: Cluster,
  ) {
    this.recorded = cluster.signal('happenings');
  }

  /** If not, a success need not even be described. */
  async areWatched(tx: Tx): Promise<boolean> {
    const sql = `SELECT 1 FROM site_records WHERE section IN ('triggers', 'indexPages') LIMIT 1`;
    return (await query(tx, sql)).length > 0;
  }

  /**
   * Writes nothing if no alert, trigger or index page could follow.
   * `restored`: it happened after the backup that the site comes from, so its triggers may have run.
   */
  async record(tx: Tx, event: HappeningEvent, subject: Subject, restored = false): Promise<void> {
    if (!raisesAlert(event, subject) && !(await isWanted(tx, event, subject))) return;
    await tx.insert(Happening, { at: this.clock.now(), event, subject, restored });
    this.database.afterCommit(tx, this.announce);
  }

  /** `event` is the name in the entry's history; `entry` is already changed. */
  async entryChanged(tx: Tx, entry: Entry, event: string, actor: string, detail: string | undefined): Promise<void> {
    if (event !== 'stored' && event !== 'held' && event !== 'released') return;
    const { id, records, bytes, sha256 } = entry;
    const subject = { ...subjectOf({ ...entry, actor }), entries: [id], records, bytes, sha256: sha256! };
    if (event === 'held') return this.record(tx, 'waiting', { ...subject, cause: detail });
    if (actor === FORWARDER || (await isEmptyWithoutTrigger(tx, entry))) return;
    await this.record(tx, 'input.success', subject);
  }

  /** An input has failed, and left no entry. */
  async inputFailed(tx: Tx, input: Input, cause: unknown): Promise<void> {
    // A queued collection may be retried. Its request reports the final failure.
    if (collectionOfActor(input.actor) !== undefined) return;
    const refused = Boolean(input.inputTerminal) && cause instanceof DataError;
    await this.record(tx, 'input.failure', { ...subjectOf(input), cause: oneLine(messageOf(cause)), refused });
  }

  /** A delivery that the terminal itself started has ended. With a `cause` it has failed. */
  async downloadEnded(tx: Tx, entries: Entry[], terminal: string, actor: string, cause?: string): Promise<void> {
    if (entries.length === 0) return;
    const { fileId, destination, origin } = entries[0]!;
    await this.record(tx, cause === undefined ? 'output.success' : 'output.failure', {
      ...{ fileId, destination, subscriber: destination, terminal, actor, cause },
      origin: entries.every((entry) => entry.origin === origin) ? origin : null,
      entries: entries.slice(0, MAX_NAMED_ENTRIES).map((entry) => entry.id),
    });
  }
}
