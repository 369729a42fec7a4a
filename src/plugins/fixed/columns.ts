import { type Field, isNumber } from '../../formats/fields/layout.js';
import { showValue } from '../../formats/fields/record-codec.js';
import type { Row } from '../../formats/tables/table.js';
import { DataError } from '../../platform/errors.js';

const normal = (name: string): string => name.normalize('NFKC').trim().toUpperCase();
const TITLE_HINT = 'If it is a title, pass over it with SKIP=1';

/** Decides which cell of a row belongs to which field. An order lists the cell index of each field. */
export class Columns {
  readonly inOrder: number[];
  /** The headings have a space after each separator, so that space is not data in the other rows either. */
  private spaced = false;
  private readonly exact: Map<string, number>;
  private readonly loose: Map<string, number>;

  constructor(private readonly fields: Field[]) {
    this.inOrder = fields.map((_, index) => index);
    this.exact = new Map(fields.map((field, index) => [field.name, index]));
    this.loose = new Map(fields.map((field, index) => [normal(field.name), index]));
  }

  /** The order given by a heading row: by name, or by position if its headings are in other words altogether. */
  fromHeading({ cells }: Row): number[] {
    const count = filledLength(cells);
    this.spaced = count > 1 && cells.slice(1, count).every((cell) => cell.startsWith(' ') && !this.exact.has(cell));
    const named = cells.slice(0, count).filter((cell) => cell.trim() !== '');
    if (named.some((cell) => this.indexOf(cell) !== undefined)) return this.byName(cells, 'heading');
    if (named.length !== this.fields.length || count !== named.length) {
      throw new DataError(
        `${showValue(named.join(','))} is not a row of ${this.fields.length} headings. ${TITLE_HINT}; otherwise check SEP and the layout.`,
      );
    }
    // Dropping a row of data as a heading would lose it unseen, so there must be words above the numbers.
    const aboveNumbers = cells.filter((_, index) => index < count && isNumber(this.fields[index]!));
    if (aboveNumbers.length > 0 && aboveNumbers.every((cell) => /\p{L}/u.test(cell) && !/^[\d.]+E/i.test(cell)))
      return this.inOrder;
    throw new DataError(
      `${showValue(named.join(','))} names no field and may be data. Remove HEAD; if it is a heading, write SKIP=1 instead.`,
    );
  }

  byName(names: string[], what: 'heading' | 'key'): number[] {
    const order: (number | undefined)[] = this.fields.map(() => undefined);
    names.forEach((name, column) => {
      if (what === 'heading' && name.trim() === '') return;
      const index = this.indexOf(name);
      if (index === undefined) {
        throw new DataError(`the ${what} ${showValue(name)} is not a field of the layout. Rename or remove it.`);
      }
      if (order[index] !== undefined) throw new DataError(`the ${what} ${showValue(name)} occurs twice. Remove one.`);
      order[index] = column;
    });
    const missing = this.fields[order.indexOf(undefined)];
    if (missing) throw new DataError(`there is no ${what} ${missing.name}. Add it, or check the layout.`);
    return order as number[];
  }

  isHeading({ cells }: Row): boolean {
    if (this.indexOf(cells[0] ?? '') === undefined) return false;
    const found = new Set(cells.map((cell) => this.indexOf(cell)));
    return this.inOrder.every((index) => found.has(index));
  }

  /** `sparse`: a row may stop after its last filled cell. */
  values({ cells }: Row, order: number[], { sparse, first }: { sparse: boolean; first: boolean }): string[] {
    const hint = first ? ` ${TITLE_HINT}.` : '';
    if (!sparse && order.some((column) => column >= cells.length)) {
      throw new DataError(
        `the row has only ${cells.length} of ${order.length} cells. Check it, SEP and the layout.${hint}`,
      );
    }
    const extra = cells.length === order.length && order === this.inOrder ? -1 : firstUnused(cells, order);
    if (extra >= 0) {
      throw new DataError(
        `cell ${extra + 1}, ${showValue(cells[extra]!)}, belongs to none of the ${order.length} fields. Remove it, or put a value that holds the separator in quotes.`,
      );
    }
    return order.map((column) => (this.spaced && column > 0 ? cells[column]?.replace(/^ /, '') : cells[column]) ?? '');
  }

  private indexOf(name: string): number | undefined {
    return this.exact.get(name) ?? this.loose.get(normal(name));
  }
}

function filledLength(cells: string[]): number {
  return cells.findLastIndex((cell) => cell.trim() !== '') + 1;
}

function firstUnused(cells: string[], order: number[]): number {
  const rest = [...cells];
  for (const column of order) rest[column] = '';
  return rest.findIndex((cell) => cell?.trim());
}
