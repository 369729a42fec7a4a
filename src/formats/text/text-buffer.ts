import { DataError, oneLine } from '../../platform/errors.js';
import type { ByteSink } from './byte-sink.js';
import { type Codec, LACKING, MAX_BYTES_PER_UNIT, MAX_CLOSING_BYTES, MAX_UNITS_PER_BYTE } from './codecs/codec.js';
import { UnmappableError } from './text-errors.js';

export interface Substitution {
  /** `SUBST`. Absent: a character that the target lacks is an error. */
  substitute?: string;
  tally?: { substituted: number };
}

/** Holds one record or field as UTF-16 units on its way between two codes, without making a string of it. */
export class TextBuffer {
  units = new Uint16Array(256);
  count = 0;
  private unitBytes = Buffer.from(this.units.buffer);

  decode(codec: Codec, bytes: Buffer, start: number, end: number): this {
    this.reserve((end - start) * MAX_UNITS_PER_BYTE);
    this.count = codec.decode(bytes, start, end, this.units);
    return this;
  }

  set(text: string): this {
    this.reserve(text.length);
    const { units } = this;
    for (let index = 0; index < text.length; index++) units[index] = text.charCodeAt(index);
    this.count = text.length;
    return this;
  }

  toString(): string {
    return this.unitBytes.toString('utf16le', 0, this.count * 2);
  }

  /** Appends the text to `sink`, or throws `UnmappableError`. */
  encode(codec: Codec, sink: ByteSink, substitution: Substitution): void {
    sink.reserve(this.count * MAX_BYTES_PER_UNIT + MAX_CLOSING_BYTES);
    const end = codec.encode(this.units, this.count, sink.bytes, sink.length);
    if (end === LACKING) this.set(substituted(this.toString(), codec, substitution)).encode(codec, sink, {});
    else sink.length = end;
  }

  private reserve(count: number): void {
    if (count <= this.units.length) return;
    this.units = new Uint16Array(Math.max(count, this.units.length * 2));
    this.unitBytes = Buffer.from(this.units.buffer);
  }
}

function substituted(text: string, codec: Codec, { substitute, tally }: Substitution): string {
  const lacks = (character: string): boolean => !codec.has(character.codePointAt(0)!);
  if (substitute !== undefined && (/[\r\n]/.test(substitute) || [...substitute].some(lacks))) {
    throw new DataError(`SUBST=${oneLine(substitute)} cannot be written in ${codec.code}. Choose another, such as ?.`);
  }
  return Array.from(text, (character, index) => {
    if (!lacks(character)) return character;
    if (substitute === undefined) throw new UnmappableError(codec.code, index + 1, character);
    if (tally) tally.substituted++;
    return substitute;
  }).join('');
}
