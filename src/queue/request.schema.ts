import { z } from 'zod';
import { idField, priorityField, terminalField } from '../formats/fields.schema.js';
import { DIRECTIONS } from '../directory/transfer-params.schema.js';
import { MAX_PAGE, pageFields } from '../platform/http/query.schema.js';
import { printViewSchema } from './printing/print.schema.js';
import { REQUEST_STATES } from './request-states.js';

export const requestIdField = z.coerce.number({ error: 'must be the number of a request' }).int().min(1);

export const requestViewSchema = z.object({
  id: z.int(),
  cursor: z.int(),
  direction: z.enum(DIRECTIONS),
  terminal: z.string().nullable().describe("null: in a subscriber's queue"),
  fileId: z.string(),
  destination: z.string(),
  origin: z.string().nullable(),
  priority: z.int(),
  state: z.enum(REQUEST_STATES),
  attempts: z.int(),
  error: z.string().nullable().describe('The last cause of failure, or what the request waits for'),
  awaits: z
    .enum(['medium', 'volume', 'paper', 'recovery'])
    .nullable()
    .describe('What a person must do at its terminal'),
  print: printViewSchema.nullable().describe('Set for a delivery to a printer'),
  notes: z.array(z.string()),
  remotePath: z.string().nullable(),
  records: z.int(),
  bytes: z.int().describe('While running: so far'),
  entries: z.array(z.string()),
  issuedBy: z.string(),
  issuedAt: z.iso.datetime(),
  retryAt: z.iso.datetime().nullable(),
  endedAt: z.iso.datetime().nullable(),
});
export type RequestView = z.infer<typeof requestViewSchema>;

export const requestDetailSchema = requestViewSchema.extend({
  params: z.record(z.string(), z.unknown()),
  history: z.array(
    z.object({
      number: z.int(),
      terminal: z.string(),
      startedAt: z.iso.datetime(),
      endedAt: z.iso.datetime().nullable(),
      outcome: z.string().nullable(),
      cause: z.string().nullable(),
    }),
  ),
});
export type RequestDetail = z.infer<typeof requestDetailSchema>;

export const requestQuerySchema = z.strictObject({
  state: z.enum(REQUEST_STATES).optional(),
  terminal: terminalField.optional(),
  fileId: idField.optional(),
  step: z.uuid().optional(),
  ...pageFields,
});
export type RequestQuery = z.infer<typeof requestQuerySchema>;

export const watchSchema = z.strictObject({
  ids: z.array(z.int()).max(MAX_PAGE),
  seconds: z.number().min(0).max(60).default(30).describe('Answer after this long at the latest'),
});
export type Watch = z.infer<typeof watchSchema>;

export const moveSchema = z.strictObject({ terminal: terminalField, force: z.boolean().optional() });
export type Move = z.infer<typeof moveSchema>;

export const prioritySchema = z.strictObject({ priority: priorityField });

export const confirmSchema = z.strictObject({
  last: z.boolean().optional().describe('MCCHG: there is no further volume'),
});
export type Confirmation = z.infer<typeof confirmSchema>;

export const resolveSchema = z.strictObject({ as: z.enum(['done', 'resend', 'failed', 'recheck']) });
export type Resolution = z.infer<typeof resolveSchema>['as'];

export const terminalViewSchema = z.object({
  id: z.string(),
  name: z.string().nullable(),
  subscriber: z.string(),
  protocol: z.string().nullable(),
  status: z.enum([
    'unused',
    'idle',
    'awaiting-medium',
    'preparing',
    'delivering',
    'collecting',
    'awaiting-volume',
    'finishing',
    'cancelling',
    'failing',
    'awaiting-paper',
    'printing',
    'awaiting-recovery',
  ]),
  printer: z
    .object({ language: z.string(), paperType: z.string().nullable().describe('The paper type last printed on') })
    .nullable(),
  held: z.boolean(),
  request: z.int().nullable(),
  queued: z.int().describe("In its own queue and its subscribers'"),
  unreachableAt: z.iso.datetime().nullable().describe('Set while the last attempt could not reach it'),
});
export type TerminalView = z.infer<typeof terminalViewSchema>;
