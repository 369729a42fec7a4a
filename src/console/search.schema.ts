import { z } from 'zod';
import { DIRECTIONS } from '../directory/transfer-params.schema.js';
import { ENTRY_STATES } from '../entries/entry-states.js';
import { entryViewSchema } from '../entries/entry.schema.js';
import { entryKindField, idField, terminalField } from '../formats/fields.schema.js';
import { REQUEST_STATES } from '../queue/request-states.js';
import { requestIdField, requestViewSchema } from '../queue/request.schema.js';
import { attributesSchema } from './attributes.schema.js';

export interface Page<Item, Cursor = number> {
  items: Item[];
  next: Cursor | null;
}

export const pageOf = (item: z.ZodType, cursor: z.ZodType = z.int()): z.ZodType =>
  z.object({
    items: z.array(item),
    next: cursor
      .nullable()
      .describe('Gives the next page; null at the end. A page before the end may be short or empty.'),
  });

export const MOST_ITEMS = 500;
export const limitField = z.coerce.number().int().min(1).max(MOST_ITEMS).default(50);
const paging = {
  before: z.coerce.number().int().min(0).optional().describe('`next` of the page before'),
  limit: limitField,
};

const momentField = z.union([z.iso.date(), z.iso.datetime({ offset: true })], {
  error: 'must be a date such as 2027-04-01, or a time such as 2027-04-01T09:00:00+09:00',
});
const period = {
  from: momentField.optional().describe("A time, or a day in the host's time zone"),
  to: momentField.optional().describe('A day is included to its end'),
};

export const entrySearchSchema = z.strictObject({
  fileId: idField.optional(),
  destination: idField.optional(),
  origin: idField.optional(),
  kind: entryKindField.optional(),
  state: z
    .enum([...ENTRY_STATES, 'open', 'failed', 'all'])
    .optional()
    .describe('open: pending or outgoing. failed: pending after a failed delivery. Default: all but erased'),
  side: z.enum(['incoming', 'sent']).optional().describe('For a terminal user: addressed to it, or from it'),
  ...period,
  ...paging,
});
export type EntrySearch = z.infer<typeof entrySearchSchema>;

export const entryRowSchema = entryViewSchema.extend({
  fileName: z.string().nullable(),
  destinationName: z.string().nullable(),
  originName: z.string().nullable(),
  pages: z.int().nullable(),
  printedPages: z.int().nullable(),
  deliveryFailed: z.boolean(),
  dismissed: z.boolean().describe('A person marked it done, and it has never been output'),
  hasData: z.boolean(),
  request: z
    .object({ id: z.int(), state: z.enum(REQUEST_STATES) })
    .nullable()
    .describe('The request that holds it'),
});
export type EntryRow = z.infer<typeof entryRowSchema>;

export const requestSearchSchema = z.strictObject({
  id: requestIdField.optional(),
  fileId: idField.optional(),
  subscriber: idField.optional().describe("The subscriber at the terminal's end"),
  terminal: terminalField.optional(),
  direction: z.enum(DIRECTIONS).optional(),
  state: z
    .enum([...REQUEST_STATES, 'active', 'open'])
    .optional()
    .describe('active: running, waiting or in doubt. open: those, or queued'),
  ...period,
  endedFrom: momentField.optional().describe('Only requests that ended at this time or later'),
  ...paging,
});
export type RequestSearch = z.infer<typeof requestSearchSchema>;

export const requestRowSchema = requestViewSchema.extend({
  fileName: z.string().nullable(),
  subscriber: z.string(),
  subscriberName: z.string().nullable(),
  storedBytes: z.int().nullable().describe('Of a running delivery: the size of its entries before conversion'),
  severalVolumes: z.boolean().describe('A collection that has read a volume, and may be told that it was the last'),
});
export type RequestRow = z.infer<typeof requestRowSchema>;

export const entryOverviewSchema = z.object({
  entry: entryRowSchema,
  attributes: attributesSchema,
  readable: z.boolean().describe('The caller may see its content'),
  requests: z
    .array(requestRowSchema)
    .describe('The latest 20 that delivered or collected it; none for a terminal user'),
});
export type EntryOverview = z.infer<typeof entryOverviewSchema>;

const named = z.object({ id: z.string(), name: z.string().nullable() });
export const choicesSchema = z.object({
  files: z.array(named.extend({ kind: entryKindField })),
  subscribers: z.array(named.extend({ kind: z.string() })),
  terminals: z.array(named.extend({ subscribers: z.array(z.string()), printer: z.boolean() })),
});
export type Choices = z.infer<typeof choicesSchema>;
