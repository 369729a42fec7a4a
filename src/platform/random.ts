import { closeSync, openSync, readSync } from 'node:fs';

/** Hexadecimal digits from the system's generator. Loading `node:crypto` for them would cost a batch step 4 ms. */
export function randomHex(bytes: number): string {
  const buffer = Buffer.alloc(bytes);
  try {
    const source = process.platform === 'win32' ? undefined : openSync('/dev/urandom', 'r');
    if (source !== undefined) {
      const read = readSync(source, buffer);
      closeSync(source);
      if (read === bytes) return buffer.toString('hex');
    }
  } catch {
    // A jail may have no such device.
  }
  return process.getBuiltinModule('node:crypto').randomFillSync(buffer).toString('hex');
}
