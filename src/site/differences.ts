import { isDeepStrictEqual } from 'node:util';
import type { Fields } from './record.schema.js';
import type { StoredRecord } from './stored-records.js';

const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function changedFields(before: unknown, after: unknown, path: string[]): string[] {
  if (!isFields(before) || !isFields(after)) return isDeepStrictEqual(before, after) ? [] : [path.join('.')];
  return Object.keys({ ...before, ...after }).flatMap((name) =>
    changedFields(before[name], after[name], [...path, name]),
  );
}

/** For the audit log: the names of the fields that an edit has changed. Values may be confidential. */
export function differences(before: StoredRecord, after: StoredRecord): string {
  return [
    ...changedFields(before.record, after.record, []),
    ...(before.sealed === after.sealed ? [] : ['secrets']),
  ].join(', ');
}
