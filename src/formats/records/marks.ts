import { type Code, isEbcdic, type Newline } from '../text/codes.js';

const CR = 0x0d;
const LF = 0x0a;
const EBCDIC_NL = 0x15;
const EBCDIC_LF = 0x25;

/** The bytes that end lines and pad records in one code. None of them occurs inside a longer character. */
export class Marks {
  /** Bytes in a space or a line feed. */
  readonly width: 1 | 2;
  readonly space: Buffer;
  /** The line feed that is written. */
  private readonly feed: number;
  /** EBCDIC has two line feeds, and programs disagree on which to use. Both are read. */
  private readonly otherFeed: number;

  constructor(code: Code) {
    this.width = code === 'utf-16' ? 2 : 1;
    this.space = this.spell([isEbcdic(code) ? 0x40 : 0x20]);
    const ibm = code === 'ibm930' || code === 'ibm939';
    this.feed = !isEbcdic(code) ? LF : ibm ? EBCDIC_LF : EBCDIC_NL;
    this.otherFeed = !isEbcdic(code) ? LF : ibm ? EBCDIC_NL : EBCDIC_LF;
  }

  newline(kind: Newline): Buffer {
    return this.spell({ crlf: [CR, this.feed], lf: [this.feed], cr: [CR] }[kind]);
  }

  /** The kind of the line end at this place. */
  kindAt(bytes: Buffer, at: number): Newline {
    if (bytes[at] !== CR) return 'lf';
    return this.lineEndAt(bytes, at) > this.width ? 'crlf' : 'cr';
  }

  /** The length of the line end at this place, or 0. */
  lineEndAt(bytes: Buffer, at: number): number {
    if (this.isFeed(bytes, at)) return this.width;
    if (!this.isReturn(bytes, at)) return 0;
    return this.isFeed(bytes, at + this.width) ? this.width * 2 : this.width;
  }

  isReturn(bytes: Buffer, at: number): boolean {
    return bytes[at] === CR && (this.width === 1 || bytes[at + 1] === 0);
  }

  /** The place of the first line end from `start`, or `end`. */
  findLineEnd(bytes: Buffer, start: number, end: number): number {
    const { width } = this;
    const highest = Math.max(CR, this.feed, this.otherFeed);
    for (let at = start; at < end; at += width) {
      if (bytes[at]! <= highest && this.lineEndAt(bytes, at) > 0) return at;
    }
    return end;
  }

  /** The start and the end of each line in turn. */
  lineBounds(bytes: Buffer): number[] {
    const { length } = bytes;
    const find =
      this.width === 2 ? (start: number): number => this.findLineEnd(bytes, start, length) : this.finder(bytes);
    const bounds: number[] = [];
    for (let start = 0; start < length;) {
      const end = find(start);
      bounds.push(start, end);
      start = end < length ? end + this.lineEndAt(bytes, end) : end;
    }
    return bounds;
  }

  /** `findLineEnd` for ascending starts. Searching a string is several times quicker than a loop or a buffer search. */
  private finder(bytes: Buffer): (start: number) => number {
    const text = bytes.toString('latin1');
    const next = (byte: number, start: number): number => {
      const at = text.indexOf(String.fromCharCode(byte), start);
      return at < 0 ? text.length : at;
    };
    let [cr, feed, otherFeed] = [-1, -1, this.otherFeed === this.feed ? text.length : -1];
    return (start) => {
      if (cr < start) cr = next(CR, start);
      if (feed < start) feed = next(this.feed, start);
      if (otherFeed < start) otherFeed = next(this.otherFeed, start);
      return Math.min(cr, feed, otherFeed);
    };
  }

  /** Where a record ends without its trailing spaces. */
  trimmedEnd(bytes: Buffer, start: number, end: number): number {
    const { width, space } = this;
    while (end - width >= start && bytes[end - width] === space[0] && (width === 1 || bytes[end - 1] === 0))
      end -= width;
    return end;
  }

  private isFeed(bytes: Buffer, at: number): boolean {
    const byte = bytes[at];
    return (byte === this.feed || byte === this.otherFeed) && (this.width === 1 || bytes[at + 1] === 0);
  }

  private spell(bytes: number[]): Buffer {
    return Buffer.from(this.width === 2 ? bytes.flatMap((byte) => [byte, 0]) : bytes);
  }
}
