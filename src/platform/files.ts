import { createReadStream, statSync } from 'node:fs';
import { type FileHandle, open, readFile, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { codeOf } from './errors.js';
import { randomHex } from './random.js';

export const CHUNK_BYTES = 256 * 1024;

/** A known `size` picks the length of the reads: no waste on a small file, and fewer calls on a large one. */
export function readChunks(path: string, size = CHUNK_BYTES): AsyncIterable<Buffer> {
  return createReadStream(path, { highWaterMark: Math.min(Math.max(size, 4096), 4 * CHUNK_BYTES) });
}

/** A write may take fewer bytes than it was given, as when the disk fills. */
export async function writeAll(file: FileHandle, bytes: Buffer): Promise<void> {
  for (let at = 0; at < bytes.length;) at += (await file.write(bytes, at)).bytesWritten;
}

/** The same for several pieces, from `position` on if there is one. */
export async function writePieces(file: FileHandle, pieces: Buffer[], position?: number): Promise<void> {
  const { bytesWritten } = await file.writev(pieces, position);
  if (bytesWritten === pieces.reduce((sum, piece) => sum + piece.length, 0)) return;
  const rest = Buffer.concat(pieces).subarray(bytesWritten);
  await writePieces(file, [rest], position === undefined ? undefined : position + bytesWritten);
}

export async function syncFile(path: string): Promise<void> {
  const file = await open(path, 'r+');
  await file.sync().finally(() => file.close());
}

/** Makes a new or renamed file in this folder survive a power cut. */
export async function syncFolder(folder: string): Promise<void> {
  if (process.platform === 'win32') return;
  const handle = await open(folder, 'r');
  try {
    await handle.sync();
  } catch (error) {
    // Some network file systems cannot sync a folder, and commit names by themselves.
    if (codeOf(error) !== 'EINVAL' && codeOf(error) !== 'ENOTSUP') throw error;
  } finally {
    await handle.close();
  }
}

export function temporaryNameBeside(path: string): string {
  return join(dirname(path), `.${basename(path).slice(0, 60)}.${randomHex(6)}.part`);
}

/** Writes a small file whole or not at all. */
export async function writeDurably(path: string, text: string, mode: number): Promise<void> {
  const temporary = temporaryNameBeside(path);
  try {
    const file = await open(temporary, 'wx', mode);
    try {
      await file.writeFile(text);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
  await syncFolder(dirname(path));
}

export async function readIfPresent(path: string): Promise<string | undefined> {
  try {
    return await readFile(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** Reads a secret of the home, making it at the first start. */
export async function readOrCreateSecret(path: string): Promise<string> {
  const existing = (await readIfPresent(path))?.trim();
  if (existing) return existing;
  const secret = process.getBuiltinModule('node:crypto').randomBytes(32).toString('base64url');
  await writeDurably(path, `${secret}\n`, 0o600);
  return secret;
}

/** Changes when the file is written or replaced; `undefined` when there is none. */
export function stampOf(path: string): string | undefined {
  const found = statSync(path, { throwIfNoEntry: false, bigint: true });
  return found && `${found.ino}-${found.size}-${found.mtimeNs}`;
}
