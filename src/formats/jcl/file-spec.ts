import { UsageError } from '../../platform/errors.js';
import { isParenthesised, listItems, toAssignment, unquote } from './syntax.js';
import { choice, field, ignored, type Parameter, translate, whole } from './values.js';

export const MAX_RECORD_BYTES = 2 ** 20;

/** A file on the caller's machine: a path, or the JCL form `(path RECSIZE=120 RECFORM=FB NORMAL=DELETE)`. */
export interface FileSpec {
  path: string;
  /** `SUBFILE`: `path` is a folder, and this the file in it. */
  member?: string;
  size?: number;
  fixed?: boolean;
  /** `NORMAL=DELETE`: remove the file when the command has succeeded. */
  deleteAfter?: boolean;
}

export const RECORD_FORM = {
  RECFORM: choice('fixed', { 'FB|F': true, 'VB|V': false }, 'fixed-length records (needs RECSIZE), or lines'),
  RECSIZE: whole('size', 1, MAX_RECORD_BYTES, 'bytes in each fixed-length record'),
};

const ATTRIBUTES = {
  ...RECORD_FORM,
  SUBFILE: field('member', 'name', ''),
  NORMAL: choice('deleteAfter', { DELETE: true, 'KEEP|PASS|CATALOG': false }, ''),
  ...ignored('PUBLIC', 'SHARE', 'SIZE', 'INCRSZ', 'BLOCKSZ', 'VLG', 'DEVCLASS', 'MEDIA', 'FILESTAT'),
};

export function parseFileSpec(value: string): FileSpec {
  const [path, ...attributes] = isParenthesised(value) ? listItems(value) : [value];
  if (!path || !unquote(path)) throw new UsageError(`${value} names no file. Give a path.`);
  return { path: unquote(path), ...translate(attributes.map(toAssignment), ATTRIBUTES, 'file attribute') };
}

export function file(name: string, help: string): Parameter {
  return { form: 'path', help, read: (value) => ({ [name]: parseFileSpec(value) }) };
}

/** The size of fixed-length records, from a file's attributes and the command's own; `undefined` for lines. */
export function fixedSize(spec: FileSpec | undefined, command: Pick<FileSpec, 'size' | 'fixed'>): number | undefined {
  const size = command.size ?? spec?.size;
  const fixed = command.fixed ?? spec?.fixed;
  if (spec?.size !== undefined && size !== spec.size) throw new UsageError('RECSIZE is given twice. Keep one.');
  if (fixed && size === undefined) throw new UsageError('RECFORM=FB needs RECSIZE=, the bytes in each record.');
  // Inside a JCL file description RECSIZE alone is only the longest variable record.
  return (fixed ?? command.size !== undefined) ? size : undefined;
}
