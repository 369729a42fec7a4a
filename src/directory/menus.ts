import type { Tx } from '../platform/database/database.js';
import { type Menu, menus } from './menu.schema.js';
import type { SiteRecords } from './site-records.service.js';
import type { TerminalDefinition } from './terminal.schema.js';

/** The terminal's own menu, else its home subscriber's, else the one for everybody. */
export async function findMenu(
  tx: Tx,
  records: SiteRecords,
  { id, subscriber }: TerminalDefinition,
): Promise<Menu | undefined> {
  for (const whose of [{ terminal: id }, { subscriber }, {}]) {
    const menu = await records.find(tx, menus, menus.keyOf({ ...whose, items: [] }));
    if (menu) return menu;
  }
  return undefined;
}
