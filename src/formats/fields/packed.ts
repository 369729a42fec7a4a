import type { Decimal } from './decimal.js';
import { FieldProblem, type NumberField } from './layout.js';

const REMEDY = 'Check the layout and the record size, and that the file was not converted as text';

export function readPacked(bytes: Buffer, field: NumberField): Decimal {
  const nibbles = bytes.toString('hex');
  const digits = nibbles.slice(0, -1);
  const sign = nibbles.slice(-1);
  if (/\D/.test(digits)) throw new FieldProblem(`a half byte is not a packed digit. ${REMEDY}`);
  if (sign <= '9') throw new FieldProblem(`the last half byte is not a packed sign. ${REMEDY}`);
  if (digits.length > field.digits && !digits.startsWith('0')) {
    throw new FieldProblem(`it holds more than ${field.digits} digits. ${REMEDY}`);
  }
  const negative = sign === 'd' || sign === 'b';
  if (negative && !field.signed) throw new FieldProblem('it is negative, but the field has no sign. Check the layout');
  return { negative, digits };
}

export function writePacked(value: Decimal, target: Buffer, field: NumberField): void {
  const sign = !field.signed ? 'f' : value.negative ? 'd' : 'c';
  target.write(value.digits.padStart(field.size * 2 - 1, '0') + sign, 'hex');
}
