import { User } from '../auth/auth.entity.js';
import { CatalogRow, FileDefinitionRow, Subscriber, Terminal, VirtualDrive } from '../directory/directory.entity.js';
import { SiteRecord } from '../directory/site-record.entity.js';
import { withHostKey } from '../directory/terminals.service.js';
import type { EntryKind } from '../formats/fields.schema.js';
import type { Tx } from '../platform/database/database.js';
import { KEYS } from './check-site.js';
import { SECTIONS, type Site } from './site.schema.js';

export interface StoredRecord {
  key: string;
  /** As it is exported. */
  record: object;
  /** Its secrets, sealed or hashed. */
  sealed: string | null;
  row: object;
}
type Found = Omit<StoredRecord, 'key'>;

const open = (row: { definition: object }): Found => ({ record: row.definition, sealed: null, row });

const definitions = (kind: EntryKind) => async (tx: Tx) =>
  (await tx.find(FileDefinitionRow, { where: { kind }, order: { id: 'ASC' } })).map(open);

/** The sections that have a table of their own. */
const READERS: Record<keyof Site, (tx: Tx) => Promise<Found[]>> = {
  subscribers: async (tx) =>
    (await tx.find(Subscriber, { order: { code: 'ASC' } })).map((row) => ({
      record: { code: row.code, name: row.name ?? undefined, kind: row.kind, rights: row.rights ?? undefined },
      sealed: null,
      row,
    })),
  terminals: async (tx) =>
    (await tx.find(Terminal, { order: { position: 'ASC' } })).map((row) => ({
      record: withHostKey(row),
      sealed: row.credentials,
      row,
    })),
  files: definitions('data'),
  reports: definitions('report'),
  catalog: async (tx) =>
    (await tx.find(CatalogRow, { order: { direction: 'ASC', fileId: 'ASC', party: 'ASC', selector: 'ASC' } })).map(
      open,
    ),
  virtualDrives: async (tx) => (await tx.find(VirtualDrive, { order: { scope: 'ASC', drive: 'ASC' } })).map(open),
  users: async (tx) =>
    (await tx.find(User, { order: { name: 'ASC' } })).map((row) => ({ ...open(row), sealed: row.passwordHash })),
};

export const SECTION_NAMES = [...Object.keys(READERS), ...SECTIONS.map(({ name }) => name)];

export function keyOf(section: string, record: object): string {
  return (SECTIONS.find(({ name }) => name === section)?.keyOf ?? KEYS[section as keyof Site])(record);
}

export async function storedRecords(tx: Tx, section: string): Promise<StoredRecord[]> {
  const found =
    section in READERS
      ? await READERS[section as keyof Site](tx)
      : (await tx.find(SiteRecord, { where: { section }, order: { key: 'ASC' } })).map((row) => ({
          ...open(row),
          sealed: row.sealed,
        }));
  return found.map((stored) => ({ key: keyOf(section, stored.record), ...stored }));
}

export async function deleteRecord(tx: Tx, { row }: StoredRecord): Promise<void> {
  await tx.delete(row.constructor, tx.getRepository(row.constructor).metadata.getEntityIdMap(row)!);
}
