import { z } from 'zod';
import { DIRECTIONS } from '../directory/transfer-params.schema.js';
import { idField, terminalField } from '../formats/fields.schema.js';
import { flag, MAX_PAGE } from '../platform/http/query.schema.js';
import { siteSchema } from './site.schema.js';

export const sectionField = z.enum(Object.keys(siteSchema.shape));

const fields = z.record(z.string(), z.unknown());
export type Fields = z.infer<typeof fields>;

export const recordViewSchema = z.object({
  key: z.string(),
  version: z.string().describe('Changes whenever the record or one of its secrets does'),
  record: fields.describe('As in the site file, without secrets'),
  hasSecrets: z.boolean(),
});
export type RecordView = z.infer<typeof recordViewSchema>;

export const recordQuerySchema = z.strictObject({
  search: z.string().max(200).optional().describe('Words that the values must hold'),
  printers: z.stringbool().optional().describe('Of terminals: only the printers, or only the others'),
  offset: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(MAX_PAGE).default(MAX_PAGE),
});
export type RecordQuery = z.infer<typeof recordQuerySchema>;

export const recordPageSchema = z.object({ items: z.array(recordViewSchema), total: z.int() });
export type RecordPage = z.infer<typeof recordPageSchema>;

export const recordKeySchema = z.strictObject({ key: z.string() });
export const recordVersionSchema = recordKeySchema.extend({ version: z.string().describe('As it was read') });
export type RecordVersion = z.infer<typeof recordVersionSchema>;

export const newRecordSchema = z.strictObject({ record: fields });

export const recordChangeSchema = recordVersionSchema.extend({
  record: fields.describe('A secret that is left out keeps its value'),
  dropSecrets: z.boolean().optional().describe('Of a trigger or an alert: keep none of the stored secrets'),
});
export type RecordChange = z.infer<typeof recordChangeSchema>;

export const catalogTrialSchema = z.strictObject({
  direction: z.enum(DIRECTIONS),
  file: idField,
  terminal: terminalField,
  subscriber: idField.optional().describe("At the terminal's end. Default: its home"),
  party: idField.optional().describe('The origin of a delivery (default: all), or the destination of a collection'),
});
export type CatalogTrial = z.infer<typeof catalogTrialSchema>;

export const catalogMatchSchema = z.object({ row: recordViewSchema.pick({ key: true, record: true }).nullable() });
export type CatalogMatch = z.infer<typeof catalogMatchSchema>;

export const useSchema = z.object({
  section: z.string().describe('Of the site file, or entries, requests or tokens'),
  key: z.string(),
});
export type Use = z.infer<typeof useSchema>;

export const orderQuerySchema = z.strictObject({
  subscriber: idField,
  printers: flag.describe("The subscriber's printers instead of its other terminals"),
});
export type OrderQuery = z.infer<typeof orderQuerySchema>;

export const orderViewSchema = z.array(z.object({ id: z.string(), name: z.string().nullable() }));
export type OrderView = z.infer<typeof orderViewSchema>;

export const orderChangeSchema = z
  .strictObject({ from: z.array(terminalField).describe('The order as it was read'), to: z.array(terminalField) })
  .refine(({ from, to }) => from.toSorted().join() === to.toSorted().join(), {
    path: ['to'],
    message: 'must list each terminal of from once',
  });
export type OrderChange = z.infer<typeof orderChangeSchema>;
