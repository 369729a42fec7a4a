import { setTimeout } from 'node:timers/promises';
import { TransportError } from '../transports/transport.js';
import { folderOf, type Placing } from './placing.js';
import { refusalOf } from './publish.js';
import { DoubtError, isRefusal } from './run.js';

/**
 * Moves the terminal's file to our temporary name, so that no consumer sees or takes it during the append.
 * If a consumer has taken the file first, the placement is withdrawn and starts anew.
 */
export async function borrow(placing: Placing, recovering: boolean): Promise<void> {
  const { transport } = placing;
  const { temp, path } = placing.state;
  let refusal: TransportError | undefined;
  if (!recovering || (await transport.stat(temp)) === 'missing') {
    if (folderOf(temp) !== folderOf(path)) await transport.makeFolder(folderOf(temp));
    refusal = await refusalOf(transport.rename(path, temp, false));
  }
  const taken = await transport.stat(temp);
  if (typeof taken === 'object') return placing.record({ phase: 'appending', before: taken.size, seen: true });
  if (taken === 'unknown' || !refusal)
    throw new DoubtError(`The server does not show whether ${path} was moved to ${temp}.`);
  await placing.run.record({ [placing.slot]: undefined });
  if ((await transport.stat(path)) !== 'missing') throw refusal;
}

/** Appends what is not there yet. The size before the append is on record. */
export async function append(placing: Placing, recovering: boolean): Promise<void> {
  const { transport, content } = placing;
  const { borrowed, temp, path: finalPath, before = 0 } = placing.state;
  const path = borrowed ? temp : finalPath;
  const total = placing.state.content!.bytes;

  const there = recovering ? await countOurs(placing, path, await sizeAtRest(placing, path)) : 0;
  if (there === total && recovering) return;
  try {
    await transport.write(path, content.from(there), { kind: 'append' });
  } catch (error) {
    if (isRefusal(error) && error.untouched && there === 0) {
      if (borrowed) await placing.record({ phase: 'returning' });
      await withdraw(placing);
    }
    throw error;
  }
  const size = await sizeOf(placing, path);
  if (size === before + total) return;
  const stored = await countOurs(placing, path, size);
  // Either the server dropped it all, or a consumer emptied the file at once.
  if (stored <= there) throw new DoubtError(`The server confirmed the append to ${path}, but the file has not grown.`);
  if (stored < total) {
    throw new TransportError(
      'refused',
      `The server confirmed the append to ${path}, but holds ${stored} of its ${total} bytes. Check its disk and quota.`,
    );
  }
  throw new DoubtError(
    `${path} has ${size - before - total} bytes more than it should: something else appended to it at the same time.`,
  );
}

/** Nothing was appended: gives a borrowed file its name back, and forgets the placement. */
export async function withdraw({ transport, run, slot, state: { borrowed, temp, path } }: Placing): Promise<void> {
  if (borrowed && (await transport.stat(temp)) !== 'missing') {
    if ((await transport.stat(path)) !== 'missing')
      throw new DoubtError(`A new ${path} appeared while the old one was moved aside.`);
    await transport.rename(temp, path, false);
  }
  await run.record({ [slot]: undefined });
}

/** How many of our bytes follow the recorded size. Anything else there makes the append undecidable. */
async function countOurs({ transport, content, state }: Placing, path: string, size: number): Promise<number> {
  const { before = 0 } = state;
  const total = state.content!.bytes;
  if (size < before) throw new DoubtError(`${path} has shrunk from ${before} to ${size} bytes during the append.`);
  const ours = Math.min(size - before, total);
  const matches = ours === 0 || (await content.isAt(transport, path, before, 0, ours));
  if (matches === undefined)
    throw new DoubtError(`${path} cannot be read back, so what follows its byte ${before} may not be this delivery.`);
  if (!matches) {
    throw new DoubtError(
      `What follows byte ${before} of ${path} is not this delivery: something else has written to the file.`,
    );
  }
  return ours;
}

/** The server may still be writing what the broken connection had sent. */
async function sizeAtRest(placing: Placing, path: string): Promise<number> {
  for (let size = await sizeOf(placing, path); ;) {
    await setTimeout(placing.run.stableMs, undefined, { signal: placing.run.signal });
    const later = await sizeOf(placing, path);
    if (later === size || later > (placing.state.before ?? 0) + placing.state.content!.bytes) return later;
    size = later;
  }
}

async function sizeOf({ transport }: Placing, path: string): Promise<number> {
  const found = await transport.stat(path);
  if (typeof found === 'object') return found.size;
  throw new DoubtError(
    found === 'missing'
      ? `${path} was taken away during the append.`
      : `The server no longer reports the size of ${path}.`,
  );
}
