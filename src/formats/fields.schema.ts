import { z } from 'zod';
import { MAX_RECORD_BYTES } from './jcl/file-spec.js';
import { ID_LENGTH, parseId, parseSubscriber, TERMINAL_ID_LENGTH } from './jcl/identifiers.js';
import { parseCode } from './text/codes.js';
import { UsageError } from '../platform/errors.js';

/** A string that one of our own parsers reads, so that the CLI and the API refuse it in the same words. */
export function parsed<T>(read: (text: string) => T): z.ZodType<T, string> {
  return z.string().transform((text, context) => {
    try {
      return read(text);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      context.addIssue({ code: 'custom', message: error.message });
      return z.NEVER;
    }
  });
}

/** One of some lower-case words, written in any letter case. */
export function oneOf<const T extends readonly [string, ...string[]]>(words: T): z.ZodType<T[number]> {
  return z.preprocess((value) => (typeof value === 'string' ? value.toLowerCase() : value), z.enum(words));
}

export const idField = parsed((text) => parseId(text, ID_LENGTH));
export const terminalField = parsed((text) => parseId(text, TERMINAL_ID_LENGTH));
export const subscriberField = parsed((text) => parseSubscriber(text));
export const subscriberPatternField = parsed((text) => parseSubscriber(text, true));
export const codeField = parsed(parseCode);
export const labelField = z
  .string()
  .max(200)
  .regex(/^[^\p{Cc}]*$/u, 'must not hold line breaks or control characters');
export const recordSizeField = z.int().min(1).max(MAX_RECORD_BYTES);
export const daysField = z.int().min(0).max(99_999);
export const priorityField = z.int().min(1).max(5);
export const entryKindField = z.enum(['data', 'report']);
export type EntryKind = z.infer<typeof entryKindField>;

const MAX_PLUGIN_PARAMETERS = 2 ** 20;

export const pluginChainSchema = z.strictObject({
  names: z.array(z.string().min(1).max(64)).max(16),
  options: z.record(z.string(), z.union([z.string(), z.literal(true)])).default({}),
  parameters: z.string().max(MAX_PLUGIN_PARAMETERS).optional(),
  parameters2: z.string().max(MAX_PLUGIN_PARAMETERS).optional(),
});
