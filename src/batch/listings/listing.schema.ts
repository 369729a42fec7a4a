import { z } from 'zod';
import { entryViewSchema } from '../../entries/entry.schema.js';
import { entryKindField, parsed } from '../../formats/fields.schema.js';
import { ID_LENGTH, parseId } from '../../formats/jcl/identifiers.js';

const patternField = parsed((text) => parseId(text, ID_LENGTH, true))
  .optional()
  .describe('* stands for any run of characters');
const subscriberKindField = z.enum(['terminal', 'host', 'shared']);

export const subscriberListingQuerySchema = z.strictObject({
  code: patternField,
  kind: subscriberKindField.optional(),
});
export type SubscriberListingQuery = z.infer<typeof subscriberListingQuerySchema>;

export const subscriberRowSchema = z.object({
  code: z.string(),
  name: z.string().nullable(),
  kind: subscriberKindField,
  terminals: z.array(z.string()),
  printers: z.array(z.string()),
});
export type SubscriberRow = z.infer<typeof subscriberRowSchema>;

export const terminalListingQuerySchema = z.strictObject({ id: patternField });
export type TerminalListingQuery = z.infer<typeof terminalListingQuerySchema>;

export const terminalRowSchema = z.object({
  id: z.string(),
  name: z.string().nullable(),
  type: z.string(),
  subscriber: z.string(),
  sharedWith: z.array(z.string()),
  code: z.string(),
  protocol: z.string().nullable(),
  host: z.string().nullable(),
  printers: z.array(z.string()).describe('Those that it controls'),
});
export type TerminalRow = z.infer<typeof terminalRowSchema>;

export const entryListingQuerySchema = z.strictObject({
  by: z.enum(['fileId', 'destination']).default('fileId'),
  kind: entryKindField.optional(),
  fileId: patternField,
  destination: patternField,
  origin: patternField,
  range: z.enum(['pending', 'all']).default('all').describe('pending: only what no output has finished'),
  after: z
    .string()
    .regex(/^\S{1,16} \S{1,16} \d{1,15}$/)
    .optional()
    .describe('The `next` of the page before'),
});
export type EntryListingQuery = z.infer<typeof entryListingQuerySchema>;

export const entryListingSchema = z.object({
  rows: z.array(entryViewSchema.extend({ pages: z.int().nullable() })),
  next: z.string().nullable(),
});
export type EntryListing = z.infer<typeof entryListingSchema>;
export type EntryRow = EntryListing['rows'][number];
