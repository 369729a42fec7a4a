import { randomUUID } from 'node:crypto';
import type { CommandResult } from '../../batch/command.schema.js';
import { fixedSize } from '../../formats/jcl/file-spec.js';
import { oneLine, ZashikiError } from '../../platform/errors.js';
import { mebibytes } from '../console.js';
import { deleteIfAsked, type LocalInput, openInput } from '../../client/local-input.js';
import { answerOf } from './answer.js';
import { type Invocation, type MacroResult, need, type Parameters } from './invocation.js';
import { checkPluginParameters, readPluginChain } from './plugin-chain.js';
import { waitForRequests } from './wait.js';
import { openStep } from './work-file.js';

export function check({ local }: Parameters): void {
  fixedSize(need(local.inputFile, 'INFILE'), local);
  checkPluginParameters(local);
}

export async function run(invocation: Invocation): Promise<MacroResult> {
  const { fields, local, messages } = invocation;
  const input = await openInput('INFILE', local.inputFile!.path);
  const plugins = await readPluginChain(local);
  const command = {
    ...fields,
    inputSize: fixedSize(local.inputFile, local),
    inputName: oneLine(input.name).slice(-200),
    plugins,
  };
  const work = await openStep(local.workFile, true);
  const result = await answerOf(invocation, upload(invocation, { ...command, step: work?.step }, input));
  if (result.entries.length > 0) {
    const which = result.entries.length === 1 ? `FMCD=${result.entries[0]}` : `FM-COUNT=${result.entries.length}`;
    messages.say('AZXN01', `stored ${which} COUNT=${result.records} BYTE=${result.bytes}`);
  }
  // Before any wait: a rerun after a failed delivery must not store the file again.
  await deleteIfAsked(local.inputFile, (text) => messages.say('AZXW24', text));
  return waitForRequests(invocation, result);
}

function upload(
  { client, messages, commandId }: Invocation,
  command: object,
  input: LocalInput,
): Promise<CommandResult> {
  const boundary = randomUUID();
  const part = (disposition: string, type: string): string =>
    `--${boundary}\r\nContent-Disposition: form-data; ${disposition}\r\nContent-Type: ${type}\r\n\r\n`;
  async function* form(): AsyncIterable<Buffer> {
    yield Buffer.from(
      `${part('name="command"', 'application/json')}${JSON.stringify(command)}\r\n${part('name="file"; filename="data"', 'application/octet-stream')}`,
    );
    let sent = 0;
    for await (const chunk of input.chunks()) {
      yield chunk;
      sent += chunk.length;
      messages.progress(() => mebibytes(sent) + (input.size ? ` of ${mebibytes(input.size)}` : ''));
    }
    yield Buffer.from(`\r\n--${boundary}--\r\n`);
  }

  let tried = false;
  return client.persist(async () => {
    // A file is simply sent again: the host then compares the data too.
    if (tried && input.size === undefined) {
      const earlier = await client.callOnce<CommandResult>('GET', `commands/${commandId}`).catch((error: unknown) => {
        if (!(error instanceof ZashikiError && error.fault === 'not-found')) throw error;
      });
      if (earlier) return earlier;

      throw new ZashikiError(
        'unreachable',
        `The connection to the host broke, and ${input.name} cannot be read again. Nothing was stored; run the step again.`,
      );
    }
    tried = true;
    return client.callOnce<CommandResult>('POST', 'commands/store', {
      commandId,
      stream: { type: `multipart/form-data; boundary=${boundary}`, chunks: form() },
    });
  });
}
