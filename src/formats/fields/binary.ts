import type { Decimal } from './decimal.js';
import { FieldProblem, type NumberField } from './layout.js';

export function readBinary(bytes: Buffer, field: NumberField, littleEndian: boolean): Decimal {
  const unsigned = BigInt(`0x${(littleEndian ? Buffer.from(bytes).reverse() : bytes).toString('hex')}`);
  const value = field.signed ? BigInt.asIntN(field.size * 8, unsigned) : unsigned;
  return { negative: value < 0n, digits: String(value < 0n ? -value : value) };
}

export function writeBinary(value: Decimal, target: Buffer, field: NumberField, littleEndian: boolean): void {
  const bits = field.size * 8;
  // 21 digits already overflow 8 bytes; parsing a megabyte of them would only waste time.
  const magnitude = BigInt(value.digits.slice(0, 21) || '0');
  const number = value.negative ? -magnitude : magnitude;
  if ((field.signed ? BigInt.asIntN(bits, number) : BigInt.asUintN(bits, number)) !== number) {
    throw new FieldProblem(`it does not fit in ${field.size} binary bytes. Correct it, or widen the field`);
  }
  const hex = BigInt.asUintN(bits, number).toString(16);
  target.write(hex.padStart(field.size * 2, '0'), 'hex');
  if (littleEndian) target.reverse();
}
