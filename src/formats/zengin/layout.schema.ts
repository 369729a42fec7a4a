import { z } from 'zod';
import { FieldProblem } from '../fields/layout.js';
import { type BankLayout, type Condition, fieldsOf, RECORD_KINDS, RECORD_TYPES } from './layout.js';
import { LAYOUTS } from './layouts/index.js';
import { defaultOf, isNumeric, PlacedField } from './plan.js';
import { totalsOf } from './totals.js';

const MAX_LENGTH = 2000;
/** So that a sum stays exact. */
const MAX_DIGITS = 15;

const key = z.string().regex(/^(?!extra$|constructor$)[a-z][A-Za-z0-9]{0,39}$/, 'must be a word such as accountNumber');
const label = z.string().regex(/^\P{Cc}{1,60}$/u, 'must be one line of up to 60 characters');
const values = z.array(z.string().max(MAX_LENGTH)).min(1).max(100);
const keys = z.array(key).min(1).max(100);
const condition = z.union([z.strictObject({ field: key, is: values }), z.strictObject({ field: key, not: values })]);
const sum = z.strictObject({ sum: keys, where: condition.optional() });
const total = z.union([
  sum,
  z.strictObject({ count: z.literal('data'), where: condition.optional() }),
  z.strictObject({ count: z.enum(['records', 'headers']) }),
]);
const fields = z
  .array(
    z.strictObject({
      key,
      label,
      size: z.int().min(1).max(MAX_LENGTH),
      type: z.enum(['number', 'code', 'text', 'filler']),
      ...z
        .object({
          blank: z.enum(['ok', 'warning', 'error']),
          spaces: z.enum(['before', 'after']),
          signed: z.boolean(),
          values,
          tolerated: values,
          default: z.string().max(MAX_LENGTH),
          charset: z.enum(['name', 'edi', 'half-width', 'any']),
          date: z.enum(['MMDD', 'YYMMDD', 'YYMM', 'YYYYMMDD', 'HHMM']),
          businessDay: z.boolean(),
          total,
          lookUp: z.enum(['bank', 'branch']),
          positive: z.boolean(),
          unchecked: z.boolean(),
          secret: z.boolean(),
        })
        .partial().shape,
    }),
  )
  .min(1)
  .max(200);

export const bankLayoutSchema = z
  .strictObject({
    id: z
      .string()
      .regex(/^[a-z][a-z0-9-]{0,39}$/, 'must be lower-case letters, digits and hyphens')
      .refine((id) => !LAYOUTS.some((layout) => layout.id === id), 'is the ID of a built-in format'),
    name: label,
    length: z.int().min(8).max(MAX_LENGTH).describe('Bytes of a record, without its line end'),
    records: z.strictObject({ header: fields, data: fields, trailer: fields.optional(), end: fields.optional() }),
    amount: sum.optional().describe("What adds up to a subfile's amount"),
    identity: z.strictObject({ header: keys, data: keys }).optional().describe('What makes payments the same'),
    limits: z
      .strictObject({ rows: z.int().min(1).max(5_000_000), subfiles: z.int().min(1).max(10_000) })
      .partial()
      .optional(),
  })
  .superRefine((layout, context) => {
    for (const { path, message } of layoutProblems(layout)) context.addIssue({ code: 'custom', path, message });
  });

/** What is wrong with a layout as a whole. */
export function layoutProblems(layout: BankLayout): { path: (string | number)[]; message: string }[] {
  const problems: ReturnType<typeof layoutProblems> = [];
  const fits = (field: PlacedField['spec'], value: string): boolean => {
    try {
      return new PlacedField(field, 0).bytesOf(value).length > 0;
    } catch (error) {
      if (error instanceof FieldProblem) return false;
      throw error;
    }
  };
  const checkUse = (path: (string | number)[], use: { sum?: string[]; where?: Condition }): void => {
    const { where } = use;
    const data = fieldsOf(layout, 'data');
    if (use.sum && !use.sum.every((name) => data.some((field) => field.key === name && field.type === 'number')))
      problems.push({ path, message: 'sums something that is no number field of the data record' });
    const field = data.find((candidate) => candidate.key === where?.field);
    if (where && !(field && ('is' in where ? where.is : where.not).every((value) => fits(field, value))))
      problems.push({ path, message: `the data record has no field ${where.field} that can hold these values` });
  };
  for (const kind of RECORD_KINDS) {
    const list = layout.records[kind];
    if (!list) continue;
    const say = (message: string, ...rest: (string | number)[]): void =>
      void problems.push({ path: ['records', kind, ...rest], message });
    const size = list.reduce((bytes, field) => bytes + field.size, 0);
    if (size !== layout.length) say(`its fields add up to ${size} bytes, and length is ${layout.length}`);
    if (list[0]?.key !== 'recordType' || list[0].size !== 1 || defaultOf(list[0]) !== RECORD_TYPES[kind])
      say(`must start with the field recordType, of size 1 and values ["${RECORD_TYPES[kind]}"]`, 0);
    list.forEach((field, index) => {
      if (list.findIndex((other) => other.key === field.key) < index) say(`${field.key} is used twice`, index, 'key');
      if (field.type === 'number' && field.size > MAX_DIGITS) say(`a number has at most ${MAX_DIGITS} digits`, index);
      if (field.date && (!isNumeric(field) || field.size !== field.date.length))
        say(`${field.date} needs a code of size ${field.date.length}`, index);
      if (field.lookUp && (!isNumeric(field) || field.size !== (field.lookUp === 'bank' ? 4 : 3)))
        say('a bank is a code of size 4, and a branch one of size 3', index);
      const misfit = [defaultOf(field), ...(field.values ?? []), ...(field.tolerated ?? [])].find(
        (value) => !fits(field, value),
      );
      if (misfit !== undefined) say(`"${misfit}" does not fit the field`, index);
      if (field.total && (field.type !== 'number' || kind === 'header' || kind === 'data'))
        say('a total is a number of the trailer or the end record', index, 'total');
      for (const each of totalsOf(field)) checkUse(['records', kind, index, 'total'], each as object);
    });
  }
  if (layout.amount) checkUse(['amount'], layout.amount);
  for (const kind of ['header', 'data'] as const) {
    if (layout.identity?.[kind].every((name) => fieldsOf(layout, kind).some((field) => field.key === name)) === false)
      problems.push({ path: ['identity', kind], message: `names a field that the ${kind} record lacks` });
  }
  return problems;
}
