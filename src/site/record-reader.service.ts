import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { findCatalogRow } from '../directory/catalog.js';
import { Terminal } from '../directory/directory.entity.js';
import { getSubscriber, getTerminal, subscriberCode } from '../directory/lookup.js';
import { DEFAULT_HOST_SUBSCRIBER } from '../directory/records.schema.js';
import { Database, type Tx } from '../platform/database/database.js';
import { ZashikiError } from '../platform/errors.js';
import type { CatalogMatch, CatalogTrial, RecordPage, RecordQuery, RecordView, Use } from './record.schema.js';
import { keyOf, type StoredRecord, storedRecords } from './stored-records.js';
import { usesOf } from './uses.js';

export function viewOf({ key, record, sealed, row }: StoredRecord): RecordView {
  // A host key that the host has learned is nobody's edit, and a save without it keeps it.
  const edited = row instanceof Terminal ? row.definition : record;
  const version = createHash('sha256')
    .update(JSON.stringify([edited, sealed]))
    .digest('hex')
    .slice(0, 24);
  return { key, version, record: { ...record }, hasSecrets: sealed !== null };
}

export async function getRecord(tx: Tx, section: string, key: string): Promise<StoredRecord> {
  const found = (await storedRecords(tx, section)).find((stored) => stored.key === key);
  if (found) return found;
  throw new ZashikiError('not-found', `There is no ${key} in ${section}. Somebody may have deleted it.`);
}

/** So that ﾄｳｷｮｳ finds トウキョウ, and ｏｓａｋａ finds OSAKA. */
const fold = (text: string): string => text.normalize('NFKC').toLowerCase();

const valuesOf = (value: unknown): unknown[] =>
  typeof value === 'object' && value !== null ? Object.values(value).flatMap(valuesOf) : [value];

/** Reads the site record by record. */
@Injectable()
export class RecordReader {
  constructor(private readonly database: Database) {}

  async list(section: string, { search = '', printers, offset, limit }: RecordQuery): Promise<RecordPage> {
    const words = fold(search).split(/\s+/).filter(Boolean);
    const found = (await this.database.transaction((tx) => storedRecords(tx, section))).filter(({ record }) => {
      const text = fold(valuesOf(record).join('\n'));
      return (printers === undefined || printers === 'printer' in record) && words.every((word) => text.includes(word));
    });
    return { items: found.slice(offset, offset + limit).map(viewOf), total: found.length };
  }

  async read(section: string, key: string): Promise<RecordView> {
    return viewOf(await this.database.transaction((tx) => getRecord(tx, section, key)));
  }

  uses(section: string, key: string): Promise<Use[]> {
    return this.database.transaction(async (tx) => usesOf(tx, section, await getRecord(tx, section, key)));
  }

  matchCatalog({ direction, file: fileId, ...trial }: CatalogTrial): Promise<CatalogMatch> {
    return this.database.transaction(async (tx) => {
      const terminal = await getTerminal(tx, trial.terminal);
      const { code } = await getSubscriber(tx, trial.subscriber ?? terminal.definition.subscriber);
      const party = await subscriberCode(tx, trial.party);
      const ends =
        direction === 'deliver'
          ? { destination: code, origin: party ?? null }
          : { destination: party ?? DEFAULT_HOST_SUBSCRIBER, origin: code };
      const record = await findCatalogRow(tx, { direction, fileId, ...ends }, terminal);
      return { row: record ? { key: keyOf('catalog', record), record } : null };
    });
  }
}
