export const MAX_RECORD_SIZE = 1024 * 1024;
/** As many as a spreadsheet has columns. */
export const MAX_FIELDS = 16_384;
export const MAX_DIGITS = 38;

interface Placed {
  name: string;
  /** Bytes before the field in its record. */
  offset: number;
  size: number;
}

/** `text` is `PIC X`. `kanji` is `PIC N`: double-byte throughout, without KI/KO. */
export interface TextField extends Placed {
  kind: 'text' | 'kanji';
}

export interface NumberField extends Placed {
  /** `native` is `COMP-5`: the machine's byte order and the whole range of its bytes. */
  kind: 'zoned' | 'packed' | 'binary' | 'native';
  /** All digits, the decimals included. */
  digits: number;
  scale: number;
  signed: boolean;
  /** Zoned only. Absent: the sign is folded into the last digit. */
  sign?: { leading: boolean; separate: boolean };
}

export type Field = TextField | NumberField;

/** What a filler holds: a value as in a cell, or a pattern repeated over the whole field. */
export type Fill = { value: string } | { repeat: string } | { hex: string; all: boolean };

export interface Layout {
  fields: Field[];
  /** Bytes that neither these nor the fields cover are spaces. */
  fillers: { field: Field; fill: Fill }[];
  size: number;
}

export function isNumber(field: Field): field is NumberField {
  return field.kind !== 'text' && field.kind !== 'kanji';
}

/** Whether the field can hold any byte, those of a line end included. */
export function holdsRawBytes(field: Field): boolean {
  return field.kind === 'packed' || field.kind === 'binary' || field.kind === 'native';
}

export function packedSize(digits: number): number {
  return (digits >> 1) + 1;
}

/** Hosts give one or two digits 2 bytes; GnuCOBOL gives them 1. */
export function binarySize(digits: number, smallest: 1 | 2): number {
  return digits <= 2 ? smallest : digits <= 4 ? 2 : digits <= 9 ? 4 : 8;
}

/** What is wrong with one value. Whoever catches it adds the record and the field. */
export class FieldProblem extends Error {}
