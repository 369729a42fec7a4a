import { z } from 'zod';
import {
  codeField,
  entryKindField,
  idField,
  labelField,
  parsed,
  pluginChainSchema,
  recordSizeField,
  subscriberField,
  subscriberPatternField,
  terminalField,
} from '../formats/fields.schema.js';
import { parseSubscribers } from '../formats/jcl/identifiers.js';
import { reportAttributesSchema, sequenceUseSchema } from '../directory/printing.schema.js';
import { collectionParamsSchema, creationField, deliveryParamsSchema } from '../directory/transfer-params.schema.js';
import { stepField } from '../entries/extraction.schema.js';
import { printOptionsSchema } from '../queue/printing/print.schema.js';

export const MAX_STATEMENTS = 10_000;

/** What only the store of a report can say. Remapped codes and plugins are the definition's alone. */
export const reportFieldsSchema = reportAttributesSchema
  .omit({ codes: true, pagePlugins: true, pluginOptions: true, sequences: true })
  .extend({
    print: z.boolean().describe('Queue the printing at once; needs terminal. Default: unless deliver is set'),
    ...{ sequence1: sequenceUseSchema, sequence2: sequenceUseSchema, sequence3: sequenceUseSchema },
  })
  .partial();

/** What a store can say about one entry. An `AZ-HEADER` record says the same things. */
export const entryFieldsSchema = deliveryParamsSchema
  .extend({
    fileId: idField,
    destination: parsed((text) => parseSubscribers(text.split(','))).describe(
      'A subscriber. Several, with commas or as a pattern with *, get an entry each',
    ),
    origin: subscriberField,
    deliver: z.boolean().describe('Queue the delivery at once; needs terminal'),
    creation: creationField,
    reuse: z.boolean(),
    keepEmpty: z.boolean(),
    comment: labelField,
    fileName: labelField,
    keepLength: recordSizeField,
    storeCode: z.enum(['shift_jis', 'iso-2022-jp']),
    storeJis8: z.boolean(),
    ...reportFieldsSchema.shape,
  })
  .partial();
export type EntryFields = z.infer<typeof entryFieldsSchema>;

export const storeCommandSchema = entryFieldsSchema
  .extend({
    kind: entryKindField.describe('report: lset. Default: data'),
    inputTerminal: terminalField,
    inputName: labelField.describe('Names the input in errors'),
    code: codeField,
    inputSize: recordSizeField,
    headers: z.enum(['header-record', 'record-header', 'strip', 'keep']),
    plugins: pluginChainSchema,
    step: stepField,
    issueAgain: z.boolean().describe('Store even data that the step has already stored'),
  })
  .partial();
export type StoreCommand = z.infer<typeof storeCommandSchema>;

const issuing = {
  step: stepField.optional(),
  issueAgain: z.boolean().optional().describe('Also issue what the step has already finished'),
  continueOnError: z.boolean().optional().describe('Issue the other statements when one cannot be'),
};
const source = labelField.optional().describe('Names the statement in errors');
const selecting = {
  kind: entryKindField.optional(),
  origin: subscriberField.optional(),
  force: z.boolean().optional(),
};

const deliverStatementSchema = deliveryParamsSchema.extend({
  fileId: idField,
  destination: subscriberPatternField,
  ...selecting,
  source,
});
export type DeliverStatement = z.infer<typeof deliverStatementSchema>;
export const deliverCommandSchema = z.strictObject({
  statements: z.array(deliverStatementSchema).min(1).max(MAX_STATEMENTS),
  ...issuing,
});
export type DeliverCommand = z.infer<typeof deliverCommandSchema>;

const collectStatementSchema = collectionParamsSchema.extend({
  fileId: idField,
  origin: subscriberField,
  destination: subscriberField.optional(),
  source,
});
export const collectCommandSchema = z.strictObject({
  statements: z.array(collectStatementSchema).min(1).max(MAX_STATEMENTS),
  ...issuing,
});
export type CollectCommand = z.infer<typeof collectCommandSchema>;

export const deliverEachCommandSchema = deliveryParamsSchema
  .extend({
    print: z.boolean().optional().describe('Print the reports (FUNC=PRINT)'),
    ...printOptionsSchema.pick({ firstPage: true, lastPage: true, copies: true }).shape,
    fileId: idField.optional(),
    destination: subscriberPatternField.optional(),
    entryId: idField.optional(),
    ...selecting,
    ...issuing,
    onlyStep: z.boolean().optional().describe('Just the entries that the step made'),
  })
  .refine(
    (command) => command.destination ?? command.entryId ?? (command.onlyStep && command.step),
    'Name the entries with AKSCD, FMCD, or the REQWRK file of an fset.',
  )
  .refine(
    ({ print, firstPage, lastPage, copies }) => print === true || (firstPage ?? lastPage ?? copies) === undefined,
    'PAGE and COPYNO are for FUNC=PRINT.',
  );
export type DeliverEachCommand = z.infer<typeof deliverEachCommandSchema>;

export const commandResultSchema = z.object({
  status: z.enum(['DONE', 'EMPTY', 'UNUSED', 'WARNING']),
  entries: z.array(z.string()),
  requests: z.array(z.int()),
  records: z.int(),
  bytes: z.int(),
  messages: z.array(z.object({ id: z.string(), text: z.string() })).describe('Console messages, such as AZXW07'),
  loop: z.boolean().optional().describe("The upload's catalog row says LOOP: an agent now waits for the reply"),
  repeated: z.boolean().optional().describe('The answer is that of an earlier call with the same Idempotency-Key'),
});
export type CommandResult = z.infer<typeof commandResultSchema>;
export type Issuing = Pick<DeliverCommand, keyof typeof issuing>;
