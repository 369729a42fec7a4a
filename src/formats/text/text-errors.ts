import { DataError, oneLine } from '../../platform/errors.js';
import type { TextCode } from './codes.js';

export function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, '0')).join(' ');
}

export function nameOfPoint(point: number): string {
  return `U+${point.toString(16).toUpperCase().padStart(4, '0')}`;
}

/** A fault at one character of a record or field. */
export abstract class TextError extends DataError {
  constructor(
    /** In characters, from 1. */
    readonly column: number,
    /** The cause and the remedy, without the place. */
    readonly problem: string,
  ) {
    super(`column ${column}: ${problem}`);
  }

  /** Puts the wider place, such as `record 3`, before the message. */
  within(place: string): this {
    this.message = `${place}, ${this.message}`;
    return this;
  }
}

/** Bytes that are not text in their code. */
export class BadBytesError extends TextError {
  constructor(
    readonly code: TextCode,
    column: number,
    /** In bytes, from 0. */
    readonly offset: number,
    readonly bytes: Buffer,
    fault = `is not a character in ${code}`,
  ) {
    const remedy = code.startsWith('utf-') ? 'Check CODE=' : 'Check CODE=, or add a site table for gaiji';
    super(column, `${hexOf(bytes)} at byte ${offset + 1} ${fault}. ${remedy}; OPT=(BIN) passes any bytes.`);
  }
}

/** A character that the target code lacks. */
export class UnmappableError extends TextError {
  constructor(
    readonly code: TextCode,
    column: number,
    readonly character: string,
  ) {
    const stand = code === 'ebcdik' ? '?' : '〓';
    super(
      column,
      `${code} has no "${oneLine(character)}" (${nameOfPoint(character.codePointAt(0)!)}). Give SUBST=${stand} to replace such characters, or add it to a site table.`,
    );
  }
}
