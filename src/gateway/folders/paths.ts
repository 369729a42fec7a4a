import { posix } from 'node:path';
import type { FileOutput } from '../../entries/reports/report-output.js';
import { UsageError } from '../../platform/errors.js';

const MAX_PATH = 1024;
const MAX_NAME = 200;

/** An absolute path without dots. `\` separates nothing: it is the second byte of many CP932 characters. */
export function resolvePath(folder: string, given: string): string {
  const path = posix.resolve('/', folder, given);
  if (path.length > MAX_PATH || partsOf(path).some((part) => part.length > MAX_NAME))
    throw new UsageError(`A name has at most ${MAX_NAME} characters, and a path ${MAX_PATH}. Use a shorter one.`);
  if (/[\p{Cc}\uFFFD]/u.test(path))
    throw new UsageError('The name holds control characters, or is neither UTF-8 nor CP932. Use another.');
  return path;
}

export const partsOf = (path: string): string[] => path.split('/').filter(Boolean);

/** Only ASCII folds: `ß` must not name the file `SS`. */
export const foldId = (text: string): string => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());

const REPORT_ENDINGS = { text: 'txt', html: 'html', pdf: 'pdf', printer: 'prn' };

/** A report is named for its form, so that it opens with a double click. */
export function nameOfEntry({ fileId, id }: { fileId: string; id: string }, output?: FileOutput): string {
  return `${fileId}_${id}.${output?.reportForm ? REPORT_ENDINGS[output.reportForm] : 'dat'}`;
}

export const entryIdIn = (name: string): string | undefined => /_([0-9A-Z]+)\.[A-Z]+$/.exec(foldId(name))?.[1];
