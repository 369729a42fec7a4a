import type { Decimal } from './decimal.js';
import { FieldProblem, type NumberField } from './layout.js';

/** How a sign is folded into a digit: -1 is D1 in EBCDIC, `q` for GnuCOBOL and `J` as an overpunch. */
export type ZoneStyle = 'ebcdic' | 'gnu' | 'overpunch';

const run = (first: number): number[] => Array.from({ length: 10 }, (_, digit) => first + digit);

const WRITTEN: Record<ZoneStyle, { plus: number[]; minus: number[] }> = {
  ebcdic: { plus: run(0xc0), minus: run(0xd0) },
  gnu: { plus: run(0x30), minus: run(0x70) },
  overpunch: { plus: [...Buffer.from('{ABCDEFGHI')], minus: [...Buffer.from('}JKLMNOPQR')] },
};

const ASCII = {
  zero: 0x30,
  plus: 0x2b,
  minus: 0x2d,
  folded: foldedDigits([run(0x30), WRITTEN.overpunch.plus], [run(0x70), WRITTEN.overpunch.minus]),
};
const EBCDIC = {
  zero: 0xf0,
  plus: 0x4e,
  minus: 0x60,
  folded: foldedDigits([0xa0, 0xc0, 0xe0, 0xf0].map(run), [0xb0, 0xd0].map(run)),
};

function foldedDigits(plus: number[][], minus: number[][]): Map<number, { digit: number; negative: boolean }> {
  const entries = (runs: number[][], negative: boolean): [number, { digit: number; negative: boolean }][] =>
    runs.flatMap((bytes) =>
      bytes.map((byte, digit): [number, { digit: number; negative: boolean }] => [byte, { digit, negative }]),
    );
  return new Map([...entries(plus, false), ...entries(minus, true)]);
}

function signIndex(field: NumberField): number {
  return !field.signed ? -1 : field.sign?.leading ? 0 : field.size - 1;
}

/** The two ASCII styles share no byte, so either is read whichever is named. */
export function readZoned(bytes: Buffer, field: NumberField, style: ZoneStyle): Decimal {
  const { zero, plus, minus, folded } = style === 'ebcdic' ? EBCDIC : ASCII;
  const signAt = signIndex(field);
  let negative = false;
  let digits = '';
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index]!;
    if (index !== signAt) {
      if (byte < zero || byte > zero + 9) throw bad(index, 'a digit');
      digits += byte - zero;
    } else if (field.sign?.separate) {
      if (byte !== plus && byte !== minus) throw bad(index, '+ or -');
      negative = byte === minus;
    } else {
      const signed = folded.get(byte);
      if (!signed) throw bad(index, 'a signed digit');
      negative = signed.negative;
      digits += signed.digit;
    }
  }
  return { negative, digits };
}

function bad(index: number, expected: string): FieldProblem {
  return new FieldProblem(`its byte ${index + 1} is not ${expected}. Check the layout, the record size and CODE`);
}

export function writeZoned(value: Decimal, target: Buffer, field: NumberField, style: ZoneStyle): void {
  const { zero, plus, minus } = style === 'ebcdic' ? EBCDIC : ASCII;
  const digits = value.digits.padStart(field.size, '0');
  const signAt = signIndex(field);
  const shift = field.sign?.separate && signAt > 0 ? 1 : 0;
  for (let index = 0; index < field.size - shift; index++) target[index] = zero + Number(digits[index + shift]);
  if (signAt < 0) return;
  if (field.sign?.separate) target[signAt] = value.negative ? minus : plus;
  else target[signAt] = WRITTEN[style][value.negative ? 'minus' : 'plus'][Number(digits[signAt])]!;
}
