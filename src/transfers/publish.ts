import { sentence } from '../platform/errors.js';
import { TransportError } from '../transports/transport.js';
import { folderOf, type Placing } from './placing.js';
import { DoubtError, isRefusal } from './run.js';

const asideOf = (temp: string): string => `${temp}.old`;

/**
 * Renames the temporary file to its final name, once. With the intent recorded, the temporary file is the evidence:
 * while it is there the rename has not happened, and when it is gone it has.
 */
export async function publish(placing: Placing, recovering: boolean): Promise<void> {
  const { transport } = placing;
  const { temp, path, seen, content, before = 0 } = placing.state;
  const found = recovering ? await transport.stat(temp) : undefined;
  if (typeof found === 'object' && found.size !== before + content!.bytes) {
    throw new DoubtError(`The temporary file ${temp} has changed since it was checked.`);
  }
  if (found !== 'missing' || !seen) {
    if (folderOf(temp) !== folderOf(path)) await transport.makeFolder(folderOf(path));
    const refusal = await refusalOf(rename(placing));
    if (refusal) await afterRefusal(placing, refusal, recovering);
  }
  if (placing.state.displaced) await refusalOf(transport.remove(asideOf(temp)));
}

async function rename({ transport, state: { temp, path, replace } }: Placing): Promise<void> {
  // FTP's rename overwrites on most servers, so look first.
  if (!replace && typeof (await transport.stat(path)) === 'object') {
    throw new TransportError(
      'refused',
      `${path} appeared at the terminal during the transfer, and must not be replaced.`,
    );
  }
  await transport.rename(temp, path, replace);
}

async function afterRefusal(placing: Placing, refusal: TransportError, recovering: boolean): Promise<void> {
  const { temp, path, seen, replace, borrowed } = placing.state;
  const left = await placing.transport.stat(temp);
  // The server has just now carried out the rename of the connection that broke.
  if (left === 'missing' && recovering && seen) return;
  if (left === 'missing' || (left === 'unknown' && recovering)) {
    throw new DoubtError(`The server does not show whether ${temp} was renamed or taken: ${refusal.message}`);
  }
  // A folder in the way makes this look fail too.
  const found = await placing.transport.stat(path).catch((error: unknown) => {
    if (isRefusal(error)) refusal = error;
    else throw error;
  });
  const exists = typeof found === 'object';
  if (replace && exists && (await displace(placing))) return;
  // Certainly not published. That is recorded before anything may delete the temporary file.
  if (!borrowed) await placing.record({ phase: 'uploading' });
  const hint =
    !found || (exists && !replace) ? '' : ' If this server never allows a rename, set publish: direct on the terminal.';
  throw new TransportError('refused', sentence(refusal.message) + hint);
}

/** For servers that will not rename onto a file. It is moved, not deleted, so that a second refusal destroys nothing. */
async function displace(placing: Placing): Promise<boolean> {
  const { transport } = placing;
  const { temp, path, displaced } = placing.state;
  if (displaced) await refusalOf(transport.remove(asideOf(temp)));
  else await placing.record({ displaced: true });
  if (await refusalOf(transport.rename(path, asideOf(temp), false))) return false;
  if (!(await refusalOf(transport.rename(temp, path, false)))) return true;
  await transport.rename(asideOf(temp), path, false);
  return false;
}

export async function refusalOf(operation: Promise<void>): Promise<TransportError | undefined> {
  try {
    await operation;
    return undefined;
  } catch (error) {
    if (isRefusal(error)) return error;
    throw error;
  }
}
