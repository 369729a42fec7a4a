import { z } from 'zod';
import { priorityField, terminalField } from '../../formats/fields.schema.js';

export const pageField = z.int().min(1).max(999_999_999);
const copyField = z.int().min(1).max(999);

/** What a print request can say, over what its entry does. */
export const printOptionsSchema = z
  .strictObject({
    terminal: terminalField.describe("A printer, or ANY, AUTO, AUTOnn. Default: the entry's PRTID, else ANY"),
    firstPage: pageField,
    lastPage: pageField,
    copies: z.int().min(0).max(999).describe('0 is once'),
    priority: priorityField,
  })
  .partial();
export type PrintOptions = z.infer<typeof printOptionsSchema>;

export const resumeSchema = z.strictObject({
  page: pageField.optional().describe("Default: the request's print.resumePage"),
  copy: copyField.optional().describe("Default: the request's print.resumeCopy"),
});
export type Resume = z.infer<typeof resumeSchema>;

export const printViewSchema = z.object({
  paperType: z.string().describe('The paper type (LTYPE)'),
  firstPage: z.int(),
  lastPage: z.int(),
  copies: z.int(),
  sentPage: z
    .int()
    .nullable()
    .describe('The last page that the printer is known to have taken. It may not be on paper yet'),
  printedPages: z.int().describe('Pages that are certainly on paper, counted through all copies'),
  resumePage: z.int().describe('Where printing goes on, unless the operator names a page'),
  resumeCopy: z.int(),
});
export type PrintView = z.infer<typeof printViewSchema>;
