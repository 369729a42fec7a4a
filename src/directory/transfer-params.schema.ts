import { z } from 'zod';
import { checkRemoteName } from '../formats/jcl/remote-name.js';
import { DEVICE, NOTICE } from '../formats/jcl/transfer-parameters.js';
import { partNameField } from '../formats/report/report.schema.js';
import { NEWLINES } from '../formats/text/codes.js';
import {
  codeField,
  labelField,
  parsed,
  priorityField,
  recordSizeField,
  terminalField,
} from '../formats/fields.schema.js';

export const DIRECTIONS = ['deliver', 'collect'] as const;
export type Direction = (typeof DIRECTIONS)[number];

export const creationField = z.enum(['append', 'erase-done', 'replace']);
export type Creation = z.infer<typeof creationField>;

const shared = {
  terminal: terminalField.describe('A terminal, or ANY, AUTO, AUTOnn'),
  priority: priorityField,
  device: z.string().regex(DEVICE),
  mode: z.enum(['text', 'binary', 'libin']),
  blockSize: recordSizeField,
  mapBytes: z.boolean(),
  shifts: z.boolean(),
  retryMinutes: z.int().min(0).max(99_999),
  leaveOnSuccess: z.boolean().describe('An agent ends passive mode after this request has succeeded'),
  leaveOnFailure: z.boolean().describe('An agent ends passive mode after this request has failed'),
};

/** How entries are written out, whether to a terminal or to a caller's file. */
export const outputFields = {
  range: z.enum(['pending', 'all']),
  afterwards: z.enum(['done', 'unchanged', 'erased']),
  mode: shared.mode,
  outputCode: codeField,
  shifts: shared.shifts,
  newline: z.enum(NEWLINES),
  bom: z.boolean(),
  outputSize: recordSizeField,
  cutLong: z.boolean(),
  cutSpaces: z.boolean(),
  substitute: z.string().refine((text) => [...text].length === 1, 'must be one character'),
  mapBytes: shared.mapBytes,
  reportForm: z.enum(['text', 'html', 'pdf']).describe('For a report: XSM'),
  printerLanguage: partNameField.describe('For a report in mode binary: the language of its bytes'),
};

export const deliveryParamsSchema = z
  .strictObject({
    ...shared,
    ...outputFields,
    remoteName: parsed((name) => checkRemoteName(name, 'deliver')),
    writeMode: z.enum(['create-or-replace', 'replace', 'create', 'append', 'create-or-append']),
    kanji: z.enum(['convert', 'iso-2022-jp', 'keep']),
    notice: z.string().regex(NOTICE),
    maxRecords: z.int().min(1),
    volumeKilobytes: z.int().min(1).describe('For an agent: the size of a volume'),
  })
  .partial();

export const collectionParamsSchema = z
  .strictObject({
    ...shared,
    remoteName: parsed((name) => checkRemoteName(name, 'collect')),
    code: codeField,
    inputSize: recordSizeField,
    kanji: z.enum(['convert', 'without-shifts', 'keep']),
    deleteSource: z.boolean(),
    severalVolumes: z.boolean().describe('For an agent: join volumes into one entry'),
    loop: z.boolean().describe('After its upload an agent waits for the reply'),
    creation: creationField,
    doneSuffix: z.string().regex(/^[\w.-]{1,32}$/, 'must be 1 to 32 letters, digits and . _ -'),
    comment: labelField,
    fileName: labelField,
  })
  .partial();

/** Every field is optional: what a command leaves out comes from the entry, the catalog, or a default. */
export type DeliveryParams = z.infer<typeof deliveryParamsSchema>;
export type CollectionParams = z.infer<typeof collectionParamsSchema>;
export type TransferParams = Omit<DeliveryParams & CollectionParams, 'kanji'> & {
  kanji?: DeliveryParams['kanji'] | CollectionParams['kanji'];
};

/** The fields of a wider command that a schema knows. */
export function pickParams<S extends z.ZodObject>(schema: S, command: object): z.infer<S> {
  const known = Object.entries(command).filter(([name, value]) => name in schema.shape && value !== undefined);
  return Object.fromEntries(known) as z.infer<S>;
}
