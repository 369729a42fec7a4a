import type { Multipart } from '@fastify/multipart';
import type { FastifyRequest } from 'fastify';
import { messageOf, UsageError } from '../platform/errors.js';
import { InvalidFields } from '../platform/problems.js';
import { type StoreCommand, storeCommandSchema } from './command.schema.js';

const FORM = 'Send multipart/form-data with the field "command" (JSON), then one file.';
const MAX_COMMAND_BYTES = 4 * 2 ** 20;

function commandOf(part: Multipart | undefined): StoreCommand {
  if (part?.type !== 'field' || part.fieldname !== 'command' || part.valueTruncated) throw new UsageError(FORM);
  let value = part.value;
  try {
    if (typeof value === 'string') value = JSON.parse(value);
  } catch (error) {
    throw new UsageError(`The field "command" is not JSON: ${messageOf(error)}`);
  }
  const parsed = storeCommandSchema.safeParse(value);
  if (!parsed.success) throw InvalidFields.of(parsed.error.issues);
  return parsed.data;
}

/** The command and the data of a store. The data ends only after the form has, so a cut upload never looks whole. */
export async function readUpload(
  request: FastifyRequest,
): Promise<{ command: StoreCommand; data: AsyncIterable<Buffer> }> {
  if (!request.isMultipart()) throw new UsageError(FORM);
  const parts = request.parts({ limits: { fileSize: Infinity, fieldSize: MAX_COMMAND_BYTES, parts: 3 } });
  const malformed = (error: unknown): never => {
    throw new UsageError(`The upload is incomplete or malformed (${messageOf(error)}). ${FORM}`);
  };
  const next = async (): Promise<Multipart | undefined> =>
    (await parts.next().catch(malformed)).value as Multipart | undefined;
  const command = commandOf(await next());
  async function* data(): AsyncIterable<Buffer> {
    const part = await next();
    if (part?.type !== 'file') throw new UsageError(FORM);
    try {
      yield* part.file;
    } catch (error) {
      malformed(error);
    }
    if ((await next()) !== undefined || part.file.truncated) throw new UsageError(FORM);
  }
  return { command, data: data() };
}
