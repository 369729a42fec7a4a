import { Marks } from '../records/marks.js';
import { END_OF_FILE, fromEbcdic, hexOf, isBlank, isHalfWidth, shown, SPACE } from './jis8.js';
import { type BankLayout, RECORD_KINDS, RECORD_TYPES, type RecordKind } from './layout.js';
import type { Framing } from './model.js';
import type { Problems } from './problems.js';

const MAX_LINE = 64 * 1024;
const BRIDGE = 1024;
const marks = new Marks('shift_jis');

/** `damaged`: it is longer than a record, so its fields are not at their places. */
export type OnRecord = (kind: RecordKind, bytes: Buffer, start: number, damaged: boolean) => void;

export interface Sink {
  record: OnRecord;
  /** May take a run of regular records by itself, and then counts them. Returns where it stopped. */
  run?: (bytes: Buffer, start: number, lineEnd: Buffer) => number;
  stopped: () => boolean;
  stop: (cause: string, remedy: string) => void;
}

/** Cuts a fixed-length file into records of JIS8 bytes, and finds how it is framed. */
export class Splitter {
  readonly framing: Framing;
  private readonly length: number;
  private readonly kinds = new Array<RecordKind | undefined>(256).fill(undefined);
  /** Without line ends: the distance between records, which may be padded. 0 for lines. */
  private readonly stride: number = 0;
  private rest: Buffer = Buffer.alloc(0);
  /** That of the first record, as JIS8. */
  private readonly lineEnd: Buffer = Buffer.alloc(0);
  private firstSize = 0;
  private readonly said = new Set<string>();

  /** `head` is the start of the file as it is. `strict`: what only some banks put up with is an error. */
  constructor(
    layout: BankLayout,
    head: Buffer,
    private readonly problems: Problems,
    private readonly strict: boolean,
    private readonly sink: Sink,
  ) {
    const length = (this.length = layout.length!);
    for (const kind of RECORD_KINDS) if (layout.records[kind]) this.kinds[RECORD_TYPES[kind].charCodeAt(0)] = kind;
    const code = codeOfHead(head);
    const bytes = code === 'ebcdic' ? fromEbcdic(head) : head;
    const end = marks.findLineEnd(bytes, 0, bytes.length);
    let second = length;
    while (bytes[second] === SPACE) second++;
    if (end === bytes.length || (end >= 2 * length && second < end)) {
      this.stride = this.kinds[bytes[second] ?? 0] ? second : length;
      this.framing = { code, newline: 'none' };
    } else {
      const size = marks.lineEndAt(bytes, end);
      this.lineEnd = bytes.subarray(end, end + size);
      this.framing = { code, newline: marks.kindAt(bytes, end), lineEnd: head.toString('hex', end, end + size) };
    }
  }

  push(chunk: Buffer): void {
    const piece = this.framing.code === 'ebcdic' ? fromEbcdic(chunk) : chunk;
    const { rest } = this;
    // Only the record that spans two chunks is copied.
    const used = rest.length > 0 ? this.cut(Buffer.concat([rest, piece.subarray(0, BRIDGE)])) : 0;
    const bytes = used < rest.length ? Buffer.concat([rest.subarray(used), piece]) : piece.subarray(used - rest.length);
    this.rest = Buffer.from(bytes.subarray(this.cut(bytes)));
    if (this.rest.length > MAX_LINE && !this.sink.stopped()) {
      this.problems.record++;
      this.sink.stop('The line ends stop in the middle of the file.', 'Give every record a line end, or none.');
    }
  }

  end(): void {
    let { rest } = this;
    if (rest.at(-1) === END_OF_FILE) {
      this.framing.eof = true;
      rest = rest.subarray(0, -1);
    }
    if (!this.stride) {
      if (rest.length > 0 && marks.lineEndAt(rest, rest.length - 1) === 0) this.framing.lastNewline = false;
      this.cutLines(rest, true);
      return;
    }
    let end = rest.length;
    while (end > 0 && marks.lineEndAt(rest, end - 1) > 0) end--;
    if (end > 0) this.take(rest, 0, end);
    if (end < rest.length) this.lapse('A line end follows records that have none.', 'Remove it.');
  }

  /** Returns how many bytes it has used. */
  private cut(bytes: Buffer): number {
    return this.stride ? this.cutEvenly(bytes) : this.cutLines(bytes, false);
  }

  private cutEvenly(bytes: Buffer): number {
    let at = 0;
    while (at + this.stride <= bytes.length && !this.sink.stopped()) {
      this.take(bytes, at, (at += this.stride));
      if (this.stride === this.length) at = this.sink.run?.(bytes, at, this.lineEnd) ?? at;
    }
    return at;
  }

  /** Unless the file ends here, it leaves a line that touches the end: a CR may yet get its LF. */
  private cutLines(bytes: Buffer, isLast: boolean): number {
    const { length } = bytes;
    let start = 0;
    while (start < length && !this.sink.stopped()) {
      const end = marks.findLineEnd(bytes, start, length);
      const size = end < length ? marks.lineEndAt(bytes, end) : 0;
      if (end + size >= length && !isLast) break;
      this.take(bytes, start, end);
      if (size > 0 && (size !== this.lineEnd.length || bytes[end] !== this.lineEnd[0]))
        this.lapse('Its line end differs from that of the first record.', 'Use one kind of line end.');
      start = this.sink.run?.(bytes, end + size, this.lineEnd) ?? end + size;
    }
    return start;
  }

  private take(bytes: Buffer, start: number, end: number): void {
    const { length, problems } = this;
    const kind = end > start ? this.kinds[bytes[start]!] : undefined;
    if (!kind && isBlank(bytes, start, end)) return this.lapse('An empty line follows this record.', 'Remove it.');
    problems.record++;
    if (!kind) return this.refuseType(bytes, start);
    const size = end - start;
    this.firstSize ||= size;
    if (size === length) return this.sink.record(kind, bytes, start, false);
    if (size < length) {
      const cut = this.stride > 0 && kind !== 'end';
      const severity = cut || this.strict ? 'error' : 'warning';
      if (!problems.skips(severity)) {
        problems.add({
          severity,
          byte: size + 1,
          cause: `The record has ${size} bytes instead of ${length}${cut ? '' : ', and is read as if spaces followed'}.`,
          remedy: cut
            ? 'The file is cut short, or an earlier record has the wrong length: get the whole file.'
            : 'Banks want whole records: zashiki zengin convert --to zengin restores the spaces.',
        });
      }
      const whole = Buffer.alloc(length, SPACE);
      bytes.copy(whole, 0, start, end);
      return this.sink.record(kind, whole, 0, cut);
    }
    // Padding is the same throughout. One longer record has had something put in.
    const padded = size === this.firstSize && isBlank(bytes, start + length, end);
    if (padded) this.lapse(`Spaces follow the ${length} bytes of the record.`, 'They are left out when it is written.');
    else {
      const wide = bytes.subarray(start, end).findIndex((byte) => byte >= 0x80 && !isHalfWidth(byte));
      problems.add({
        severity: 'error',
        byte: wide < 0 ? length + 1 : wide + 1,
        cause: `The record has ${size} bytes instead of ${length}.`,
        remedy: wide < 0 ? 'Look for a field that is too long.' : 'Write the full-width text at this byte half-width.',
      });
    }
    this.sink.record(kind, bytes, start, !padded);
  }

  private refuseType(bytes: Buffer, start: number): void {
    const type = isHalfWidth(bytes[start]!) ? `"${shown(bytes, start, start + 1) || ' '}"` : hexOf(bytes[start]!);
    const shifted = this.stride ? ` If they are, an earlier record is not ${this.length} bytes long.` : '';
    const remedy = `Records start with 1 (header), 2 (data), 8 (trailer) or 9 (end).${shifted}`;
    this.problems.inField('error', 'データ区分', 0, `${type} is no kind of record.`, remedy);
  }

  /** A fault of framing that loses nothing. It is reported where it first occurs. */
  private lapse(cause: string, remedy: string): void {
    if (this.said.has(cause)) return;
    this.said.add(cause);
    this.problems.add({ severity: this.strict ? 'error' : 'warning', byte: this.length + 1, cause, remedy });
  }
}

/** EBCDIC digits are F0 to F9, with which no JIS record starts. */
export const codeOfHead = (head: Buffer): Framing['code'] => (head[0]! >= 0xf0 && head[0]! <= 0xf9 ? 'ebcdic' : 'jis');
