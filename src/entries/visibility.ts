import { FileDefinitionRow, type Subscriber } from '../directory/directory.entity.js';
import { Seat } from '../directory/seat.js';
import type { Direction } from '../directory/transfer-params.schema.js';
import type { EntryKind } from '../formats/fields.schema.js';
import type { Tx } from '../platform/database/database.js';
import type { Principal } from '../platform/principal.js';

/** The entries of some files that are addressed to one subscriber, or came from one. */
export interface Share {
  kind: EntryKind;
  fileIds: string[];
  destination?: string;
  origin?: string;
  inputTerminal?: string;
}

/** A terminal user sees what is addressed to or came from its subscribers, as far as its rights reach. */
export async function sharesOf(tx: Tx, principal: Principal): Promise<Share[]> {
  const seat = await Seat.of(tx, principal);
  const files = await tx.find(FileDefinitionRow);
  const usable = (kind: EntryKind, direction: Direction, subscriber: Subscriber): Share => ({
    kind,
    fileIds: files
      .filter((file) => file.kind === kind && seat.mayUse(file.definition, direction, subscriber))
      .map((file) => file.id),
  });
  return seat.subscribers.flatMap((subscriber) => [
    { ...usable('data', 'deliver', subscriber), destination: subscriber.code },
    { ...usable('report', 'deliver', subscriber), destination: subscriber.code },
    {
      ...usable('data', 'collect', subscriber),
      origin: subscriber.code,
      // A host subscriber is the origin of nearly everything, so there only the terminal's own uploads count.
      ...(subscriber.kind === 'host' && { inputTerminal: seat.terminal.id }),
    },
  ]);
}
