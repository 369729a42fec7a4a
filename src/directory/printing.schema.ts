import { z } from 'zod';
import { codeField, daysField, idField, labelField, priorityField } from '../formats/fields.schema.js';
import { partNameField, reportSettingsSchema, sequenceFields, timingField } from '../formats/report/report.schema.js';
import { section, type Section } from './section.schema.js';
import { terminalTypeField } from './terminal.schema.js';

export const sequenceUseSchema = z.strictObject({
  id: idField,
  timing: timingField.describe('0: before the set-up, 1: after it, 9: at the end'),
});

/** What a report definition, `lset` and a header record can say about a report. Its entry keeps the sum. */
export const reportAttributesSchema = reportSettingsSchema.extend({
  name: labelField.optional().describe('LISTNM (帳票名称). Default: the ID'),
  paperType: z
    .string()
    .regex(/^[a-z0-9]{1,2}$/i, 'must be one or two letters or digits')
    .toUpperCase()
    .optional()
    .describe('LTYPE (用紙種別). S… always needs a paper check. Default: C'),
  sequences: z.array(sequenceUseSchema).max(3).optional().describe('TCT1 to TCT3 (端末制御情報)'),
  formSet: idField.optional().describe('FORMSET: the control sequence that lays a form over each page'),
  formLibrary: idField.optional().describe('FORMLIB'),
});
export type ReportAttributes = z.infer<typeof reportAttributesSchema>;

export const reportSchema = z.strictObject({
  id: idField,
  ...reportAttributesSchema.shape,
  code: codeField.optional().describe('Code of what lset reads'),
  reuse: z.boolean().optional().describe('保存区分. true: the next report does not erase a printed one'),
  keepDays: daysField.optional().describe('出力済保存日数: fdel keeps a done entry this long'),
  expiryDays: daysField.optional().describe('消去期限: fdel purges a pending entry after this long'),
  priority: priorityField.optional(),
  restricted: z.boolean().optional().describe('A terminal user needs a right to it (アクセス権)'),
});
export type ReportDefinition = z.infer<typeof reportSchema>;

/** 端末制御情報: bytes that go to a printer before or after a report. */
export const controlSequenceSchema = z
  .strictObject({
    id: idField.describe('As TCT1 to TCT3 and FORMSET name it'),
    library: idField.optional().describe('Only for reports with this FORMLIB'),
    type: terminalTypeField.optional().describe('Only for printers of this type'),
    language: partNameField.optional().describe('Only for printers of this language'),
    ...sequenceFields,
    comment: labelField.optional(),
  })
  .refine(({ hex, text }) => (hex === undefined) !== (text === undefined), 'needs either hex or text');
export type ControlSequence = z.infer<typeof controlSequenceSchema>;

export const controlSequences = section({
  name: 'controlSequences',
  schema: controlSequenceSchema,
  keyOf: ({ id, library, type, language }) =>
    [library ? `${library}/${id}` : id, type, language].filter(Boolean).join(' '),
});

export const printingSections: Section[] = [controlSequences];
