import { isBare } from '../text/codecs/codec-for.js';
import { isEbcdic } from '../text/codes.js';
import { mapFromJis8, mapToJis8 } from '../text/jis8.js';
import { type Form, isSameForm } from './recoder.js';
import type { Framing, InputOptions, RecordStats, Shape } from './shape.js';

/** What `KCNV` and `CCNV` make of an input. */
export interface StorePlan {
  form: Form;
  /** Present when bytes are mapped one by one, which keeps every length. */
  byteMap?: Uint8Array;
}

export function planStore(shape: Shape, { storeAs, storeSystem, tables }: InputOptions): StorePlan {
  const { code, shifts, framing } = shape;
  if (storeAs && code !== 'binary') return { form: storeAs };
  if (!storeSystem || isEbcdic(code) === (storeSystem === 'ebcdic')) return { form: { code, shifts } };
  if (code === 'jips-e') return { form: { code: 'jips-j', shifts }, byteMap: mapToJis8(code) };
  if (code === 'jips-j') return { form: { code: 'jips-e', shifts }, byteMap: mapFromJis8('jips-e') };
  // Lines are text, so they are converted strictly. So are codes in which JIS8 kana are not single bytes.
  const asText = framing.kind === 'lines' && code !== 'binary';
  if (isEbcdic(code)) return { form: { code: 'shift_jis' }, byteMap: asText ? undefined : mapToJis8(code, tables) };
  const mappable = !asText && (code === 'shift_jis' || code === 'binary');
  return { form: { code: 'ebcdik' }, byteMap: mappable ? mapFromJis8('ebcdik', tables) : undefined };
}

/** Whether `KCNV` or `CCNV` must leave this input alone: nothing says what code binary data is in. */
export function escapesConversion(
  { code, fieldCode }: Shape,
  { storeAs, storeSystem }: Pick<InputOptions, 'storeAs' | 'storeSystem'>,
): boolean {
  return code === 'binary' && (storeAs ? storeAs.code !== fieldCode : storeSystem === 'jis8');
}

/** `SCUT` has no meaning for binary data. */
export function cutsSpaces(shape: Shape, options: InputOptions): boolean {
  return options.cutSpaces === true && shape.code !== 'binary';
}

export function changesRecords(shape: Shape, options: InputOptions, { longest }: RecordStats): boolean {
  const shortens = options.keepLength !== undefined && options.keepLength < longest;
  return shortens || cutsSpaces(shape, options) || !isSameForm(shape, planStore(shape, options).form);
}

/** Which records of a part lose a record header. */
export type Stripping = 'none' | 'all' | 'some';

/** The shape of a stored part: the input's framing while that still tells the records apart. */
export function storedShape(shape: Shape, options: InputOptions, stripping: Stripping, headerSize: number): Shape {
  const { form, byteMap } = planStore(shape, options);
  const stored = (framing: Framing): Shape => ({
    code: form.code,
    framing,
    ...(isBare(form.code, form.shifts) && { shifts: false }),
    ...(form.code === 'binary' && shape.fieldCode && { fieldCode: shape.fieldCode }),
  });
  const { framing } = shape;
  if (framing.kind === 'lines' || framing.kind === 'libin') return stored(framing);
  if (!byteMap && !isSameForm(shape, form)) return stored({ kind: 'lines' });
  const size = Math.min(framing.size, options.keepLength ?? Infinity) - (stripping === 'all' ? headerSize : 0);
  // Packed fields may hold the bytes of a line end, so records of varying length get prefixes.
  if (size < 1 || stripping === 'some' || cutsSpaces(shape, options)) return stored({ kind: 'libin' });
  return stored({ kind: framing.kind, size });
}
