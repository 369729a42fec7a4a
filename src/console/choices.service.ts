import { Injectable } from '@nestjs/common';
import { FileDefinitionRow, Subscriber, Terminal } from '../directory/directory.entity.js';
import { controlledPrinters } from '../directory/lookup.js';
import { Seat } from '../directory/seat.js';
import { subscribersOf } from '../directory/terminal.schema.js';
import { sharesOf } from '../entries/visibility.js';
import { Database, type Tx } from '../platform/database/database.js';
import type { Principal } from '../platform/principal.js';
import type { Choices } from './search.schema.js';

async function reachOf(tx: Tx, principal: Principal): Promise<[FileDefinitionRow[], Subscriber[], Terminal[]]> {
  const files = await tx.find(FileDefinitionRow, { order: { id: 'ASC', kind: 'ASC' } });
  if (!principal.terminal)
    return [
      files,
      await tx.find(Subscriber, { order: { code: 'ASC' } }),
      await tx.find(Terminal, { order: { position: 'ASC' } }),
    ];
  const { subscribers, terminal } = await Seat.of(tx, principal);
  const usable = new Set(
    (await sharesOf(tx, principal)).flatMap(({ kind, fileIds }) => fileIds.map((id) => `${kind} ${id}`)),
  );
  return [
    files.filter(({ kind, id }) => usable.has(`${kind} ${id}`)),
    subscribers,
    await controlledPrinters(tx, terminal),
  ];
}

/** The names that filters and forms offer. A terminal user gets its own files, subscribers and printers. */
@Injectable()
export class ChoicesService {
  constructor(private readonly database: Database) {}

  async read(principal: Principal): Promise<Choices> {
    const [files, subscribers, terminals] = await this.database.transaction((tx) => reachOf(tx, principal));
    const codes = new Set(subscribers.map(({ code }) => code));
    return {
      files: files.map(({ id, kind, definition }) => ({ id, kind, name: definition.name ?? null })),
      subscribers: subscribers.map(({ code, name, kind }) => ({ id: code, name, kind })),
      terminals: terminals.map(({ id, prints, definition }) => ({
        id,
        name: definition.name ?? null,
        subscribers: subscribersOf(definition).filter((code) => codes.has(code)),
        printer: prints,
      })),
    };
  }
}
