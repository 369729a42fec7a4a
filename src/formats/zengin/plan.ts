import { fieldCodec } from '../fields/field-codec.js';
import { FieldProblem } from '../fields/layout.js';
import type { Transcoder } from '../fields/text-field.js';
import { byteOf, charOf, isBlank, isHalfWidth, jis8, SPACE } from './jis8.js';
import { type BankLayout, type Condition, type FieldSpec, RECORD_KINDS, type RecordKind } from './layout.js';
import type { BankRecord } from './model.js';

export type Matcher = (bytes: Buffer, start: number) => boolean;

export const isNumeric = ({ type }: FieldSpec): boolean => type === 'number' || type === 'code';

export const defaultOf = (spec: FieldSpec): string => spec.default ?? spec.values?.[0] ?? (isNumeric(spec) ? '0' : '');

const DIGITS = /^\d+$/;
const HALF_WIDTH = /^[ -~\uff61-\uff9f]*$/;

/** Without its trailing spaces. Undefined if any of it is not half-width. */
function halfWidthText(bytes: Buffer, start: number, end: number): string | undefined {
  while (end > start && bytes[end - 1] === SPACE) end--;
  let text = '';
  for (let at = start; at < end; at++) {
    if (!isHalfWidth(bytes[at]!)) return undefined;
    text += charOf(bytes[at]!);
  }
  return text;
}

/** A field at its place. `start` is always where the record starts. */
export class PlacedField {
  /** Copied from the spec, whose many shapes would slow the reading of every record. */
  readonly size: number;
  private readonly numeric: boolean;
  private readonly text;
  private readonly digits;

  constructor(
    readonly spec: FieldSpec,
    readonly offset: number,
    transcoder = jis8,
  ) {
    this.size = spec.size;
    this.numeric = isNumeric(spec);
    const place = { name: spec.label, offset, size: spec.size };
    const settings = { code: 'shift_jis', transcoder } as const;
    this.text = fieldCodec({ ...place, kind: 'text' }, settings);
    this.digits = fieldCodec({ ...place, kind: 'zoned', digits: spec.size, scale: 0, signed: false }, settings);
  }

  /** 0 when blank, NaN when it is no number. */
  number(bytes: Buffer, start: number): number {
    const from = start + this.offset;
    const end = from + this.size;
    let value = 0;
    for (let at = from; at < end; at++) {
      const digit = bytes[at]! - 0x30;
      if (digit >>> 0 > 9) return isBlank(bytes, from, end) ? 0 : Number(this.loose(bytes, start));
      value = value * 10 + digit;
    }
    return value;
  }

  isZero(bytes: Buffer, start: number): boolean {
    let at = this.size;
    while (at > 0 && bytes[start + this.offset + at - 1] === 0x30) at--;
    return at === 0;
  }

  /** The digits of an N field that has spaces or a sign, if it may have them. */
  loose(bytes: Buffer, start: number): string | undefined {
    const { size, spaces, signed, short } = this.spec;
    const raw = bytes.toString('latin1', start + this.offset, start + this.offset + size);
    const [, before, digits, after] = /^( *)(-?\d+)( *)$/.exec(raw) ?? [];
    if (digits?.startsWith('-')) return signed ? digits : undefined;
    if (short && !before) return digits?.padStart(size, '0');
    return spaces || (!before && !after) ? digits : undefined;
  }

  /** Throws `FieldProblem`, but never for a field that passed its check. */
  read(bytes: Buffer, start: number): string {
    const from = start + this.offset;
    const plain = halfWidthText(bytes, from, from + this.size);
    const whole = this.numeric && plain?.length === this.size && DIGITS.test(plain);
    const digits = whole ? plain : this.numeric ? this.loose(bytes, start) : undefined;
    if (digits === undefined) return plain ?? this.text.read(bytes.subarray(from, from + this.size));
    return this.spec.type === 'code' ? digits : digits.replace(/^(-?)0+(?=\d)/, '$1');
  }

  /** Throws `FieldProblem`. */
  write(value: string, bytes: Buffer, start: number): void {
    if (this.writePlain(value, bytes, start + this.offset)) return;
    const { size, spaces, signed, unchecked } = this.spec;
    const own = bytes.subarray(start + this.offset, start + this.offset + size);
    const asText = !isNumeric(this.spec) || value.trim() === '' || (unchecked && /\D/.test(value));
    if (asText) this.text.write(value, own);
    else if ((spaces && /^\d+$/.test(value)) || (signed && /^-\d+$/.test(value)))
      this.text.write(spaces === 'before' ? value.padStart(size) : value, own);
    // The shared codec would read 1.000 as 1.
    else if (/^(\d+|[1-9]\d{0,2}(,\d{3})+)$/.test(value)) this.digits.write(value, own);
    else throw new FieldProblem('it is not a whole number');
  }

  /** Nearly every value is digits or half-width text that fits, for which the codecs take several times as long. */
  private writePlain(value: string, bytes: Buffer, from: number): boolean {
    const { size, numeric } = this;
    if (value.length > size || (numeric ? this.spec.spaces || !DIGITS.test(value) : !HALF_WIDTH.test(value)))
      return false;
    const text = numeric ? value.padStart(size, '0') : value;
    for (let at = 0; at < size; at++) bytes[from + at] = at < text.length ? byteOf(text[at]!) : SPACE;
    return true;
  }

  /** Whether the field holds one of these values. */
  matcher(values: string[]): Matcher {
    const { offset } = this;
    const { size } = this.spec;
    const patterns = values.map((value) => this.bytesOf(value));
    return (bytes, start) => {
      for (const pattern of patterns) {
        let at = 0;
        while (at < size && pattern[at] === bytes[start + offset + at]) at++;
        if (at === size) return true;
      }
      return false;
    };
  }

  bytesOf(value: string): Buffer {
    const bytes = Buffer.alloc(this.spec.size);
    this.write(value, bytes, -this.offset);
    return bytes;
  }
}

/** One kind of record, or one variant of it, laid out. */
export class Plan {
  readonly fields: PlacedField[] = [];
  readonly size: number = 0;
  private readonly byKey = new Map<string, PlacedField>();

  constructor(
    readonly kind: RecordKind,
    specs: FieldSpec[],
    transcoder?: Transcoder,
  ) {
    for (const spec of specs) {
      const field = new PlacedField(spec, this.size, transcoder);
      this.fields.push(field);
      this.byKey.set(spec.key, field);
      this.size += spec.size;
    }
  }

  field(key: string): PlacedField | undefined {
    return this.byKey.get(key);
  }

  matcher(condition: Condition): Matcher {
    const matches = this.field(condition.field)?.matcher('is' in condition ? condition.is : condition.not);
    if (!matches) return () => false;
    return 'is' in condition ? matches : (bytes, start) => !matches(bytes, start);
  }

  /** A filler appears only if it holds something. */
  read(bytes: Buffer, start: number): Record<string, string> {
    const values: Record<string, string> = {};
    for (const field of this.fields) {
      try {
        const value = field.read(bytes, start);
        if (field.spec.type !== 'filler' || value !== defaultOf(field.spec)) values[field.spec.key] = value;
      } catch (error) {
        // Only in a file with errors, whose summary still shows the rest of a header.
        if (!(error instanceof FieldProblem)) throw error;
      }
    }
    return values;
  }

  /** A field that cannot be written is handed to `refuse` and filled with `?`. */
  write(values: BankRecord['values'], refuse: (field: PlacedField, value: string) => void): Buffer {
    const bytes = Buffer.allocUnsafe(this.size).fill(SPACE);
    for (const field of this.fields) {
      const value = values[field.spec.key] ?? defaultOf(field.spec);
      try {
        field.write(value, bytes, 0);
      } catch (error) {
        if (!(error instanceof FieldProblem)) throw error;
        bytes.fill('?', field.offset, field.offset + field.spec.size);
        refuse(field, value);
      }
    }
    return bytes;
  }
}

interface Choice {
  base: Plan;
  variants: { plan: Plan; matches: Matcher }[];
}

/** A layout, ready for use. */
export class Plans {
  private readonly choices: Partial<Record<RecordKind, Choice>> = {};

  constructor(
    readonly layout: BankLayout,
    transcoder?: Transcoder,
  ) {
    for (const kind of RECORD_KINDS) {
      const specs = layout.records[kind];
      if (!specs) continue;
      const base = new Plan(kind, specs, transcoder);
      const variants = (layout.variants ?? [])
        .filter((variant) => variant.kind === kind)
        .map(({ when, replaces, fields }) => ({
          matches: base.matcher(when),
          plan: new Plan(
            kind,
            specs.flatMap((spec) => (spec.key === replaces[0] ? fields : replaces.includes(spec.key) ? [] : [spec])),
            transcoder,
          ),
        }));
      this.choices[kind] = { base, variants };
    }
  }

  base(kind: RecordKind): Plan | undefined {
    return this.choices[kind]?.base;
  }

  all(kind: RecordKind): Plan[] {
    const choice = this.choices[kind];
    return choice ? [choice.base, ...choice.variants.map(({ plan }) => plan)] : [];
  }

  of(kind: RecordKind, bytes: Buffer, start: number): Plan {
    const { base, variants } = this.choices[kind]!;
    for (const variant of variants) if (variant.matches(bytes, start)) return variant.plan;
    return base;
  }
}
