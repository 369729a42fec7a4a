import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import type { FileSpec } from '../../formats/jcl/file-spec.js';
import { messageOf, UsageError, ZashikiError } from '../../platform/errors.js';
import { readIfPresent, writeDurably } from '../../platform/files.js';

/** A REQWRK file only names its step. The host knows what the step has stored and issued. */
export interface WorkFile {
  format: 'zashiki-reqwrk-1';
  step: string;
  startedBy: string;
}

/** An empty file, as `mktemp` leaves one, counts as absent. */
export async function readWorkFile({ path }: FileSpec): Promise<WorkFile | undefined> {
  if (path === '-') throw new UsageError('REQWRK must be a file: it is read again by reruns and later steps.');
  const text = await readIfPresent(path).catch((error: unknown) =>
    Promise.reject(new UsageError(`REQWRK ${path} cannot be read: ${messageOf(error)}.`)),
  );
  if (!text?.trim()) return undefined;
  try {
    const work = JSON.parse(text.trim()) as WorkFile;
    if (work.format === 'zashiki-reqwrk-1') return work;
  } catch {
    // Refused below.
  }
  throw new UsageError(`REQWRK ${path} is not a work file of Zashiki, and is left alone. Name another file.`);
}

/** The file is on disk before the host hears of the step, so a job killed at any moment can be run again. */
export async function inStep<T>(
  spec: FileSpec | undefined,
  macro: string,
  work: (file?: WorkFile) => Promise<T>,
): Promise<T> {
  if (!spec) return work();
  const existing = await readWorkFile(spec);
  if (existing) return work(existing);
  const file: WorkFile = { format: 'zashiki-reqwrk-1', step: randomUUID(), startedBy: macro };
  await writeDurably(spec.path, `${JSON.stringify(file)}\n`, 0o666).catch((error: unknown) =>
    Promise.reject(new UsageError(`REQWRK ${spec.path} cannot be written: ${messageOf(error)}.`)),
  );
  return work(file).catch(async (error: unknown) => {
    if (error instanceof ZashikiError && error.fault === 'usage') await rm(spec.path, { force: true });
    throw error;
  });
}
