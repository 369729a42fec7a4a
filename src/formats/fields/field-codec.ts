import { isEbcdic, type TextCode } from '../text/codes.js';
import { readBinary, writeBinary } from './binary.js';
import { type Decimal, formatDecimal, parseDecimal } from './decimal.js';
import { type Field, FieldProblem, isNumber, type NumberField } from './layout.js';
import { readPacked, writePacked } from './packed.js';
import { textCodec, type TextSettings } from './text-field.js';
import { readZoned, writeZoned, type ZoneStyle } from './zoned.js';

export interface FieldSettings extends TextSettings {
  /** The zoned sign to write in a code that is not EBCDIC. Default: `gnu`. */
  asciiSign?: 'gnu' | 'overpunch';
  /** What a field of spaces or low-values, and an empty value for a number, stand for. Absent: an error. */
  blank?: 'zero' | 'space';
}

/** Converts between the bytes of one field and its value as text. Both throw `FieldProblem`. */
export interface FieldCodec {
  read(bytes: Buffer): string;
  /** Fills all of `target`, which has the field's size. */
  write(value: string, target: Buffer): void;
}

export function spaceOf(code: TextCode): number {
  return isEbcdic(code) ? 0x40 : 0x20;
}

export function fieldCodec(field: Field, settings: FieldSettings): FieldCodec {
  const codec = isNumber(field) ? numberCodec(field, settings) : textCodec(field, settings);
  // In a binary field, spaces and low-values are numbers like any other.
  if (field.kind === 'binary' || field.kind === 'native') return codec;
  const space = spaceOf(settings.code);
  const isBlank = (bytes: Buffer): boolean =>
    (bytes[0] === space || bytes[0] === 0) && bytes.every((byte) => byte === bytes[0]);
  return {
    read(bytes) {
      if (!isBlank(bytes)) return codec.read(bytes);
      if (!isNumber(field) && (settings.blank || bytes[0] === space)) return '';
      if (!settings.blank) {
        const remedy = isNumber(field) ? 'as 0, or BLANK=SPACE to read it as empty' : 'as empty';
        throw new FieldProblem(
          `it holds only ${bytes[0] ? 'spaces' : 'low-values'}. Add BLANK=ZERO to read it ${remedy}`,
        );
      }
      return settings.blank === 'zero' && isNumber(field)
        ? formatDecimal({ negative: false, digits: '' }, field.scale)
        : '';
    },
    write(value, target) {
      if (settings.blank === 'space' && isNumber(field) && value.trim() === '') target.fill(space);
      else codec.write(value, target);
    },
  };
}

function numberCodec(field: NumberField, settings: FieldSettings): FieldCodec {
  const ebcdic = isEbcdic(settings.code);
  const style: ZoneStyle = ebcdic ? 'ebcdic' : (settings.asciiSign ?? 'gnu');
  const littleEndian = field.kind === 'native' && !ebcdic;
  return {
    read(bytes) {
      if (field.kind === 'zoned') return formatDecimal(readZoned(bytes, field, style), field.scale);
      if (field.kind === 'packed') return formatDecimal(readPacked(bytes, field), field.scale);
      return formatDecimal(readBinary(bytes, field, littleEndian), field.scale);
    },
    write(text, target) {
      const value = fittingValue(text, field, settings);
      if (field.kind === 'zoned') writeZoned(value, target, field, style);
      else if (field.kind === 'packed') writePacked(value, target, field);
      else writeBinary(value, target, field, littleEndian);
    },
  };
}

function fittingValue(text: string, field: NumberField, { blank }: FieldSettings): Decimal {
  if (text.trim() === '') {
    if (blank === 'zero') return { negative: false, digits: '' };
    throw new FieldProblem('a number is missing. Fill it in, or add BLANK=ZERO to write 0');
  }
  const value = parseDecimal(text, field.scale);
  if (value.negative && !field.signed && value.digits !== '') {
    throw new FieldProblem('it is negative, but the field has no sign. Correct it, or make the field signed');
  }
  if (field.kind !== 'native' && value.digits.length > field.digits) {
    throw new FieldProblem(
      `it is too wide, with ${value.digits.length - field.scale} whole digits where ${field.digits - field.scale} fit. Correct it, or widen the field`,
    );
  }
  return value;
}
