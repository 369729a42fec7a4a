import { store } from '../../client/store.js';
import { fixedSize } from '../../formats/jcl/file-spec.js';
import { oneLine } from '../../platform/errors.js';
import { stampOf } from '../../platform/files.js';
import { mebibytes } from '../console.js';
import { deleteIfAsked, openInput } from '../../client/local-input.js';
import { answerOf } from './answer.js';
import { type Invocation, type MacroResult, need, type Parameters } from './invocation.js';
import { checkPluginParameters, readPluginChain } from './plugin-chain.js';
import { waitForRequests } from './wait.js';
import { openStep, readWorkFile } from './work-file.js';

export function check({ local }: Parameters): void {
  fixedSize(need(local.inputFile, 'INFILE'), local);
  checkPluginParameters(local);
}

export async function run(invocation: Invocation): Promise<MacroResult> {
  const { fields, local, messages, client, commandId } = invocation;
  const input = await openInput('INFILE', local.inputFile!.path).catch(async (error: Error) => {
    if (local.inputFile!.deleteAfter && local.workFile && (await readWorkFile(local.workFile))) {
      error.message += ` If an earlier run stored and deleted it, finish that step with outreq REQWRK=${local.workFile.path}.`;
    }
    throw error;
  });
  const stamp = stampOf(local.inputFile!.path);
  const plugins = await readPluginChain(local);
  const command = {
    ...fields,
    inputSize: fixedSize(local.inputFile, local),
    inputName: oneLine(input.name).slice(-200),
    plugins,
  };
  const work = await openStep(local.workFile, true);
  const showProgress = (sent: number): void =>
    messages.progress(() => mebibytes(sent) + (input.size ? ` of ${mebibytes(input.size)}` : ''));
  const result = await answerOf(
    invocation,
    store(client, { ...command, step: work?.step }, input, commandId, showProgress),
  );
  if (result.entries.length > 0) {
    const which = result.entries.length === 1 ? `FMCD=${result.entries[0]}` : `FM-COUNT=${result.entries.length}`;
    messages.say('AZXN01', `stored ${which} COUNT=${result.records} BYTE=${result.bytes}`);
  }
  // Before any wait: a rerun after a failed delivery must not store the file again.
  await deleteIfAsked(local.inputFile, (text) => messages.say('AZXW24', text), stamp);
  if (local.wait && result.status === 'DONE' && result.requests.length === 0) {
    const remedy = fields.kind === 'report' ? 'PRTID' : 'OUTREQ=Y';
    messages.say('AZXW20', `WAIT=YES has nothing to wait for: no delivery was queued. Add ${remedy}.`);
    return { ...result, status: 'WARNING' };
  }
  return waitForRequests(invocation, result);
}
