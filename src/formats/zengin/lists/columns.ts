import { DataError, oneLine, UsageError } from '../../../platform/errors.js';
import { suggestion } from '../../../platform/suggest.js';
import type { Row } from '../../tables/table.js';

export interface ColumnSpec {
  key: string;
  label: string;
  /** The headings that mean this column, the best first. Two of the same rank in one file need `--columns`. */
  headings: string[][];
}

export interface ColumnMap {
  heading?: Row;
  /** By key, from 0. */
  at: Map<string, number>;
  /** The cells of a row. */
  width: number;
}

/** A heading without the differences that nobody means: width, case, brackets, and notes such as (円) or (半角7桁). */
export function headingKey(heading: string): string {
  return heading
    .normalize('NFKC')
    .toUpperCase()
    .replace(/[半全]角(数字)?|必須|(?<![\d-])\d+(桁|文字)(以内)?(?!-)|\(円\)/g, '')
    .replace(/[\s()[\]【】・_*※:-]/g, '')
    .replace(/ふりがな|フリガナ|かな/, 'カナ');
}

/** The spec's rank of a heading, or -1. */
export function rankOf({ key, label, headings }: ColumnSpec, heading: string): number {
  const wanted = headingKey(heading);
  return [...headings, [label, key]].findIndex((rank) => rank.some((name) => headingKey(name) === wanted));
}

function specNamed(specs: ColumnSpec[], name: string): ColumnSpec {
  const spec = specs.find(({ label }) => label === name) ?? specs.find((one) => rankOf(one, name) >= 0);
  if (spec) return spec;
  const labels = specs.map(({ label }) => label);
  throw new UsageError(
    oneLine(`--columns: "${name}" is no item of this format.${suggestion(name, labels)} It has ${labels.join(', ')}.`),
  );
}

/** `a,-,b` lists the columns in order; `a=3,b=heading` names some. A column is its number, from 1, or its heading. */
function parseColumns(specs: ColumnSpec[], text: string): { given: Map<string, string>; count?: number } {
  const parts = text.split(/[,、，]/).map((part) => part.trim());
  const isList = !parts.some((part) => part.includes('='));
  const given = new Map<string, string>();
  for (const [index, part] of parts.entries()) {
    if (isList && (part === '' || part === '-')) continue;
    const [name = '', column] = isList ? [part, String(index + 1)] : part.split('=').map((side) => side.trim());
    if (!column || /^0+$/.test(column))
      throw new UsageError(oneLine(`--columns: "${part}" is not ITEM=NUMBER or ITEM=HEADING. Numbers start at 1.`));
    const { key, label } = specNamed(specs, name);
    if (given.has(key)) throw new UsageError(`--columns names ${label} twice. Keep one.`);
    given.set(key, column);
  }
  return { given, count: isList ? parts.length : undefined };
}

/** The row with the most known headings, if it has two or nothing else. */
export function findHeading(specs: ColumnSpec[], rows: Row[], more: string[] = []): Row | undefined {
  const known = new Set(
    [...specs.flatMap(({ key, label, headings }) => [key, label, ...headings.flat()]), ...more].map(headingKey),
  );
  let [best, most] = [undefined as Row | undefined, 0];
  for (const row of rows) {
    const count = row.cells.filter((cell) => known.has(headingKey(cell))).length;
    if (count > most && count >= Math.min(2, row.cells.length)) [best, most] = [row, count];
  }
  return best;
}

/** A bare フリガナ is the reading of the column beside it, which may be the bank's name. */
function withReadings(specs: ColumnSpec[], cells: string[]): string[] {
  return cells.map((cell, index) => {
    if (headingKey(cell) !== 'カナ') return cell;
    const readings = [cells[index - 1], cells[index + 1]].flatMap((beside) =>
      beside?.trim() ? [`${beside}カナ`] : [],
    );
    return readings.find((reading) => specs.some((spec) => rankOf(spec, reading) >= 0)) ?? cell;
  });
}

export function mapColumns(specs: ColumnSpec[], first: Row[], columns: string | undefined): ColumnMap {
  const { given, count } =
    columns === undefined ? { given: new Map<string, string>(), count: undefined } : parseColumns(specs, columns);
  const isNumber = (column: string): boolean => /^\d+$/.test(column);
  const heading = findHeading(
    specs,
    first,
    [...given.values()].filter((column) => !isNumber(column)),
  );
  const cells = heading?.cells ?? [];
  const width = count ?? (heading ?? first[0])?.cells.length ?? 0;
  const at = new Map<string, number>();
  for (const [key, column] of given) {
    const [index = -1, second] = isNumber(column)
      ? [Number(column) - 1]
      : cells.flatMap((cell, position) => (headingKey(cell) === headingKey(column) ? [position] : []));
    if (second !== undefined)
      throw new UsageError(
        oneLine(`--columns: columns ${index + 1} and ${second + 1} are both headed ${column}. Give the number.`),
      );
    if ([...at.values()].includes(index))
      throw new UsageError(`--columns gives column ${index + 1} to two items. Keep one.`);
    if (index < 0 || index >= width) throw new UsageError(oneLine(`--columns: the file has no column ${column}.`));
    at.set(key, index);
  }
  if (count !== undefined) return { heading, at, width };
  const meanings = withReadings(specs, cells);
  for (const spec of specs.filter(({ key }) => !given.has(key))) {
    const taken = new Set(at.values());
    const [best, second] = meanings
      .map((cell, index) => ({ index, rank: taken.has(index) ? -1 : rankOf(spec, cell) }))
      .filter(({ rank }) => rank >= 0)
      .sort((one, other) => one.rank - other.rank);
    if (best && second?.rank === best.rank) {
      const [one, other] = [best, second].map(({ index }) => `${index + 1} (${cells[index]})`);
      throw new DataError(
        oneLine(
          `${heading!.place}: columns ${one} and ${other} could both be ${spec.label}. Choose with --columns ${spec.label}=${best.index + 1}.`,
        ),
      );
    }
    if (best) at.set(spec.key, best.index);
  }
  return { heading, at, width };
}

/** The headings of the columns that nothing reads. */
export function unusedHeadings({ heading, at }: ColumnMap): string[] {
  const used = new Set(at.values());
  return (heading?.cells ?? []).filter((cell, index) => cell.trim() !== '' && !used.has(index));
}

/** Whether a row is the heading again, as on each page of a printed list. */
export const repeatsHeading = ({ heading }: ColumnMap, { cells }: Row): boolean =>
  heading?.cells.every((cell, index) => cell === (cells[index] ?? '')) ?? false;
