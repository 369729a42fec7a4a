import type { EntryKind } from '../formats/fields.schema.js';
import { ENTRY_PARAMETERS, REPORT_PARAMETERS } from '../formats/jcl/commands.js';
import { type Assignment, parseAssignments } from '../formats/jcl/syntax.js';
import { ignored, translate } from '../formats/jcl/values.js';
import type { PartHeader } from '../formats/records/shape.js';
import { DataError, UsageError } from '../platform/errors.js';
import { InvalidFields } from '../platform/problems.js';
import { type EntryFields, entryFieldsSchema } from './command.schema.js';

const FOR_THE_COMMAND = ignored('HTRMID', 'HDKB');
const HEADER_PARAMETERS = {
  data: { ...ENTRY_PARAMETERS, ...FOR_THE_COMMAND },
  report: { ...REPORT_PARAMETERS, ...FOR_THE_COMMAND },
};

function assignmentsOf(header: PartHeader): Assignment[] {
  if (header.kind === 'header-record') return parseAssignments(header.parameters);
  const values = {
    FLID: header.fileId,
    AKSCD: header.destination,
    HKSCD: header.origin,
    ATRMID: header.terminal,
    OUTREQ: header.requestFlag,
  };
  return Object.entries(values).flatMap(([key, value]) => (value ? [{ key, value }] : []));
}

/** A wrong header is bad data, not a wrong command line. */
export function blameHeader(header: PartHeader | undefined, error: unknown): unknown {
  return header && error instanceof UsageError
    ? new DataError(`The header in record ${header.record}: ${error.message}`)
    : error;
}

/** What a header in the input says about its entry. It beats the command. */
export function headerFields(header: PartHeader | undefined, kind: EntryKind = 'data'): EntryFields {
  if (!header) return {};
  try {
    const parsed = entryFieldsSchema.safeParse(
      translate(assignmentsOf(header), HEADER_PARAMETERS[kind], 'parameter of a header'),
    );
    if (!parsed.success) throw InvalidFields.of(parsed.error.issues);
    return parsed.data;
  } catch (error) {
    throw blameHeader(header, error);
  }
}
