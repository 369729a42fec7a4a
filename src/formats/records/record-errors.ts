import { DataError } from '../../platform/errors.js';
import { TextError } from '../text/text-errors.js';

export const MAX_RECORD_BYTES = 1024 * 1024;

/** Such as `entry 0ABC, record 3`. Records count from 1. */
export function placeOf(label: string | undefined, record: number): string {
  return label ? `${label}, record ${record}` : `record ${record}`;
}

/** Adds the place to an error that was raised by code that sees only one record. */
export function locate(error: unknown, label: string | undefined, record: number): unknown {
  if (error instanceof TextError) return error.within(placeOf(label, record));
  return error instanceof DataError
    ? new DataError(`${placeOf(label, record)}: ${error.message}`, error.status)
    : error;
}

export function lineTooLong(): DataError {
  return new DataError(
    'the line is longer than 1 MiB. Check CODE=, or give RECFORM=FB and RECSIZE for fixed records, or OPT=(BIN) for other data.',
    'LNERR',
  );
}
