import type { StoreCommand } from '../../batch/command.schema.js';

/** FNV-1a. `crypto.subtle` is missing on a page that is served without HTTPS. */
function hashOf(text: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(text)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(16);
}

/** The same for one file and transfer in every tab and after a reload, so that the host knows a file that comes again. */
export function uploadIdOf(
  { name, size, lastModified }: { name: string; size: number; lastModified: number },
  { fileId, destination, origin }: StoreCommand,
): string {
  return `upload:${size}:${lastModified}:${hashOf(JSON.stringify([name, fileId, destination, origin]))}`;
}
