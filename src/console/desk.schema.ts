import { z } from 'zod';
import { DIRECTIONS } from '../directory/transfer-params.schema.js';
import { entryKindField, idField } from '../formats/fields.schema.js';
import { printOptionsSchema } from '../queue/printing/print.schema.js';
import { terminalViewSchema } from '../queue/request.schema.js';
import { requestSearchSchema } from './search.schema.js';

const named = z.object({ id: z.string(), name: z.string().nullable() });

export const deskSchema = z.object({
  pending: z
    .array(
      z.object({
        kind: entryKindField,
        fileId: z.string(),
        fileName: z.string().nullable(),
        destination: z.string(),
        origin: z.string().nullable().describe('Set for a file that is output by origin'),
        entries: z.int(),
        joinable: z.boolean().describe('They may be downloaded as one file'),
      }),
    )
    .describe('What is waiting to be taken'),
  uploads: z.array(
    named.extend({
      origins: z.array(named),
      destinations: z.array(named).describe('Those with a catalog row, else the default'),
      inCatalog: z.boolean(),
    }),
  ),
});
export type Desk = z.infer<typeof deskSchema>;

export const uploadQuerySchema = z.strictObject({
  fileId: idField,
  destination: idField.optional(),
  origin: idField.optional(),
});
export type UploadQuery = z.infer<typeof uploadQuerySchema>;

export const uploadFormSchema = z.object({
  params: z.record(z.string(), z.unknown()).describe("The catalog's"),
  locked: z.array(z.string()).describe('The fields of a store that the catalog locks'),
  code: z.string().describe('The code in which the file will be read'),
});
export type UploadForm = z.infer<typeof uploadFormSchema>;

export const ownMenuSchema = z.object({
  title: z.string().nullable(),
  items: z.array(
    z.object({
      label: z.string(),
      direction: z.enum(DIRECTIONS),
      file: z.string(),
      subscriber: z.string().describe("The first of the terminal's subscribers that may use the file"),
      origin: z.string().optional(),
      destination: z.string().optional(),
      note: z.string().optional(),
    }),
  ),
});
export type OwnMenu = z.infer<typeof ownMenuSchema>;

export const ownRequestsSchema = requestSearchSchema
  .pick({ before: true, limit: true })
  .extend({ state: z.enum(['open', 'waiting']).default('open') });
export type OwnRequests = z.infer<typeof ownRequestsSchema>;

export const ownPrinterSchema = terminalViewSchema.omit({ queued: true });
export type OwnPrinter = z.infer<typeof ownPrinterSchema>;

export const ownPrintSchema = printOptionsSchema.omit({ priority: true }).extend({ entryId: idField });
export type OwnPrint = z.infer<typeof ownPrintSchema>;

export const printedSchema = z.strictObject({ as: z.literal('done') });
