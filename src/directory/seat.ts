import type { EntryKind } from '../formats/fields.schema.js';
import { COLLECTION, DELIVERY } from '../formats/jcl/transfer-parameters.js';
import type { ParameterTable } from '../formats/jcl/values.js';
import type { Tx } from '../platform/database/database.js';
import { ZashikiError } from '../platform/errors.js';
import type { Principal, Right } from '../platform/principal.js';
import { type CatalogKey, findCatalogRow, withCatalog } from './catalog.js';
import type { CatalogDefinition } from './catalog.schema.js';
import { FileDefinitionRow, type Subscriber, type Terminal } from './directory.entity.js';
import { getSubscriber, getTerminal } from './lookup.js';
import type { FileDefinition } from './records.schema.js';
import { subscribersOf } from './terminal.schema.js';
import type { Direction, TransferParams } from './transfer-params.schema.js';

const forbidden = (message: string): ZashikiError => new ZashikiError('forbidden', message);

/** What a terminal user may reach. Every road on which a terminal starts a transfer asks this. */
export class Seat {
  private constructor(
    readonly terminal: Terminal,
    /** The home first. */
    readonly subscribers: Subscriber[],
    private readonly rights: Right[],
  ) {}

  static async of(tx: Tx, principal: Principal): Promise<Seat> {
    const terminal = await getTerminal(tx, principal.terminal!);
    const subscribers: Subscriber[] = [];
    for (const code of subscribersOf(terminal.definition)) subscribers.push(await getSubscriber(tx, code));
    return new Seat(terminal, subscribers, [...(principal.rights ?? []), ...(terminal.definition.rights ?? [])]);
  }

  get home(): Subscriber {
    return this.subscribers[0]!;
  }

  /** One of the terminal's own subscribers; the home if none is named. The refusal is the same whether or not it exists. */
  subscriber(code: string | undefined): Subscriber {
    const found =
      code === undefined || code === `WS:${this.terminal.id}`
        ? this.home
        : this.subscribers.find((own) => own.code === code);
    if (found) return found;
    throw forbidden(
      `${code} is not a subscriber of terminal ${this.terminal.id}. Use ${this.subscribers.map((own) => own.code).join(' or ')}.`,
    );
  }

  /** A subscriber's right holds only for that subscriber's own entries. */
  mayUse(file: FileDefinition, direction: Direction, subscriber: Subscriber): boolean {
    if (direction === 'deliver' && subscriber.kind === 'host') return false;
    const grants = (right: Right): boolean => right.file === file.id && (right.direction ?? direction) === direction;
    return !file.restricted || this.rights.some(grants) || (subscriber.rights ?? []).some(grants);
  }

  async files(tx: Tx): Promise<FileDefinition[]> {
    return (await tx.find(FileDefinitionRow, { where: { kind: 'data' }, order: { id: 'ASC' } })).map(
      (row) => row.definition,
    );
  }

  /** A terminal cannot make up file IDs, and is not told whether one that it may not use exists. */
  async file(
    tx: Tx,
    id: string,
    direction: Direction,
    subscriber: Subscriber,
    kind: EntryKind = 'data',
  ): Promise<FileDefinition> {
    const file = (await tx.findOneBy(FileDefinitionRow, { kind, id }))?.definition;
    if (file && this.mayUse(file, direction, subscriber)) return file;
    throw forbidden(
      `There is no file ${id} that ${subscriber.code} may ${direction === 'deliver' ? 'download' : 'upload'} here. Ask the admin for its definition or the right to it.`,
    );
  }

  /** The user's parameters, over the entry's, over the catalog's. A locked one is the site's alone to set. */
  async params(
    tx: Tx,
    key: CatalogKey,
    asked: TransferParams,
    fromEntry: TransferParams = {},
  ): Promise<{ params: TransferParams; row?: CatalogDefinition }> {
    const row = await findCatalogRow(tx, key, this.terminal);
    const preset: Record<string, unknown> = withCatalog(fromEntry, row);
    const table: ParameterTable = key.direction === 'deliver' ? DELIVERY : COLLECTION;
    for (const name of row?.locked ?? []) {
      const changed = Object.entries(asked).some(
        ([field, value]) => table[name]?.sets?.includes(field) && value !== preset[field],
      );
      if (changed) throw forbidden(`The catalog locks ${name} for ${key.fileId}. Leave it out.`);
    }
    return { params: { ...preset, ...asked }, row };
  }
}
