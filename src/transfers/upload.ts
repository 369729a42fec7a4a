import { TransportError } from '../transports/transport.js';
import type { Placing } from './placing.js';
import { isRefusal } from './run.js';

const WORTH_RESUMING = 2 ** 20;
const COMPARED_TAIL = 2 ** 16;

export const vanished = (temp: string): string =>
  `The temporary file ${temp} vanished after the upload. Make the terminal's programs leave such names alone, or set tempFolder.`;

/** Fills the temporary file, checks its size, and records the intent to publish it. */
export async function upload(placing: Placing, mayResume: boolean): Promise<void> {
  const { transport, content } = placing;
  const { temp } = placing.state;
  if (!(mayResume && (await resume(placing)))) await placing.create(temp);

  const measure = content.measure!;
  const stored = await transport.stat(temp, 'size');
  if (stored === 'unknown') {
    const notes = [...measure.notes, 'The server does not report sizes, so the size of the upload was not checked.'];
    return placing.record({ phase: 'publishing', content: { ...measure, notes }, seen: false });
  }
  if (stored !== 'missing' && stored.size === measure.bytes)
    return placing.record({ phase: 'publishing', content: measure, seen: true });

  await placing.record({ signature: 'spoilt' });
  throw new TransportError(
    'refused',
    stored === 'missing'
      ? vanished(temp)
      : `The server confirmed ${temp}, but holds ${stored.size} of its ${measure.bytes} bytes. Check the server's disk and quota.`,
  );
}

/** Goes on from our own partial copy. `false` means start again. */
async function resume({ transport, content, state: { temp } }: Placing): Promise<boolean> {
  const partial = await transport.stat(temp);
  const offset = typeof partial === 'string' ? 0 : partial.size - transport.unsafeTail;
  if (offset < WORTH_RESUMING || !(await content.isAt(transport, temp, 0, offset - COMPARED_TAIL, offset)))
    return false;
  try {
    await transport.write(temp, content.from(offset), { kind: 'resume', offset });
    return true;
  } catch (error) {
    if (isRefusal(error) && error.untouched) return false;
    throw error;
  }
}
