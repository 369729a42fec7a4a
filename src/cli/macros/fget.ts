import type { ExtractionView } from '../../entries/extraction.schema.js';
import { fixedSize } from '../../formats/jcl/file-spec.js';
import { type Fault, UsageError, ZashikiError } from '../../platform/errors.js';
import { LinkError } from '../../client/host-client.js';
import { mebibytes } from '../console.js';
import { tidyOnInterrupt } from '../local/interrupt.js';
import { LocalOutput } from '../../client/local-output.js';
import { type Invocation, type MacroResult, need, type Parameters } from './invocation.js';
import { checkPluginParameters, readPluginChain } from './plugin-chain.js';
import { readWorkFile } from './work-file.js';

export function check({ fields, local }: Parameters): void {
  fixedSize(need(local.outputFile, 'OUTFILE'), local);
  need(fields.fileId ?? fields.entryId ?? local.workFile, 'FLID, FMCD or REQWRK');
  checkPluginParameters(local);
}

export async function run(invocation: Invocation): Promise<MacroResult> {
  const { fields, local, client, messages, commandId } = invocation;
  if (invocation.json && local.outputFile!.path === '-')
    throw new UsageError('OUTFILE=- and --json both need standard output. Name a file.');
  const work = local.workFile && (await readWorkFile(local.workFile));
  if (local.workFile && !work)
    throw new UsageError(`REQWRK ${local.workFile.path} does not exist. Name the file of the recv step.`);
  const command = {
    ...fields,
    step: work?.step,
    outputSize: fixedSize(local.outputFile, local),
    plugins: await readPluginChain(local),
  };
  const output = await LocalOutput.open(local.outputFile!.path);
  const giveBack = (): Promise<unknown> => client.callOnce('DELETE', `extractions/${commandId}`).catch(() => undefined);
  try {
    const { entries, outcome } = await tidyOnInterrupt(() => extract(invocation, command, output), giveBack);
    const { records, bytes, notes } = outcome!;
    for (const note of notes) messages.say('AZXW22', note);
    if (entries.length === 0) messages.say('AZXW07', 'STATUS=EMPTY No entry matches, so the output is empty.');
    else messages.say('AZXN02', `extracted FM-COUNT=${entries.length} COUNT=${records} BYTE=${bytes}`);
    return {
      status: entries.length === 0 ? 'EMPTY' : 'DONE',
      entries,
      requests: [],
      records,
      bytes,
      messages: notes.map((text) => ({ id: 'AZXW22', text })),
    };
  } catch (error) {
    await giveBack();
    throw error;
  } finally {
    await output.discard();
  }
}

async function extract(invocation: Invocation, command: object, output: LocalOutput): Promise<ExtractionView> {
  const { client } = invocation;
  const taken = await take(invocation, command);
  const { id, leaseSeconds } = taken;
  if (taken.state === 'done') {
    invocation.messages.say('AZXW23', `Command ${id} had already taken effect, so OUTFILE is left as it is.`);
    return taken;
  }
  const path = `extractions/${id}`;
  const heartbeat = setInterval(
    () => void client.callOnce('POST', `${path}/renew`).catch(() => undefined),
    (leaseSeconds * 1000) / 4,
  );
  try {
    await client.advising(
      'The entries stay as they were; run fget again.',
      client.persist(() => download(invocation, path, output)),
    );
    await output.commit();
    const advice =
      'OUTFILE is complete, but its entries may or may not be marked done. Look with zashiki entries before any rerun.';
    return await client.advising(advice, client.call<ExtractionView>('POST', `${path}/complete`));
  } finally {
    clearInterval(heartbeat);
  }
}

async function take({ client, messages, commandId }: Invocation, command: object): Promise<ExtractionView> {
  for (let told: string | undefined; ;) {
    const view = await client.call<ExtractionView>('POST', 'extractions', { json: command, commandId });
    if (view.state !== 'blocked') return view;
    if (view.waitingFor !== told)
      messages.say('AZXW11', `waits for ${view.waitingFor}, which holds one of the entries.`);
    told = view.waitingFor;
  }
}

/** Ends only when the host confirms that all of the content was written and the entries are still ours. */
async function download({ client, messages }: Invocation, path: string, output: LocalOutput): Promise<void> {
  if (!(await output.restart())) {
    throw new ZashikiError(
      'unreachable',
      'The connection to the host broke, so the output is incomplete. The entries stay as they were; run fget again.',
    );
  }
  let broken: LinkError | undefined;
  try {
    for await (const chunk of await client.open('GET', `${path}/content`)) {
      await output.write(chunk as Buffer);
      messages.progress(() => mebibytes(output.bytes));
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
      'The host heard nothing from this command for too long, and took its entries back. Run fget again.',
    );
  if (broken || outcome?.bytes !== output.bytes) throw broken ?? new LinkError('The content was cut short.');
}
