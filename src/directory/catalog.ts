import { In } from 'typeorm';
import type { Tx } from '../platform/database/database.js';
import { ANY_ORIGIN, type CatalogDefinition, catalogParams } from './catalog.schema.js';
import { CatalogRow, type Terminal } from './directory.entity.js';
import { typeOf } from './terminal.schema.js';
import type { Direction, TransferParams } from './transfer-params.schema.js';

export interface CatalogKey {
  direction: Direction;
  fileId: string;
  destination: string;
  /** `null`: a delivery of all origins. */
  origin: string | null;
}

/** The subscriber at the terminal's end of a transfer. */
export function terminalSide(key: CatalogKey): string {
  return key.direction === 'deliver' ? key.destination : key.origin!;
}

/** The one row that applies. Until the terminal is known, only rows that do not depend on it can. */
export async function findCatalogRow(
  tx: Tx,
  key: CatalogKey,
  terminal?: Terminal,
): Promise<CatalogDefinition | undefined> {
  const subscriber = terminalSide(key);
  const type = terminal && typeOf(terminal.definition);
  const selectors = terminal
    ? [`WS:${terminal.id}`, `${subscriber}/${type}`, subscriber, `/${type}`, '']
    : [subscriber, ''];
  const parties = key.direction === 'deliver' ? [key.origin ?? ANY_ORIGIN, ANY_ORIGIN] : [key.destination];
  const rows = await tx.findBy(CatalogRow, {
    direction: key.direction,
    fileId: key.fileId,
    party: In(parties),
    selector: In(selectors),
  });
  const rank = (row: CatalogRow): number =>
    parties.indexOf(row.party) * selectors.length + selectors.indexOf(row.selector);
  return rows.sort((a, b) => rank(a) - rank(b))[0]?.definition;
}

export function withCatalog(given: TransferParams, row: CatalogDefinition | undefined): TransferParams {
  return { ...(row && catalogParams(row.direction, row.params ?? '')), ...given };
}
