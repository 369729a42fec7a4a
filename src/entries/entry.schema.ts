import { z } from 'zod';
import { daysField, entryKindField, idField, subscriberField } from '../formats/fields.schema.js';
import { flag, pageFields } from '../platform/http/query.schema.js';
import { ENTRY_STATES } from './entry-states.js';

export const entryViewSchema = z.object({
  id: z.string(),
  cursor: z.int(),
  kind: entryKindField,
  fileId: z.string(),
  destination: z.string(),
  origin: z.string(),
  state: z.enum(ENTRY_STATES),
  records: z.int(),
  bytes: z.int(),
  shortest: z.int(),
  longest: z.int(),
  deliveredRecords: z.int(),
  code: z.string().nullable(),
  pages: z.int().nullable().optional(),
  printedPages: z.int().nullable().optional(),
  reportName: z.string().nullable().optional(),
  bankFormat: z.string().nullable().optional().describe('Of a checked 全銀 file'),
  sha256: z.string().nullable(),
  comment: z.string().nullable(),
  reuse: z.boolean(),
  heldBy: z.string().nullable(),
  inputTerminal: z.string().nullable(),
  inputBy: z.string(),
  inputAt: z.iso.datetime(),
  outputBy: z.string().nullable(),
  outputAt: z.iso.datetime().nullable(),
});
export type EntryView = z.infer<typeof entryViewSchema>;

export const entryDetailSchema = z.object({
  entry: entryViewSchema.nullable().describe('null once purged'),
  history: z.array(
    z.object({ at: z.iso.datetime(), event: z.string(), actor: z.string(), detail: z.string().nullable() }),
  ),
});
export type EntryDetail = z.infer<typeof entryDetailSchema>;

export const entryQuerySchema = z.strictObject({
  fileId: idField.optional(),
  destination: idField.optional(),
  origin: idField.optional(),
  state: z.enum(ENTRY_STATES).optional(),
  all: flag.describe('Erased entries too'),
  ...pageFields,
});
export type EntryQuery = z.infer<typeof entryQuerySchema>;

export const markSchema = z.strictObject({ state: z.enum(['pending', 'done', 'erased']) });
export type Mark = z.infer<typeof markSchema>;

export const purgeCommandSchema = z
  .strictObject({
    kind: entryKindField,
    fileId: idField,
    destination: subscriberField,
    origin: subscriberField,
    entryId: idField,
    force: z.boolean(),
    expiryDays: daysField,
    dryRun: z.boolean(),
  })
  .partial()
  .refine(
    ({ fileId, kind }) => fileId === undefined || kind !== undefined,
    'FLID needs WXKB: X for data, W for reports.',
  );
export type PurgeCommand = z.infer<typeof purgeCommandSchema>;
