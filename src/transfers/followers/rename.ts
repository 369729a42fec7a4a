import { messageOf } from '../../platform/errors.js';
import type { Placement } from '../../queue/journal.js';
import type { Failure } from '../../queue/retry.js';
import type { Transport } from '../../transports/transport.js';
import { refusalOf } from '../publish.js';

/** `untouched`: certainly not published. A failure leaves the question open. */
export type Outcome = 'published' | 'untouched' | Failure;

/** One try at a follower's rename. Whatever needs more is left to its own run. */
export async function renameFollower(transport: Transport, { temp, path, replace }: Placement): Promise<Outcome> {
  if (transport.closed) return 'untouched';
  // FTP's rename overwrites on most servers, so look first.
  if (!replace && (await transport.stat(path, 'size').catch(() => undefined)) !== 'missing') return 'untouched';
  try {
    const refusal = await refusalOf(transport.rename(temp, path, replace));
    if (!refusal) return 'published';
    if (typeof (await transport.stat(temp, 'size')) === 'object') return 'untouched';
    const message = `The server does not show whether ${temp} was renamed or taken: ${refusal.message}`;
    return { kind: 'doubt', message };
  } catch (error) {
    // Its journal lets the next attempt find out.
    return { kind: 'interrupted', message: messageOf(error) };
  }
}
