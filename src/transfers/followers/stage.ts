import { type Follower, MAX_FOLLOWER_BYTES } from '../../queue/followers.service.js';
import { quiet } from '../../transports/lifeline.js';
import type { Transport } from '../../transports/transport.js';
import type { Content } from '../content.js';

/** The leader's end is recorded with its followers', so they get little time and little of a slow line. */
const START_WITHIN_MS = 500;
const SILENCE_MS = 3000;
const MAX_BYTES_UNDER_WAY = 128 * 1024;
/** Conversion and padding make a file longer. */
const MAX_RENDERED_BYTES = 2 * MAX_FOLLOWER_BYTES;

export interface Staging extends Follower {
  temp: string;
  content: Content;
  /** `begun`: the temporary file may exist. `checked`: the server has shown it with the right size. */
  upload?: 'begun' | 'checked' | 'vanished';
}

/** In memory, since bad data in the middle of a write would cost the connection. */
async function render(content: Content): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of content.from(0)) {
    if ((bytes += chunk.length) > MAX_RENDERED_BYTES) throw new RangeError('too long for a follower');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function* sourceOf(bytes: Promise<Buffer>): AsyncIterable<Buffer> {
  yield await bytes;
}

/**
 * Fills and checks temporary files, in order and as many at once as the connection allows. It stops at the first
 * trouble and says no more than that there was some: the request's own run will meet it again, and report it.
 */
export async function stage(transport: Transport, files: Staging[]): Promise<{ troubled: boolean }> {
  const until = performance.now() + START_WITHIN_MS;
  const rendered: Promise<Buffer>[] = [];
  const renderedAt = (at: number): Promise<Buffer> => (rendered[at] ??= quiet(render(files[at]!.content)));
  let next = 0;
  let troubled = false;
  const silence = setTimeout(() => transport.destroy(), SILENCE_MS);
  const lane = async (): Promise<void> => {
    while (!troubled && next < files.length && performance.now() < until) {
      const at = next++;
      const file = files[at]!;
      const { length } = await renderedAt(at);
      if (next < files.length) void renderedAt(next);
      file.upload = 'begun';
      await transport.write(file.temp, sourceOf(renderedAt(at)), { kind: 'create' });
      silence.refresh();
      const stored = await transport.stat(file.temp, 'size');
      if (typeof stored === 'object' && stored.size === length) file.upload = 'checked';
      else troubled = true;
      if (stored === 'missing') file.upload = 'vanished';
    }
  };
  const largest = Math.max(1, ...files.map(({ bytes }) => bytes));
  const lanes = Math.min(transport.lanes ?? 1, Math.floor(MAX_BYTES_UNDER_WAY / largest));
  await Promise.all(Array.from({ length: lanes }, () => lane().catch(() => (troubled = true))));
  clearTimeout(silence);
  return { troubled };
}
