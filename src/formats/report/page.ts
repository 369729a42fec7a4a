// The page model. Sites write plugins against this file: add to it, but never change or remove anything.

/** The paper and how it is ruled. A column is 1/10 inch: one half-width character. */
export interface Form {
  lines: number;
  columns: number;
  linesPerInch: 6 | 8;
  /** Columns that a full-width character takes. */
  kanjiWidth: 2 | 1.5;
}

export type Size = 'normal' | 'wide' | 'tall' | 'double';
export type Rule = 'under' | 'over';

/** Characters of one kind, evenly spaced: each takes `width` divided by their number. */
export interface Run {
  /** From 1. It may end in .5 where kanji take one and a half columns. */
  column: number;
  /** In columns. */
  width: number;
  text: string;
  /** Full-width characters. */
  kanji?: true;
  /** Absent: normal. `tall` and `double` also fill the line below. */
  size?: Size;
  /** Under `EMODE=A`: the size of kanji smaller than the usual. */
  points?: number;
  rule?: Rule;
  /** The bytes of `text` are the application's own printer commands, and take no room. Only printers get such runs. */
  raw?: true;
}

export interface Line {
  /** From 1. Lines with the same number are printed over each other. */
  line: number;
  /** The record of the input, for messages. Absent on banner pages. */
  record?: number;
  /** From left to right. */
  runs: Run[];
}

export interface Page {
  /** From 1. A banner page has 0. */
  number: number;
  /** From top to bottom. Blank lines are left out. */
  lines: Line[];
}

export const isWide = (size: Size | undefined): boolean => size === 'wide' || size === 'double';
export const isTall = (size: Size | undefined): boolean => size === 'tall' || size === 'double';
