import { DataError } from '../../platform/errors.js';
import type { ByteSink } from '../text/byte-sink.js';
import { codecFor, isBare } from '../text/codecs/codec-for.js';
import { type Codec, isLowSurrogate } from '../text/codecs/codec.js';
import type { Code } from '../text/codes.js';
import { mapInPlace } from '../text/jis8.js';
import type { SiteTables } from '../text/site-tables.js';
import { type Substitution, TextBuffer } from '../text/text-buffer.js';
import { BadBytesError } from '../text/text-errors.js';
import { Marks } from './marks.js';

/** A code, with or without its shifts. */
export interface Form {
  code: Code;
  shifts?: boolean;
}

export function isSameForm(one: Form, other: Form): boolean {
  return one.code === other.code && isBare(one.code, one.shifts) === isBare(other.code, other.shifts);
}

export interface RecoderOptions extends Substitution {
  tables?: SiteTables;
  /** `CCNV`: the bytes are mapped one by one, and not read as text. */
  byteMap?: Uint8Array;
  /** The records are known to be text, as lines are. Others may hold packed fields. */
  isText: boolean;
}

/** Low-values, tab, line ends and the separator of record headers. */
const TEXT_CONTROLS = new Set([0x00, 0x09, 0x0a, 0x0d, 0x1e, 0x85]);

/** Packed and binary fields often decode without a fault, and would arrive as other numbers. */
function refuseControls({ units, count }: TextBuffer): void {
  for (let at = 0; at < count; at++) {
    const unit = units[at]!;
    if ((unit < 0x20 || (unit >= 0x7f && unit < 0xa0)) && !TEXT_CONTROLS.has(unit)) {
      throw new DataError(
        `column ${at + 1} holds a control character, as packed and binary fields do, so the record is not converted as text. Give its layout to PLUGIN=AZTXCVAP, or take the bytes with OPT=(BIN) and CCNV=N.`,
      );
    }
  }
}

/** Writes records of one form in another, or untouched when the forms are the same. */
export class Recoder {
  /** Present when records are converted as text. */
  readonly codecs?: { from: Codec; to: Codec };
  private readonly text = new TextBuffer();
  private readonly sourceMarks: Marks;

  constructor(
    private readonly from: Form,
    to: Form,
    private readonly options: RecoderOptions,
  ) {
    this.sourceMarks = new Marks(from.code);
    if (options.byteMap || from.code === 'binary' || to.code === 'binary' || isSameForm(from, to)) return;
    if (isBare(from.code, from.shifts)) {
      throw new DataError(
        `${from.code} without shifts (KIKO=N) does not show which bytes are kanji, so it cannot be converted as text. Give its layout to PLUGIN=AZTXCVAP, or take the bytes with OPT=(BIN) and CCNV=N.`,
      );
    }
    const { tables } = options;
    this.codecs = { from: codecFor(from.code, { tables }), to: codecFor(to.code, { shifts: to.shifts, tables }) };
  }

  write(bytes: Buffer, start: number, end: number, sink: ByteSink): void {
    if (this.codecs) {
      const text = this.text.decode(this.codecs.from, bytes, start, end);
      if (!this.options.isText) refuseControls(text);
      text.encode(this.codecs.to, sink, this.options);
      return;
    }
    sink.append(bytes, start, end);
    if (this.options.byteMap) mapInPlace(this.options.byteMap, sink.bytes, sink.length - (end - start), sink.length);
  }

  /**
   * Like `write`, but at most `limit` bytes, ending at a whole character and outside any shift.
   * Returns whether anything but trailing spaces was lost.
   */
  writeCut(bytes: Buffer, start: number, end: number, limit: number, sink: ByteSink): boolean {
    if (this.codecs) return this.convertCut(this.codecs, bytes, start, end, limit, sink);
    const lost = this.sourceMarks.trimmedEnd(bytes, start, end) - start > limit;
    const codec = lost ? this.codecIfText(bytes, start, end) : undefined;
    const { length, closing } = codec?.cut(bytes, start, limit) ?? {
      length: Math.min(limit, end - start),
      closing: [],
    };
    this.write(bytes, start, start + length, sink);
    this.write(Buffer.from(closing), 0, closing.length, sink);
    return lost;
  }

  /** The source's codec, unless the record has packed or binary fields, where a byte may only look like half a kanji. */
  codecIfText(bytes: Buffer, start: number, end: number): Codec | undefined {
    const { code, shifts } = this.from;
    if (code === 'binary' || isBare(code, shifts)) return undefined;
    const codec = codecFor(code, { tables: this.options.tables });
    if (this.options.isText) return codec;
    try {
      return /[^\P{Cc}\t]/u.test(this.text.decode(codec, bytes, start, end).toString()) ? undefined : codec;
    } catch (error) {
      if (error instanceof BadBytesError) return undefined;
      throw error;
    }
  }

  private convertCut(
    codecs: { from: Codec; to: Codec },
    bytes: Buffer,
    start: number,
    end: number,
    limit: number,
    sink: ByteSink,
  ): boolean {
    const { text } = this;
    const begin = sink.length;
    this.write(bytes, start, end, sink);
    if (sink.length - begin <= limit) return false;
    const encodeFirst = (count: number): number => {
      text.count = count;
      sink.length = begin;
      text.encode(codecs.to, sink, {});
      return sink.length - begin;
    };
    let needed = text.count;
    while (needed > 0 && text.units[needed - 1] === 0x20) needed--;
    // Search by characters, not bytes: the target may have no shifts to show where one ends.
    const total = text.count;
    const whole = (count: number): number => (count < total && isLowSurrogate(text.units[count]!) ? count - 1 : count);
    let fits = 0;
    for (let tooMany = Math.min(total, limit + 1); tooMany - fits > 1;) {
      const middle = (fits + tooMany) >> 1;
      if (encodeFirst(whole(middle)) <= limit) fits = middle;
      else tooMany = middle;
    }
    encodeFirst(whole(fits));
    return whole(fits) < needed;
  }
}
