import { z } from 'zod';
import { ID_LENGTH, parseId, parseSubscriber } from '../formats/jcl/identifiers.js';
import { parseAssignments } from '../formats/jcl/syntax.js';
import { COLLECTION, DELIVERY } from '../formats/jcl/transfer-parameters.js';
import { translate } from '../formats/jcl/values.js';
import { UsageError } from '../platform/errors.js';
import { InvalidFields } from '../platform/problems.js';
import { suggestion } from '../platform/suggest.js';
import { idField, oneOf, parsed } from '../formats/fields.schema.js';
import { DEFAULT_HOST_SUBSCRIBER } from './records.schema.js';
import {
  collectionParamsSchema,
  deliveryParamsSchema,
  type Direction,
  DIRECTIONS,
  type TransferParams,
} from './transfer-params.schema.js';

export const ANY_ORIGIN = '*';
const TABLES = { deliver: DELIVERY, collect: COLLECTION };

export function catalogParams(direction: Direction, text: string): TransferParams {
  const fields = translate(parseAssignments(text), TABLES[direction], `parameter of a ${direction} row`);
  const result = (direction === 'deliver' ? deliveryParamsSchema : collectionParamsSchema).safeParse(fields);
  if (!result.success) throw InvalidFields.of(result.error.issues);
  return result.data;
}

function parseMatch(text: string): string {
  if (text === '' || /^WS:/i.test(text)) return text && parseSubscriber(text);
  const parts = /^([^/]*)(\/[a-z][a-z0-9]{0,7})?$/i.exec(text);
  if (!parts) throw new UsageError('must be WS:<terminal>, <subscriber>/<type>, <subscriber>, /<type> or empty');
  return (parts[1] ? parseId(parts[1], ID_LENGTH) : '') + (parts[2] ?? '').toUpperCase();
}

export const catalogRowSchema = z
  .strictObject({
    direction: oneOf(DIRECTIONS),
    file: idField,
    origin: parsed((text) => (text === ANY_ORIGIN ? text : parseId(text, ID_LENGTH)))
      .optional()
      .describe('Key of a deliver row. Default: *'),
    destination: idField.optional().describe('Key of a collect row. Default: AZSYSTEM'),
    match: parsed(parseMatch)
      .optional()
      .describe('WS:<terminal>, <subscriber>/<type>, <subscriber>, /<type>, or empty'),
    params: z.string().max(4096).optional().describe('As on the command line'),
    locked: z.array(z.string().toUpperCase()).optional(),
    whenEmpty: oneOf(['success', 'failure', 'no-trigger']).optional().describe('What collecting an empty file means'),
  })
  .superRefine((row, context) => {
    const problem = (path: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [path], message });
    for (const key of row.direction === 'deliver' ? (['destination', 'whenEmpty'] as const) : (['origin'] as const)) {
      if (row[key] !== undefined)
        problem(key, `does not belong in a ${row.direction} row; name the terminal's side with match`);
    }
    const names = Object.keys(TABLES[row.direction]);
    for (const name of row.locked ?? []) {
      if (!names.includes(name)) problem('locked', `${name} is not a parameter.${suggestion(name, names)}`);
    }
    try {
      catalogParams(row.direction, row.params ?? '');
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      problem('params', error.message);
    }
  });
export type CatalogDefinition = z.infer<typeof catalogRowSchema>;

/** The subscriber at the far end from the terminal, by which a row is keyed. */
export function partyOf(row: CatalogDefinition): string {
  return row.direction === 'deliver' ? (row.origin ?? ANY_ORIGIN) : (row.destination ?? DEFAULT_HOST_SUBSCRIBER);
}
