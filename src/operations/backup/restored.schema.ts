import { z } from 'zod';
import { idField, subscriberField, terminalField } from '../../formats/fields.schema.js';
import { pageFields } from '../../platform/http/query.schema.js';
import { requestViewSchema, resolveSchema } from '../../queue/request.schema.js';

export const resolveRestoredSchema = z.strictObject({
  // One kind at a time, since the same word means something else for each: a collection that is `done` brings no data.
  what: z.enum(['deliveries', 'prints', 'collections', 'pending']),
  as: resolveSchema.shape.as.exclude(['recheck']),
  terminal: terminalField.optional(),
  subscriber: subscriberField.optional().describe("At the terminal's end; for pending entries their destination"),
  fileId: idField.optional(),
  dryRun: z.boolean().default(true).describe('Only false changes anything'),
  after: pageFields.after.describe('The `next` of the answer before'),
});
export type ResolveRestored = z.infer<typeof resolveRestoredSchema>;

export const restoredPageSchema = z.object({
  requests: requestViewSchema.array().describe('Resolved, or in a dry run those that would be'),
  left: requestViewSchema.array().describe('Under way at the time of the backup, so each is resolved by itself'),
  next: z.int().nullable().describe('null: there are no more'),
});
export type RestoredPage = z.infer<typeof restoredPageSchema>;
