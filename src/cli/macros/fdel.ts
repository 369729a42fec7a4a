import type { CommandResult } from '../../batch/command.schema.js';
import { UsageError } from '../../platform/errors.js';
import { print } from '../console.js';
import type { Invocation, MacroResult, Parameters } from './invocation.js';

export function check({ fields }: Parameters): void {
  if (fields.fileId !== undefined && fields.kind === undefined)
    throw new UsageError('FLID needs WXKB: X for data, W for reports.');
}

export async function run({ client, fields, messages, json }: Invocation): Promise<MacroResult> {
  const result = await client.call<CommandResult>('POST', 'commands/purge', { json: fields });
  if (fields.dryRun && !json) for (const id of result.entries) print(id);
  messages.say(
    'AZXN06',
    `${fields.dryRun ? 'would purge' : 'purged'} FM-COUNT=${result.entries.length} COUNT=${result.records} BYTE=${result.bytes}`,
  );
  return result;
}
