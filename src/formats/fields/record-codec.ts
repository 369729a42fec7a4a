import { DataError, oneLine, UsageError } from '../../platform/errors.js';
import { fieldCodec, type FieldCodec, type FieldSettings, spaceOf } from './field-codec.js';
import { type Field, FieldProblem, type Fill, type Layout } from './layout.js';

/** Names the field, its bytes and its content. The caller puts the file and the record in front. */
export class FieldError extends DataError {
  constructor(
    readonly field: Field,
    shown: string,
    problem: string,
  ) {
    const bytes =
      field.size > 1 ? `bytes ${field.offset + 1}-${field.offset + field.size}` : `byte ${field.offset + 1}`;
    super(oneLine(`field ${field.name} (${bytes}), ${shown}: ${problem}.`));
  }
}

export function showBytes(bytes: Buffer): string {
  const hex = bytes.toString('hex', 0, 24).toUpperCase();
  return `hex ${hex.replace(/..(?!$)/g, '$& ')}${bytes.length > 24 ? ' …' : ''}`;
}

export function showValue(value: string): string {
  return `"${value.length > 40 ? `${value.slice(0, 40)}…` : value}"`;
}

/** Converts between whole records and one string for each field. */
export class RecordCodec {
  private readonly parts: { field: Field; codec: FieldCodec }[];
  private readonly template: Buffer;
  private readonly uncovered: number[] = [];
  private readonly padding: Set<number>;

  /** `size` may exceed the layout's; the rest of the record is spaces. */
  constructor(layout: Layout, settings: FieldSettings, size = layout.size) {
    const space = spaceOf(settings.code);
    this.parts = layout.fields.map((field) => ({ field, codec: fieldCodec(field, settings) }));
    this.padding = new Set([space, space === 0x40 ? 0xf0 : 0x30, 0x00, 0x0a, 0x0d]);
    this.template = Buffer.alloc(size, space);
    for (const { field, fill } of layout.fillers) writeFiller(field, fill, slice(this.template, field), settings);
    const covered = new Uint8Array(size);
    for (const field of layout.fields) covered.fill(1, field.offset, field.offset + field.size);
    covered.forEach((isCovered, index) => isCovered || this.uncovered.push(index));
  }

  read(record: Buffer): string[] {
    return this.parts.map(({ field, codec }) => {
      const bytes = slice(record, field);
      try {
        return codec.read(bytes);
      } catch (error) {
        throw error instanceof FieldProblem ? new FieldError(field, showBytes(bytes), error.message) : error;
      }
    });
  }

  write(values: readonly string[]): Buffer {
    const record = Buffer.from(this.template);
    this.parts.forEach(({ field, codec }, index) => {
      const value = values[index]!;
      try {
        codec.write(value, slice(record, field));
      } catch (error) {
        throw error instanceof FieldProblem ? new FieldError(field, showValue(value), error.message) : error;
      }
    });
    return record;
  }

  /** Whether the record has data, not mere padding, that `read` leaves out. */
  hasUnreadData(record: Buffer): boolean {
    return this.uncovered.some((index) => record[index] !== this.template[index] && !this.padding.has(record[index]!));
  }
}

function slice(record: Buffer, field: Field): Buffer {
  return record.subarray(field.offset, field.offset + field.size);
}

function writeFiller(field: Field, fill: Fill, target: Buffer, settings: FieldSettings): void {
  try {
    if ('hex' in fill) {
      if (fill.all) target.fill(fill.hex, 'hex');
      else target.write(fill.hex, 'hex');
    } else if ('value' in fill) {
      fieldCodec(field, settings).write(fill.value, target);
    } else {
      const length = field.kind === 'kanji' ? field.size / 2 : field.size;
      const wide = (char: string): string => String.fromCharCode(char.charCodeAt(0) + 0xfee0);
      const pattern = field.kind === 'kanji' ? fill.repeat.replace(/[!-~]/g, wide) : fill.repeat;
      fieldCodec(field, settings).write(''.padEnd(length, pattern), target);
    }
  } catch (error) {
    if (!(error instanceof FieldProblem)) throw error;
    throw new UsageError(oneLine(`The VALUE of the FILLER at byte ${field.offset + 1}: ${error.message}.`));
  }
}
