import { z } from 'zod';
import { labelField } from '../../formats/fields.schema.js';
import { BANK_CODES, BANK_NEWLINES } from '../../formats/zengin/model.js';
import { MAX_PAGE } from '../../platform/http/query.schema.js';

/** `refused` failed its check and never became an entry. `held` waits to be `confirmed` or `rejected`. */
export const BANK_FILE_STATES = ['accepted', 'held', 'confirmed', 'rejected', 'refused'] as const;
export type BankFileState = (typeof BANK_FILE_STATES)[number];

export const bankFileViewSchema = z.object({
  id: z.string().describe("The entry's ID. A refused file has one too, but no entry"),
  cursor: z.int(),
  state: z.enum(BANK_FILE_STATES),
  fileId: z.string(),
  destination: z.string(),
  origin: z.string(),
  source: z.string().describe('The name under which it arrived'),
  inputBy: z.string(),
  at: z.iso.datetime(),
  format: z.string().nullable(),
  name: z.string().nullable(),
  count: z.int().describe('Data records'),
  amount: z.number().describe('Yen'),
  errors: z.int(),
  warnings: z.int(),
  duplicateOf: z
    .string()
    .nullable()
    .describe('The entry that first brought these payments; its own ID if it has them twice'),
  decidedBy: z.string().nullable(),
  decidedAt: z.iso.datetime().nullable(),
  reason: z.string().nullable(),
});
export type BankFileView = z.infer<typeof bankFileViewSchema>;

const columnSchema = z.object({ key: z.string(), label: z.string(), numeric: z.boolean() });
export type BankColumn = z.infer<typeof columnSchema>;

export const bankFileDetailSchema = bankFileViewSchema.extend({
  framing: z.object({ code: z.enum(BANK_CODES), newline: z.enum(BANK_NEWLINES) }).optional(),
  headerColumns: z.array(columnSchema),
  subfiles: z.array(
    z.object({
      count: z.int(),
      amount: z.number(),
      header: z.record(z.string(), z.string()),
      totals: z.record(z.string(), z.number()),
    }),
  ),
  problems: z
    .array(
      z.object({
        severity: z.enum(['error', 'warning']),
        record: z.int(),
        byte: z.int().nullable(),
        field: z.string().nullable(),
        message: z.string().describe('The cause, then the remedy'),
        remedy: z.string(),
      }),
    )
    .describe('The first 500 of each severity'),
});
export type BankFileDetail = z.infer<typeof bankFileDetailSchema>;

const limit = z.coerce.number().int().min(1).max(MAX_PAGE).default(100);

export const bankFileQuerySchema = z.strictObject({
  state: z.enum(BANK_FILE_STATES).optional(),
  before: z.coerce.number().int().min(1).optional().describe('The cursor of the last item of the page before'),
  limit,
});
export type BankFileQuery = z.infer<typeof bankFileQuerySchema>;

export const bankRowsQuerySchema = z.strictObject({
  after: z.coerce.number().int().min(0).default(0).describe('The record number of the last row of the page before'),
  limit,
});
export type BankRowsQuery = z.infer<typeof bankRowsQuerySchema>;

export const bankRowsSchema = z.object({
  columns: z.array(columnSchema),
  rows: z.array(z.object({ record: z.int(), subfile: z.int(), values: z.record(z.string(), z.string()) })),
  more: z.boolean(),
});
export type BankRows = z.infer<typeof bankRowsSchema>;

export const decisionSchema = z.strictObject({ reason: labelField.optional() }).default({});
export type Decision = z.infer<typeof decisionSchema>;
