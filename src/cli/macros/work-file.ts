import { link, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { FileSpec } from '../../formats/jcl/file-spec.js';
import { codeOf, messageOf, UsageError } from '../../platform/errors.js';
import { readIfPresent, syncFolder, temporaryNameBeside, writeDurably } from '../../platform/files.js';

/** A REQWRK file only names its step. The host knows what the step has stored and issued. */
export interface WorkFile {
  format: 'zashiki-reqwrk-1';
  step: string;
  /** An fset or recv has run in the step, so that outreq takes just its entries. */
  makesEntries: boolean;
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
export async function openStep(spec: FileSpec | undefined, makesEntries: boolean): Promise<WorkFile | undefined> {
  if (!spec) return undefined;
  const write = (path: string, file: WorkFile): Promise<void> => writeDurably(path, `${JSON.stringify(file)}\n`, 0o666);
  try {
    let file = await readWorkFile(spec);
    if (!file) {
      // A link fails where the name exists, so commands that start together end up in one step.
      const draft = temporaryNameBeside(spec.path);
      const fresh: WorkFile = { format: 'zashiki-reqwrk-1', step: crypto.randomUUID(), makesEntries };
      await write(draft, fresh);
      await link(draft, spec.path).catch(() => undefined);
      await rm(draft);
      await syncFolder(dirname(spec.path));
      file = await readWorkFile(spec);
      // The file was there but empty, or its file system has no links.
      if (!file) await write(spec.path, (file = fresh));
    }
    if (makesEntries && !file.makesEntries) await write(spec.path, (file = { ...file, makesEntries }));
    return file;
  } catch (error) {
    throw codeOf(error) ? new UsageError(`REQWRK ${spec.path} cannot be written: ${messageOf(error)}.`) : error;
  }
}
