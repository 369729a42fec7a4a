import { createHash } from 'node:crypto';
import type { CommandResult } from '../batch/command.schema.js';
import type { HostAddress } from '../client/host-address.js';
import { HostClient } from '../client/host-client.js';
import { openInput } from '../client/local-input.js';
import { storeOnce } from '../client/store.js';
import { DataError, oneLine, ZashikiError } from '../platform/errors.js';
import type { Watch } from './agent-file.schema.js';
import type { Parcel } from './parcel.js';

/** A day less than the host remembers a command. */
const REMEMBERED_MS = 29 * 86_400_000;

/** Stores a parcel at the host, unless an earlier try has. */
export async function uploadOnce(host: HostAddress, watch: Watch, parcel: Parcel): Promise<CommandResult> {
  const client = new HostClient(host);
  // Asked before the first try too: while the host is away or refuses the token, a file stays certainly unsent.
  const stored = await client.callOnce<CommandResult>('GET', `commands/${parcel.id}`).catch((error: unknown) => {
    if (!(error instanceof ZashikiError && error.fault === 'not-found')) throw error;
  });
  if (stored) return stored;

  const by = createHash('sha256').update(`initiator ${host.token}`).digest('hex').slice(0, 16);
  const first = await parcel.firstTry();
  if (!first) await parcel.recordFirstTry({ at: Date.now(), by });
  else if (first.by !== by || Date.now() - first.at > REMEMBERED_MS) {
    throw new DataError(
      `An upload of ${new Date(first.at).toISOString()} got no answer, and the host can no longer tell whether it was stored (another token, or too long ago). Look for it with zashiki entries before you put it back.`,
    );
  }

  const { fileId, destination, origin, comment } = watch;
  const command = { fileId, destination, origin, comment, inputName: oneLine(parcel.name).slice(-200) };
  return storeOnce(client, command, await openInput('The file', parcel.path), parcel.id);
}
