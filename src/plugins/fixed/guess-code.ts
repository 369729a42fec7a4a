import { FieldError, type RecordCodec, showValue } from '../../formats/fields/record-codec.js';
import type { TextCode } from '../../formats/text/codes.js';
import { DataError } from '../../platform/errors.js';

const CANDIDATES: TextCode[] = ['shift_jis', 'utf-8', 'euc-jp', 'jips-e', 'ibm930', 'ibm939'];

interface Trial {
  code: TextCode;
  codec: RecordCodec;
  readings: (string[] | FieldError)[];
}

export interface RecordReader {
  codec: RecordCodec;
  read(record: Buffer): string[];
}

/**
 * Reads records whose code nobody gave. A detector cannot see through packed fields, so each code is tried on the
 * layout's own fields. Codes that fit the first records equally well must agree on every record of the file.
 */
export function guessCode(head: Buffer[], codecFor: (code: TextCode) => RecordCodec): RecordReader {
  const trials = CANDIDATES.map((code): Trial => {
    const codec = codecFor(code);
    return { code, codec, readings: head.map((record) => attempt(codec, record)) };
  });
  const certain = trials.find((trial) => trial.code === 'utf-8' && readsAsJapanese(trial));
  const best = certain ?? trials.reduce((leader, trial) => (score(trial) > score(leader) ? trial : leader));
  // When even the best code fails, that failure is the thing to report.
  const sound = best.readings.every(Array.isArray);
  let rivals = certain || !sound ? [] : trials.filter((trial) => trial !== best && isRival(trial, best));

  return {
    codec: best.codec,
    read(record) {
      const values = attempt(best.codec, record);
      if (values instanceof FieldError) {
        throw new DataError(`${values.message} It was read as ${best.code}; give CODE= if that is wrong.`);
      }
      rivals = rivals.filter((rival) => {
        const others = attempt(rival.codec, record);
        if (others instanceof FieldError) return !rival.readings.every(Array.isArray);
        const at = firstDifference(values, others);
        if (at < 0) return true;
        throw new DataError(
          `its code is not clear: ${showValue(values[at]!)} in ${best.code} is ${showValue(others[at]!)} in ${rival.code}. Give CODE=.`,
        );
      });
      return values;
    },
  };
}

function attempt(codec: RecordCodec, record: Buffer): string[] | FieldError {
  try {
    return codec.read(record);
  } catch (error) {
    if (error instanceof FieldError) return error;
    throw error;
  }
}

function firstDifference(values: string[], others: string[]): number {
  return values.findIndex((value, index) => value !== others[index]);
}

/** Three-byte UTF-8 sequences do not arise by chance. */
function readsAsJapanese({ readings }: Trial): boolean {
  const japanese = readings.filter(
    (values) => Array.isArray(values) && /[\u3000-\u9fff\uff00-\uffef]/.test(values.join('')),
  );
  return japanese.length > readings.filter((values) => values instanceof FieldError).length;
}

/** Records read, and among codes that fail equally often, how far into the record they get. */
function score({ readings }: Trial): number {
  return readings.reduce((sum, values) => sum + (values instanceof FieldError ? values.field.offset / 2 ** 32 : 1), 0);
}

/** One damaged record must not rule out the true code, so a code goes only when it fails more often than it differs. */
function isRival(trial: Trial, best: Trial): boolean {
  let balance = 0;
  trial.readings.forEach((values, index) => {
    if (values instanceof FieldError) balance--;
    else if (firstDifference(values, best.readings[index] as string[]) >= 0) balance++;
  });
  return balance >= 0;
}
