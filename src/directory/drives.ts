import { splitRemoteName } from '../formats/jcl/remote-name.js';
import type { Tx } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';
import { type Terminal, VirtualDrive } from './directory.entity.js';
import type { VirtualDriveDefinition } from './records.schema.js';
import { typeOf } from './terminal.schema.js';

const isVirtual = (device: string): boolean => '*+-/'.includes(device);

export function scopeOf(drive: VirtualDriveDefinition): string {
  return drive.terminal === undefined ? `/${drive.type}` : `WS:${drive.terminal}`;
}

/** The folders that a device stands for on a terminal; `undefined` for a virtual drive that it does not have. */
export async function findDeviceFolders(
  tx: Tx,
  terminal: Terminal,
  device: string | undefined,
): Promise<string[] | undefined> {
  let folders: string[] = [];
  if (device !== undefined && isVirtual(device)) {
    const row =
      (await tx.findOneBy(VirtualDrive, { scope: `WS:${terminal.id}`, drive: device })) ??
      (await tx.findOneBy(VirtualDrive, { scope: `/${typeOf(terminal.definition)}`, drive: device }));
    if (!row) return undefined;
    device = row.definition.device;
    folders = splitRemoteName(row.definition.folder ?? '');
  }
  const style = terminal.definition.driveStyle ?? 'none';
  return device === undefined || style === 'none' ? folders : [style === 'colon' ? `${device}:` : device, ...folders];
}

export async function deviceFolders(tx: Tx, terminal: Terminal, device: string | undefined): Promise<string[]> {
  const folders = await findDeviceFolders(tx, terminal, device);
  if (folders) return folders;
  throw new UsageError(
    `Virtual drive ${device} is defined neither for terminal ${terminal.id} nor for type ${typeOf(terminal.definition)}. Add it to virtualDrives in the site file.`,
  );
}
