import { z } from 'zod';
import { reportAttributesSchema } from '../directory/printing.schema.js';
import { daysField, labelField } from '../formats/fields.schema.js';

const { paperType, copies, pageCopies } = reportAttributesSchema.shape;

/** What can be changed of a stored entry (属性更新). */
export const attributesSchema = z.strictObject({
  comment: labelField,
  reuse: z.boolean().describe('REUSE: its data stays when it is erased, and PMD=DELAPP spares it'),
  keepDays: daysField.describe('fdel keeps it this long after its output'),
  expiryDays: daysField.describe('fdel purges it, while pending, after this long. 0: never'),
  paperType: paperType.describe('Of a report: LTYPE'),
  copies: copies.describe('Of a report: COPYNO'),
  pageCopies: pageCopies.describe('Of a report: PCOPY'),
});
export type Attributes = z.infer<typeof attributesSchema>;

export const attributeChangesSchema = attributesSchema.partial();
export type AttributeChanges = z.infer<typeof attributeChangesSchema>;
