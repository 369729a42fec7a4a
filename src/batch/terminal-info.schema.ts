import { z } from 'zod';
import { DIRECTIONS } from '../directory/transfer-params.schema.js';
import { idField } from '../formats/fields.schema.js';
import { ROLES } from '../platform/principal.js';

const rights = z.array(z.object({ file: z.string(), direction: z.enum(DIRECTIONS).optional() }));
const subscriberSchema = z.object({ code: z.string(), name: z.string().nullable(), kind: z.string(), rights });

export const terminalInfoSchema = z.object({
  id: z.string(),
  name: z.string().nullable(),
  type: z.string(),
  code: z.string(),
  newline: z.string(),
  rights,
  subscriber: subscriberSchema.describe('The home subscriber (基本所属)'),
  sharedWith: z.array(subscriberSchema),
});
export type TerminalInfo = z.infer<typeof terminalInfoSchema>;

export const whoAmISchema = z.object({
  name: z.string(),
  role: z.enum(ROLES),
  rights,
  terminal: terminalInfoSchema.nullable(),
});
export type WhoAmI = z.infer<typeof whoAmISchema>;

export const catalogQuerySchema = z
  .strictObject({
    direction: z.enum(DIRECTIONS),
    fileId: idField,
    entryId: idField,
    destination: idField,
    origin: idField,
  })
  .partial({ fileId: true, entryId: true, destination: true, origin: true })
  .refine((query) => query.fileId ?? query.entryId, 'Name a file with FLID, or an entry with FMCD.');
export type CatalogQuery = z.infer<typeof catalogQuerySchema>;

export const catalogAnswerSchema = z.object({
  fileId: z.string(),
  path: z.string().describe("Where the file is at the terminal, below the terminal's own folder"),
  params: z.record(z.string(), z.unknown()),
});
export type CatalogAnswer = z.infer<typeof catalogAnswerSchema>;
