import { digestOf } from '../entries/payload-store.service.js';
import { DataError } from '../platform/errors.js';
import { readChunks } from '../platform/files.js';
import { type RemoteStat, type Transport, TransportError } from '../transports/transport.js';
import { CollectedSource } from './collected-source.entity.js';
import { section } from './content.js';
import { isSame, type ReadyFile } from './ready-files.js';
import type { Run } from './run.js';

/** Whether the file now at a source's path is that source or another. One that was touched or has grown is neither. */
async function isStill(source: CollectedSource, now: RemoteStat, read: () => AsyncIterable<Buffer>): Promise<boolean> {
  const untouched = isSame({ size: source.size, modified: source.modified ?? undefined }, now);
  if (now.size < source.size || (source.size === 0 && !untouched)) return false;
  if ((await digestOf(section(read(), 0, source.size, true))).sha256 !== source.sha256) return false;
  if (untouched) return true;
  throw new DataError(
    `${source.path} has changed since it was collected, but still starts with the ${source.size} bytes of entry ${source.entryId}. Remove them at the terminal, or collect it without INIT to have them again.`,
  );
}

/** A source that an earlier INIT failed to delete must not become a second entry. `local` is our copy of `ready`. */
export async function findUndeleted(run: Run, ready: ReadyFile, local: string): Promise<CollectedSource | undefined> {
  const where = { terminal: run.terminal.id, path: ready.path, removalOwed: true };
  const owed = await run.commit((tx) => tx.findOneBy(CollectedSource, where));
  if (!owed) return undefined;
  try {
    return (await isStill(owed, ready, () => readChunks(local))) ? owed : undefined;
  } catch (error) {
    if (error instanceof DataError && !run.params.deleteSource) return undefined;
    throw error;
  }
}

/** In another folder of an agent, a source that is still to be deleted would seem to be gone, and could come again. */
export async function checkSourceFolder(
  run: Run,
  transport: Transport,
  name: string,
  owed: CollectedSource | undefined,
): Promise<void> {
  const sourceFolder = await transport.identify?.(owed?.path ?? name);
  if (sourceFolder === run.journal.sourceFolder) return;
  if (!owed) return run.record({ sourceFolder });
  throw new TransportError(
    'refused',
    `${owed.path} was collected as entry ${owed.entryId}, but not deleted: the agent or its folder has changed since. Delete it by hand.`,
  );
}

/** Deletes only the file that was collected. After a break it is read again, since a new one may have its name. */
export async function removeSource(
  run: Run,
  transport: Transport,
  source: CollectedSource,
  reread: boolean,
): Promise<void> {
  const { path, size, modified } = source;
  try {
    const found = await transport.stat(path);
    if (found === 'unknown') throw new TransportError('refused', 'The server no longer reports on it.');
    const justRead = !reread && isSame({ size, modified: modified ?? undefined }, found);
    if (found !== 'missing' && (justRead || (await isStill(source, found, () => transport.read(path))))) {
      // The done-file goes first: left alone it would vouch for the next, unfinished file.
      if (run.params.doneSuffix !== undefined) await transport.remove(path + run.params.doneSuffix);
      await transport.remove(path);
    }
  } catch (error) {
    if (error instanceof TransportError)
      error.message = `${path} was collected as entry ${source.entryId}, but not deleted. ${error.message}`;
    throw error;
  }
  await run.record({ removing: false }, (tx) => tx.update(CollectedSource, { id: source.id }, { removalOwed: false }));
}
