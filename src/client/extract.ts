import type { ExtractionView } from '../entries/extraction.schema.js';
import { DataError, type Fault, ZashikiError } from '../platform/errors.js';
import { type HostClient, LinkError } from './host-client.js';
import type { LocalOutput } from './local-output.js';

export interface Extracting {
  command: object;
  commandId: string;
  output: LocalOutput;
  /** With no entry, leave the output as it is instead of making it empty. */
  keepIfEmpty?: boolean;
  onBlocked?: (holder: string) => void;
  onProgress?: () => void;
}

export function giveBack(client: HostClient, commandId: string): Promise<unknown> {
  return client.callOnce('DELETE', `extractions/${commandId}`).catch(() => undefined);
}

/** Takes the entries, writes them, and only then has them marked. `repeated`: this ID had done all that before. */
export async function extract(client: HostClient, job: Extracting): Promise<ExtractionView & { repeated?: boolean }> {
  const { output, commandId } = job;
  const path = `extractions/${commandId}`;
  let heartbeat: NodeJS.Timeout | undefined;
  try {
    const taken = await take(client, job);
    if (taken.state === 'done') return { ...taken, repeated: true };
    if (taken.entries.length === 0 && job.keepIfEmpty) return await client.call<ExtractionView>('DELETE', path);
    heartbeat = setInterval(
      () => void client.callOnce('POST', `${path}/renew`).catch(() => undefined),
      (taken.leaseSeconds * 1000) / 4,
    );
    await client.advising(
      'The entries stay as they were; run the command again.',
      client.persist(() => download(client, path, job)),
    );
    await output.commit();
    const advice =
      'OUTFILE is complete, but its entries may or may not be marked done. Look with zashiki entries before any rerun.';
    return await client
      .advising(advice, client.call<ExtractionView>('POST', `${path}/complete`))
      .catch((error: unknown) => {
        if (!(error instanceof ZashikiError && error.fault === 'conflict')) throw error;
        throw new ZashikiError(
          'conflict',
          'OUTFILE is complete, but the host heard nothing from this command for too long and took its entries back. Undo OUTFILE before a rerun, or use zashiki entry mark.',
        );
      });
  } catch (error) {
    if (heartbeat) await giveBack(client, commandId);
    throw error;
  } finally {
    clearInterval(heartbeat);
    await output.discard();
  }
}

async function take(client: HostClient, { command, commandId, onBlocked }: Extracting): Promise<ExtractionView> {
  for (let told: string | undefined; ;) {
    const view = await client.call<ExtractionView>('POST', 'extractions', { json: command, commandId });
    if (view.state !== 'blocked') return view;
    if (view.waitingFor !== told) onBlocked?.(view.waitingFor!);
    told = view.waitingFor;
  }
}

/** Ends only when the host confirms that all of the content was written and the entries are still ours. */
async function download(client: HostClient, path: string, { output, onProgress }: Extracting): Promise<void> {
  if (!(await output.restart())) {
    throw new ZashikiError(
      'unreachable',
      'The connection to the host broke, so the output is incomplete. The entries stay as they were; run the command again.',
    );
  }
  let broken: LinkError | undefined;
  try {
    for await (const chunk of await client.open('GET', `${path}/content`)) {
      await output.write(chunk as Buffer);
      onProgress?.();
    }
  } catch (error) {
    if (error instanceof ZashikiError && error.fault !== 'conflict') throw error;
    broken = new LinkError('The connection to the host broke.');
  }
  const { state, outcome } = await client.call<ExtractionView>('POST', `${path}/renew`);
  if (outcome?.error) throw new ZashikiError(outcome.error.fault as Fault, outcome.error.message, outcome.error.status);
  if (state !== 'open')
    throw new ZashikiError(
      'failed',
      'The host heard nothing from this command for too long, and took its entries back. Run it again.',
    );
  if (broken || outcome?.bytes !== output.bytes) throw broken ?? new LinkError('The content was cut short.');
  if (outcome.startsBankFile && output.appends) {
    throw new DataError(
      'OUTFILE already exists, and a bank file is never appended: a bank stops reading at the first end record. Write it to a file of its own.',
    );
  }
  if (outcome.isDocument && output.appends) {
    throw new DataError(
      "The file already exists, and HTML and PDF cannot be appended to it. Take that file away, give OUTFILE, or change the catalog's OPMD.",
    );
  }
}
