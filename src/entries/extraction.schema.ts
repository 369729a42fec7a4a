import { z } from 'zod';
import {
  entryKindField,
  idField,
  pluginChainSchema,
  subscriberField,
  terminalField,
} from '../formats/fields.schema.js';
import { outputFields, type TransferParams } from '../directory/transfer-params.schema.js';
import type { FileOutput } from './reports/report-output.js';

export const stepField = z.uuid().describe('Names a job step, as a REQWRK file does');

export const extractCommandSchema = z
  .strictObject({
    kind: entryKindField,
    fileId: idField,
    destination: subscriberField,
    origin: subscriberField,
    inputTerminal: terminalField,
    entryId: idField,
    step: stepField,
    ...outputFields,
    kanji: z.enum(['convert', 'without-shifts', 'keep']),
    header1: z.boolean(),
    header2: z.boolean(),
    failIfEmpty: z.boolean(),
    force: z.boolean(),
    plugins: pluginChainSchema,
  })
  .partial()
  .refine(
    (command) => command.fileId ?? command.entryId ?? command.step,
    'Name what to extract with FLID, FMCD or REQWRK.',
  );
export type ExtractCommand = z.infer<typeof extractCommandSchema>;

const outcomeSchema = z.object({
  startsBankFile: z.boolean().optional().describe('The content is a 全銀 file, and must not be appended to another'),
  isDocument: z.boolean().optional().describe('The content is HTML or PDF, and must not be appended to another file'),
  records: z.int(),
  bytes: z.int(),
  notes: z.array(z.string()),
  error: z.object({ fault: z.string(), status: z.string(), message: z.string() }).optional(),
});
export type ExtractionOutcome = z.infer<typeof outcomeSchema>;

export const extractionViewSchema = z.object({
  id: z.string(),
  state: z.enum(['blocked', 'open', 'done', 'abandoned']).describe('blocked: another output holds an entry; ask again'),
  waitingFor: z.string().optional(),
  entries: z.array(z.string()),
  leaseSeconds: z.number(),
  outcome: outcomeSchema.nullable().describe('Set when the content has been read to its end, or has failed'),
});
export type ExtractionView = z.infer<typeof extractionViewSchema>;

/** A delivery that the terminal starts. */
export interface DownloadPlan {
  /** With the entry's and the catalog's. */
  params: TransferParams;
  output: FileOutput;
}
