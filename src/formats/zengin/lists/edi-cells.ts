import { EDI_ITEMS, type EdiBlock, faultOfItem } from '../zedi/financial-edi.js';
import { parseAmount, plain } from './cells.js';
import { parseDay } from './day-of-payment.js';
import type { Say } from './payee-names.js';

function signedAmount(cell: string): string {
  const [, minus, rest] = /^([-△▲]?)(.*)$/s.exec(plain(cell))!;
  const digits = parseAmount(rest!);
  return digits === undefined ? cell : (minus && '-') + digits;
}

const CLEANERS = {
  code: plain,
  corporate: plain,
  amount: signedAmount,
  date: (cell: string): string => parseDay(cell)?.full?.replaceAll('-', '') ?? cell,
  rate: (cell: string): string => plain(cell).replace(/%$/, ''),
};

/** The S-ZEDI items of a row, whose cells are found by their tags. `undefined` if it has none. */
export function ediBlockOf(cellOf: (tag: string) => string | undefined, say: Say): EdiBlock | undefined {
  let block: EdiBlock | undefined;
  for (const item of EDI_ITEMS) {
    const cell = cellOf(item.tag)?.trim();
    if (!cell) continue;
    const value = item.form ? CLEANERS[item.form](cell) : cell;
    const fault = faultOfItem(item, value);
    if (fault) say('error', item.name, ...fault);
    else (block ??= {})[item.name] = value;
  }
  return block;
}
