import type { CommandResult } from '../../batch/command.schema.js';
import type { Invocation } from './invocation.js';

/** Awaits the host's answer to a command that changes something, and shows its messages. */
export async function answerOf(
  { client, messages, commandId }: Invocation,
  call: Promise<CommandResult>,
): Promise<CommandResult> {
  const advice = `Whether the command took effect is not known. Repeat it with --command-id ${commandId}, and it takes effect once.`;
  const result = await client.advising(advice, call);
  if (result.repeated) messages.say('AZXW23', `Command ${commandId} had already taken effect; this is its answer.`);
  for (const { id, text } of result.messages) messages.say(id, text);
  return result;
}
