import { rename, rm, stat } from 'node:fs/promises';
import type { Digest } from '../entries/payload-store.service.js';
import type { Spool } from '../entries/spool.service.js';
import { type Transport, TransportError } from '../transports/transport.js';
import { isSame, type ReadyFile } from './ready-files.js';
import { isRefusal, type Run } from './run.js';

const CHECKPOINT_BYTES = 32 * 2 ** 20;
const WORTH_RESUMING = 2 ** 20;

export interface Copy {
  path: string;
  bytes: number;
  /** Not known of a copy that was resumed. */
  digest?: Digest;
}

/** Copies a remote file to the request's partial file, going on from an earlier copy of the same size and time. */
export async function download(run: Run, transport: Transport, spool: Spool, file: ReadyFile): Promise<Copy> {
  const name = spool.partialName(run.request.id);
  const local = spool.partialPath(name);
  const { partial } = run.journal;
  const earlier = spool.partialPath(partial?.name ?? String(run.request.id));
  const localSize = (await stat(earlier).catch(() => undefined))?.size ?? 0;
  const offset = partial?.path === file.path && isSame(partial, file) && localSize >= partial.bytes ? partial.bytes : 0;
  if (offset > 0 && earlier !== local) {
    await rename(earlier, local);
    await run.record({ partial: { ...partial!, name } });
  } else if (partial && offset === 0) await run.record({ partial: undefined });

  const copied = await copy(run, transport, spool, file, offset).catch(async (error: unknown) => {
    // Not every FTP server can start in the middle.
    if (offset === 0 || !isRefusal(error)) throw error;
    await run.record({ partial: undefined });
    return copy(run, transport, spool, file, 0);
  });
  if (run.journal.partial) await run.record({ partial: undefined });
  if (copied.bytes !== file.size || !isSame(file, await transport.stat(file.path))) {
    throw new TransportError(
      'refused',
      `${file.path} changed while it was being read. Collect it when it is complete, or use OPT=(DONE=suffix).`,
    );
  }
  return copied;
}

async function copy(run: Run, transport: Transport, spool: Spool, file: ReadyFile, offset: number): Promise<Copy> {
  const name = spool.partialName(run.request.id);
  const path = spool.partialPath(name);
  const writer = await spool.open(path, offset);
  let recorded = offset;
  // Only what was synced is trusted after a power cut.
  const checkpoint = async (bytes: number): Promise<void> => {
    recorded = bytes;
    if (file.modified !== undefined)
      await run.record({ partial: { name, path: file.path, size: file.size, modified: file.modified, bytes } });
  };
  try {
    for await (const chunk of transport.read(file.path, offset)) {
      await writer.write(chunk);
      run.activity.moved(writer.bytes);
      if (writer.synced - recorded >= CHECKPOINT_BYTES) await checkpoint(writer.synced);
    }
    await writer.flush();
    return { path, bytes: writer.bytes, digest: writer.digest() };
  } catch (error) {
    // Whatever else went wrong is on our side, most likely a full disk, and the space is better given back.
    if (!(error instanceof TransportError)) await rm(path, { force: true });
    else if (writer.bytes - recorded >= WORTH_RESUMING) {
      await writer.sync();
      await checkpoint(writer.bytes);
    }
    throw error;
  } finally {
    await writer.close();
  }
}
