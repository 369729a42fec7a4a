import { In } from 'typeorm';
import { isRoutingWord } from '../formats/jcl/identifiers.js';
import type { Tx } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';
import { suggestion } from '../platform/suggest.js';
import { FileDefinitionRow, Membership, Subscriber, Terminal } from './directory.entity.js';
import type { EntryKind } from '../formats/fields.schema.js';
import type { FileDefinition } from './records.schema.js';
import { subscribersOf } from './terminal.schema.js';

export async function getTerminal(tx: Tx, id: string): Promise<Terminal> {
  const terminal = await tx.findOneBy(Terminal, { id });
  if (terminal) return terminal;
  const known = (await tx.find(Terminal, { select: { id: true } })).map((row) => row.id);
  throw new UsageError(
    `Terminal ${id} is not defined.${suggestion(id, known)} Add terminals to the site file and run zashiki apply.`,
  );
}

/** `code` may be `WS:<terminal>`, for that terminal's home. */
export async function getSubscriber(tx: Tx, code: string): Promise<Subscriber> {
  if (code.startsWith('WS:')) code = (await getTerminal(tx, code.slice(3))).definition.subscriber;
  const subscriber = await tx.findOneBy(Subscriber, { code });
  if (subscriber) return subscriber;
  const known = (await tx.find(Subscriber, { select: { code: true } })).map((row) => row.code);
  throw new UsageError(
    `Subscriber ${code} is not defined.${suggestion(code, known)} Add subscribers to the site file and run zashiki apply.`,
  );
}

export async function subscriberCode(tx: Tx, code: string | undefined): Promise<string | undefined> {
  return code === undefined ? undefined : (await getSubscriber(tx, code)).code;
}

/** The terminal that a parameter names, or `undefined` when it is absent or one of ANY, AUTO and AUTOnn. */
export async function namedTerminal(tx: Tx, id: string | undefined): Promise<Terminal | undefined> {
  return id === undefined || isRoutingWord(id) ? undefined : getTerminal(tx, id);
}

/** A subscriber's file terminals, or its printers: home and shared, in the order of the site file. */
export async function terminalsOf(tx: Tx, subscriber: string, prints = false): Promise<Terminal[]> {
  const ids = (await tx.findBy(Membership, { subscriber })).map((row) => row.terminal);
  return tx.find(Terminal, { where: { id: In(ids), prints }, order: { position: 'ASC' } });
}

/** The printers that a terminal controls: those it lists, else its subscribers'. The first is its default. */
export async function controlledPrinters(tx: Tx, { definition }: Terminal): Promise<Terminal[]> {
  const { printers: listed } = definition;
  if (listed) {
    const rows = await tx.findBy(Terminal, { id: In(listed), prints: true });
    return rows.sort((a, b) => listed.indexOf(a.id) - listed.indexOf(b.id));
  }
  const printers = new Map<string, Terminal>();
  for (const code of subscribersOf(definition))
    for (const printer of await terminalsOf(tx, code, true)) printers.set(printer.id, printer);
  return [...printers.values()];
}

export const isOnline = (terminal: Terminal): boolean => terminal.connectable && !terminal.held;

/** An unknown file ID has the defaults. */
export async function fileDefinition(tx: Tx, kind: EntryKind, id: string): Promise<FileDefinition> {
  return (await tx.findOneBy(FileDefinitionRow, { kind, id }))?.definition ?? { id };
}

/** An ID stands for a report only if no data file has it. */
export async function kindOfFile(tx: Tx, id: string): Promise<EntryKind> {
  return (await tx.findOne(FileDefinitionRow, { where: { id }, order: { kind: 'ASC' } }))?.kind ?? 'data';
}

export async function registerFile(tx: Tx, kind: EntryKind, definition: FileDefinition): Promise<void> {
  await tx
    .createQueryBuilder()
    .insert()
    .into(FileDefinitionRow)
    .values({ kind, id: definition.id, definition })
    .orIgnore()
    .execute();
}

/** For an output that found nothing: a mistyped file ID must not look like a quiet day. */
export async function unknownFileNote(tx: Tx, id: string | undefined): Promise<string | undefined> {
  if (id === undefined || (await tx.existsBy(FileDefinitionRow, { id }))) return undefined;
  const known = (await tx.find(FileDefinitionRow, { select: { id: true } })).map((row) => row.id);
  return `File ${id} has never been defined or stored.${suggestion(id, known)}`;
}
