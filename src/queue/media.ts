import type { Terminal } from '../directory/directory.entity.js';
import { findDeviceFolders } from '../directory/drives.js';
import type { TransferParams } from '../directory/transfer-params.schema.js';
import type { Tx } from '../platform/database/database.js';
import { terminalQueue, type TransferRequest } from './request.entity.js';

/** The drive that DV stands for, if the terminal lists it as removable. */
export async function removableDrive(tx: Tx, terminal: Terminal, params: TransferParams): Promise<string | undefined> {
  const drives = terminal.definition.connection?.removableDrives;
  if (!drives) return undefined;
  // This style keeps the letter, which the terminal's own may drop.
  const lettered = { ...terminal, definition: { ...terminal.definition, driveStyle: 'colon' as const } };
  const [first] = (await findDeviceFolders(tx, lettered, params.device)) ?? [];
  return drives.find((drive) => `${drive}:` === first);
}

/** The fields of a request that waits for a person at its terminal, which runs nothing else meanwhile. */
export function awaiting(
  id: number,
  terminal: string,
  awaits: 'medium' | 'volume',
  what: string,
): Partial<TransferRequest> {
  const error = `${what} Then run zashiki request confirm ${id}.`;
  return { state: 'waiting', awaits, terminal, queue: terminalQueue(terminal), error };
}
