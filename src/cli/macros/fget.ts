import { extract, giveBack } from '../../client/extract.js';
import { fixedSize } from '../../formats/jcl/file-spec.js';
import { UsageError, ZashikiError } from '../../platform/errors.js';
import { hasEnded } from '../../queue/request-states.js';
import type { RequestView } from '../../queue/request.schema.js';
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
  const collected = work && (await hasCollected(invocation, work.step));
  const command = {
    ...fields,
    step: work?.step,
    ...(collected && { failIfEmpty: true }),
    outputSize: fixedSize(local.outputFile, local),
    plugins: await readPluginChain(local),
  };
  const output = await LocalOutput.open(local.outputFile!.path, local.outputMode);
  const job = {
    ...{ command, commandId, output, keepIfEmpty: local.keepIfEmpty },
    onBlocked: (holder: string) => messages.say('AZXW11', `waits for ${holder}, which holds one of the entries.`),
    onProgress: () => messages.progress(() => mebibytes(output.bytes)),
  };
  const { entries, outcome, repeated } = await tidyOnInterrupt(
    () =>
      extract(client, job).catch((error: unknown) => {
        if (!(collected && error instanceof ZashikiError && error.status === 'RECNFD')) throw error;
        throw new ZashikiError(
          'not-found',
          'None of what this step collected is pending any more, so OUTFILE is left as it is. GMODE=ALL extracts it again.',
          'RECNFD',
        );
      }),
    () => giveBack(client, commandId),
  );
  const { records = 0, bytes = 0, notes = [] } = outcome ?? {};
  if (repeated) messages.say('AZXW23', `Command ${commandId} had already taken effect, so OUTFILE is left as it is.`);
  for (const note of notes) messages.say('AZXW22', note);
  if (entries.length > 0) messages.say('AZXN02', `extracted FM-COUNT=${entries.length} COUNT=${records} BYTE=${bytes}`);
  else
    messages.say(
      'AZXW07',
      `STATUS=EMPTY No entry matches, so ${local.keepIfEmpty ? 'nothing was written' : 'the output is empty'}.`,
    );
  return {
    status: entries.length === 0 ? 'EMPTY' : 'DONE',
    entries,
    requests: [],
    records,
    bytes,
    messages: notes.map((text) => ({ id: 'AZXW22', text })),
  };
}

/** Whether the step's recv has made an entry. One that has not ended would leave the output incomplete. */
async function hasCollected({ client, fields }: Invocation, step: string): Promise<boolean> {
  let collected = false;
  for await (const page of client.pages<RequestView>('requests', {
    step,
    fileId: fields.fileId as string | undefined,
  })) {
    for (const { id, state, entries } of page.filter(({ direction }) => direction === 'collect')) {
      if (!hasEnded(state))
        throw new ZashikiError(
          'conflict',
          `Request ${id} of this step is still ${state}. Run its recv with WAIT=YES first.`,
        );
      collected ||= entries.length > 0;
    }
  }
  return collected;
}
