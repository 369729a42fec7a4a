import type { CommandResult } from '../batch/command.schema.js';
import { ZashikiError } from '../platform/errors.js';
import { randomHex } from '../platform/random.js';
import type { HostClient } from './host-client.js';
import type { LocalInput } from './local-input.js';

/** Stores an input once, riding out a broken connection where the input can be read again. */
export function store(
  client: HostClient,
  command: object,
  input: LocalInput,
  commandId: string,
  onProgress?: (sent: number) => void,
): Promise<CommandResult> {
  let tried = false;
  return client.persist(async () => {
    // A file is simply sent again: the host then compares the data too.
    if (tried && input.size === undefined) {
      return client.callOnce<CommandResult>('GET', `commands/${commandId}`).catch((error: unknown) => {
        if (!(error instanceof ZashikiError && error.fault === 'not-found')) throw error;
        throw new ZashikiError(
          'unreachable',
          `The connection to the host broke, and ${input.name} cannot be read again. Nothing was stored; run the step again.`,
        );
      });
    }
    tried = true;
    return storeOnce(client, command, input, commandId, onProgress);
  });
}

/** One try. */
export function storeOnce(
  client: HostClient,
  command: object,
  input: LocalInput,
  commandId: string,
  onProgress?: (sent: number) => void,
): Promise<CommandResult> {
  const boundary = randomHex(16);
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
      onProgress?.(sent);
    }
    yield Buffer.from(`\r\n--${boundary}--\r\n`);
  }

  return client.callOnce<CommandResult>('POST', 'commands/store', {
    commandId,
    stream: { type: `multipart/form-data; boundary=${boundary}`, chunks: form() },
  });
}
