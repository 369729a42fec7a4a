import { createHash } from 'node:crypto';
import type { DeliveryParams } from '../directory/transfer-params.schema.js';
import type { Placement } from '../queue/journal.js';
import { type RemoteStat, TransportError } from '../transports/transport.js';
import { append, borrow, withdraw } from './append.js';
import type { Content } from './content.js';
import { temporaryPath, uniquePath } from './names.js';
import { folderOf, type Placing } from './placing.js';
import { publish, refusalOf } from './publish.js';
import { DoubtError } from './run.js';
import { checkSamePlace } from './same-place.js';
import { upload } from './upload.js';
import { writeDirect } from './write-direct.js';

export interface Target {
  /** May hold a run of `?`. */
  path: string;
  writeMode: NonNullable<DeliveryParams['writeMode']>;
}

export const signatureOf = (content: Content, target: Target): string =>
  createHash('sha256')
    .update(JSON.stringify([content.signature, target]))
    .digest('hex');

/** Puts content into one remote file exactly once, going on from wherever the journal says an earlier attempt got. */
export async function place(placing: Placing, target: Target, now: number): Promise<void> {
  const { run, slot } = placing;
  const signature = signatureOf(placing.content, target);
  const earlier = run.journal[slot];
  let recovering = earlier !== undefined;
  if (earlier && earlier.phase !== 'uploading' && earlier.phase !== 'placed') await checkSamePlace(placing);
  if (earlier && earlier.phase === 'uploading') {
    // Nothing is at stake yet, so the partial copy is kept only if it is still what a new start would write.
    recovering =
      earlier.signature === signature &&
      earlier.folder === (await placing.transport.identify?.(earlier.temp)) &&
      !(await appendsNow(placing, earlier.path, target));
    if (!recovering) {
      await run.recordLeftover({ [slot]: undefined }, earlier.temp);
      await refusalOf(placing.transport.remove(earlier.temp));
    }
  } else if (
    earlier &&
    ['borrowing', 'appending', 'writing'].includes(earlier.phase) &&
    earlier.signature !== signature
  ) {
    throw new DoubtError("The terminal's settings changed while the file was partly written.");
  }

  for (;;) {
    while (!run.journal[slot]) await begin(placing, target, signature, now);
    const { phase, borrowed } = placing.state;
    switch (phase) {
      case 'uploading':
        await upload(placing, recovering);
        break;
      case 'borrowing':
        await borrow(placing, recovering);
        break;
      case 'appending':
        await append(placing, recovering);
        if (!borrowed) return;
        await placing.record({ phase: 'publishing' });
        break;
      case 'returning':
        await withdraw(placing);
        break;
      case 'publishing':
        run.activity.enter('finishing');
        return publish(placing, recovering);
      case 'writing':
        return writeDirect(placing, recovering);
      case 'placed':
        return;
    }
    recovering = false;
  }
}

async function begin(placing: Placing, target: Target, signature: string, now: number): Promise<void> {
  const { run, content } = placing;
  const unique = target.path.includes('?');
  let path = target.path;
  do {
    if (unique) path = await run.commit((tx) => uniquePath(tx, target.path, now));
  } while (unique && typeof (await placing.transport.stat(path)) === 'object');

  const existing = await appendsNow(placing, path, target);
  const direct = run.connection.publish === 'direct';
  const borrowed = existing !== undefined && !direct && run.connection.append === 'aside';
  const phase = borrowed ? 'borrowing' : existing ? 'appending' : direct ? 'writing' : 'uploading';
  const state: Placement = {
    phase,
    path,
    temp: temporaryPath(run.connection, folderOf(path), String(run.request.id)),
    signature,
    replace: !unique && (target.writeMode === 'replace' || target.writeMode === 'create-or-replace'),
    content: phase === 'uploading' ? undefined : await content.measured(),
    borrowed,
  };
  if (existing && existing.size > 0 && content.startsBankFile) {
    throw new TransportError(
      'refused',
      `${path} already exists, and a bank file is never appended: a bank stops reading at the first end record. Take that file away, or put ? in DSNM.`,
    );
  }
  state.folder = await placing.transport.identify?.(state.temp);
  if (phase === 'appending') {
    // The dry run may have taken a while, so the size is taken again.
    state.before = (await appendsNow(placing, path, target))?.size;
    if (state.before === undefined) return;
  }
  await run.record({ [placing.slot]: state });
}

/** Checks the write mode against what is at the terminal. Returns the file to append to, if that is what it comes to. */
async function appendsNow(
  { transport }: Placing,
  path: string,
  { writeMode, path: pattern }: Target,
): Promise<RemoteStat | undefined> {
  if (writeMode === 'create-or-replace') return undefined;
  const found = await transport.stat(path);
  const refuse = (why: string): never => {
    throw new TransportError('refused', why);
  };
  if (found === 'unknown') {
    return pattern.includes('?') && writeMode !== 'append' && writeMode !== 'replace'
      ? undefined
      : refuse(`The server does not tell whether ${path} exists. Use OPMD=C, or allow SIZE or listings on the server.`);
  }
  if (found === 'missing') {
    if (writeMode === 'replace') refuse(`${path} does not exist, and OPMD=O only replaces. Use OPMD=C to create it.`);
    if (writeMode === 'append') refuse(`${path} does not exist, and OPMD=A only appends. Use OPMD=E to create it.`);
    return undefined;
  }
  if (writeMode === 'create') refuse(`${path} already exists, and OPMD=N only creates. Remove it, or use OPMD=C.`);
  return writeMode === 'replace' ? undefined : found;
}
