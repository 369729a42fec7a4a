import { DataError, oneLine } from '../../platform/errors.js';

export const MAX_ROW_LENGTH = 4 * 1024 * 1024;

export interface Column {
  name: string;
  /** Present for a numeric column: the most digits that it can hold. */
  digits?: number;
}

export interface Row {
  /** Where the row is, as its user would look for it: `line 3`, or `row 3` of a sheet. */
  place: string;
  cells: string[];
  /** JSON Lines: the key of each cell. */
  keys?: string[];
  /** The index of a cell that a spreadsheet has shortened to a form like 1.23E+12. */
  rounded?: number;
}

/** Turns rows into lines, without their line ends. */
export interface TableWriter {
  start(heading: boolean): string[];
  row(cells: string[]): string[];
  end(): string[];
}

/** A double keeps this many digits, so a spreadsheet or `JSON.parse` would round a longer number. */
export const EXACT_DIGITS = 15;

export const isNumeral = (cell: string): boolean => /^-?\d+(?:\.\d+)?$/.test(cell);

/** How a spreadsheet saves a long number whose digits it has dropped. */
export const ROUNDED = /^-?\d(?:[.,]\d+)?E\+\d\d$/;

export function tableError(label: string, place: string, problem: string): DataError {
  return new DataError(oneLine(`${label}, ${place}: ${problem}.`));
}
