import { FieldProblem } from './layout.js';

/** An exact number whose decimal point is known from its field. It never passes through a float. */
export interface Decimal {
  negative: boolean;
  digits: string;
}

const PLAIN = /^([+-]?)(\d*)(?:\.(\d*))?$/;
const GROUPED = /^[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?$/;
const EXPONENT = /^[+-]?\d+(?:[.,]\d*)?e[+-]?\d+$/i;

export const EXPONENT_PROBLEM =
  'it is in exponent notation, in which a spreadsheet drops digits. Give the column the format Text or 0, and save it again from the original';

export function formatDecimal({ negative, digits }: Decimal, scale: number): string {
  const padded = digits.padStart(scale + 1, '0');
  const point = padded.length - scale;
  let start = 0;
  while (start < point - 1 && padded.charCodeAt(start) === 0x30) start++;
  return (negative ? '-' : '') + padded.slice(start, point) + (scale > 0 ? `.${padded.slice(point)}` : '');
}

/** Reads a number as people and spreadsheets write it. The digits come back without leading zeros. Never rounds. */
export function parseDecimal(text: string, scale: number): Decimal {
  const [, sign, whole = '', fraction = ''] = PLAIN.exec(text) ?? PLAIN.exec(tidy(text)) ?? [];
  if (whole === '' && fraction === '') throw new FieldProblem(whyNotNumber(text));
  if (/[^0]/.test(fraction.slice(scale))) {
    throw new FieldProblem(`it has more decimals than the field's ${scale}. Round it first, or change the layout`);
  }
  const digits = (whole + fraction.slice(0, scale).padEnd(scale, '0')).replace(/^0+/, '');
  return { negative: sign === '-', digits };
}

function tidy(text: string): string {
  // Not NFKC, which would turn ① and ² into digits.
  const plain = text
    .trim()
    .replace(/[\uff01-\uff5e]/g, (char) => String.fromCharCode(char.charCodeAt(0) - 0xfee0))
    .replace(/^\((.*)\)$/, '-$1')
    .replace(/^(.*\d)-$/, '-$1')
    .replace(/^[−▲△] ?/, '-')
    .replace(/^(-?)[¥￥\\]/, '$1');
  return GROUPED.test(plain) ? plain.replaceAll(',', '') : plain;
}

function whyNotNumber(text: string): string {
  if (EXPONENT.test(text.trim())) return EXPONENT_PROBLEM;
  return 'it is not a number. Write digits, with "." before the decimals, as in -1234.50';
}
