import { type BigIntStats, constants } from 'node:fs';
import { copyFile, lstat, mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { codeOf } from '../platform/errors.js';
import { syncFolder, temporaryNameBeside } from '../platform/files.js';

/** The folder, inside a watched one, that holds the files being uploaded. */
export const OUTBOX = '.zashiki-outbox';

/** Does not follow a symbolic link. `undefined` only when there is certainly nothing. */
export async function lookAt(path: string): Promise<BigIntStats | undefined> {
  try {
    return await lstat(path, { bigint: true });
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

export async function makeFolderDurably(path: string): Promise<void> {
  if (await lookAt(path)) return;
  if (dirname(path) !== path) await makeFolderDurably(dirname(path));
  await mkdir(path, { recursive: true });
  await syncFolder(dirname(path));
}

export async function renameDurably(from: string, to: string): Promise<void> {
  await rename(from, to);
  for (const folder of new Set([dirname(to), dirname(from)])) await syncFolder(folder);
}

/** Also to another drive. The original goes last. */
export async function moveDurably(from: string, to: string): Promise<void> {
  try {
    return await renameDurably(from, to);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
  }
  const copy = temporaryNameBeside(to);
  try {
    await copyFile(from, copy, constants.COPYFILE_EXCL);
    // Windows syncs only a file that is open for writing.
    const file = await open(copy, process.platform === 'win32' ? 'r+' : 'r');
    await file.sync().finally(() => file.close());
    await renameDurably(copy, to);
  } finally {
    await rm(copy, { force: true });
  }
  await rm(from);
}
