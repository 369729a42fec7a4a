import { In } from 'typeorm';
import { FileDefinitionRow, Subscriber } from '../directory/directory.entity.js';
import type { EntryKind } from '../formats/fields.schema.js';
import type { Tx } from '../platform/database/database.js';

export interface Names {
  file(id: string, kind?: EntryKind): string | null;
  subscriber(code: string | null): string | null;
}

/** The names of the files and subscribers that some entries or requests mention. */
export async function namesIn(
  tx: Tx,
  rows: { fileId: string; destination: string; origin: string | null }[],
): Promise<Names> {
  const files = await tx.find(FileDefinitionRow, {
    where: { id: In([...new Set(rows.map((row) => row.fileId))]) },
    order: { kind: 'ASC' },
  });
  const codes = new Set(rows.flatMap((row) => [row.destination, row.origin ?? row.destination]));
  const subscribers = new Map(
    (await tx.findBy(Subscriber, { code: In([...codes]) })).map((row) => [row.code, row.name]),
  );
  return {
    file: (id, kind) => files.find((row) => row.id === id && row.kind === (kind ?? row.kind))?.definition.name ?? null,
    subscriber: (code) => subscribers.get(code ?? '') ?? null,
  };
}
