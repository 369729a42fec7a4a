import type { ByteSink } from '../text/byte-sink.js';
import { NONE } from '../text/char-table.js';
import type { Codec } from '../text/codecs/codec.js';
import { MultiByteCodec } from '../text/codecs/multi-byte.js';

// The everyday conversions in one loop over many lines. Anything unusual makes a loop give up, and the
// record-by-record path then converts the run or names the fault, so these loops decide no rule of their own.

/** Appends a run of lines to `sink` and returns their number, or returns `DECLINED` and appends nothing. */
export type BulkConverter = (lines: Buffer, sink: ByteSink) => number;

export const DECLINED = -1;

const CR = 0x0d;
const LF = 0x0a;
/** The loops store four bytes at a time, and step on by as many as they meant. */
const SLACK = 4;

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** `codecs` is absent when only the line ends change, in a code whose line ends are those of ASCII. */
export function bulkConverter(
  codecs: { from: Codec; to: Codec } | undefined,
  newline: Buffer,
): BulkConverter | undefined {
  const mark = newline.readUIntLE(0, newline.length);
  const size = newline.length;
  let convert: BulkConverter;
  if (!codecs) {
    convert = (lines, sink) => copyLines(lines, sink, mark, size);
  } else if (codecs.from.code === 'utf-8' && codecs.to instanceof MultiByteCodec) {
    const steps = stepsFromUtf8(codecs.to);
    convert = (lines, sink) => linesFromUtf8(lines, sink, steps, mark, size);
  } else if (codecs.from instanceof MultiByteCodec && codecs.to.code === 'utf-8') {
    const steps = stepsToUtf8(codecs.from);
    convert = (lines, sink) => linesToUtf8(lines, sink, steps, mark, size);
  } else {
    return undefined;
  }
  return (lines, sink) => {
    // The loops count on a line end to stop them before the end of the run.
    if (lines.at(-1) !== LF && lines.at(-1) !== CR) return DECLINED;
    sink.reserve(lines.length * 3 + SLACK);
    return convert(lines, sink);
  };
}

function copyLines(lines: Buffer, sink: ByteSink, newline: number, newlineSize: number): number {
  const source = viewOf(lines);
  const out = viewOf(sink.bytes);
  const end = lines.length;
  let written = sink.length;
  let count = 0;
  for (let at = 0; at < end;) {
    if (at + 4 <= end) {
      const four = source.getInt32(at, true);
      // Zero when none of the four bytes is below 0x0E.
      if (((four - 0x0e0e0e0e) & ~four & 0x80808080) === 0) {
        out.setInt32(written, four, true);
        at += 4;
        written += 4;
        continue;
      }
    }
    const byte = lines[at++]!;
    if (byte !== CR && byte !== LF) {
      out.setUint8(written++, byte);
      continue;
    }
    if (byte === CR && at < end && lines[at] === LF) at++;
    out.setUint16(written, newline, true);
    written += newlineSize;
    count++;
  }
  sink.length = written;
  return count;
}

// A step holds up to three bytes to write (bits 0-23), their number (bits 24-25), and the number of bytes
// read (bits 26-27). Zero means that there is no step: a line end, or something for the careful path.

function step(bytes: number, written: number, read: number): number {
  return bytes | (written << 24) | (read << 26);
}

const stepsByCodec = { from: new WeakMap<Codec, Int32Array>(), to: new WeakMap<Codec, Int32Array>() };

/** Steps by code point. */
function stepsFromUtf8(codec: MultiByteCodec): Int32Array {
  let steps = stepsByCodec.from.get(codec);
  if (steps) return steps;
  steps = codec.table.writing.map((sequence, point) => {
    if (sequence === NONE || point === CR || point === LF) return 0;
    const reversed = ((sequence & 0xff) << 16) | (sequence & 0xff00) | (sequence >> 16);
    const size = sequence > 0xffff ? 3 : sequence > 0xff ? 2 : 1;
    return step(reversed >> (8 * (3 - size)), size, 0);
  });
  stepsByCodec.from.set(codec, steps);
  return steps;
}

function linesFromUtf8(lines: Buffer, sink: ByteSink, steps: Int32Array, newline: number, newlineSize: number): number {
  const out = viewOf(sink.bytes);
  const end = lines.length;
  let written = sink.length;
  let count = 0;
  for (let at = 0; at < end;) {
    const lead = lines[at]!;
    let point = lead;
    if (lead < 0x80) {
      at++;
    } else {
      const second = lines[at + 1]! ^ 0x80;
      if (second > 0x3f) return DECLINED;
      if ((lead & 0xf0) === 0xe0) {
        const third = lines[at + 2]! ^ 0x80;
        point = ((lead & 0x0f) << 12) | (second << 6) | third;
        if (third > 0x3f || point < 0x800) return DECLINED;
        at += 3;
      } else {
        if (lead < 0xc2 || lead > 0xdf) return DECLINED;
        point = ((lead & 0x1f) << 6) | second;
        at += 2;
      }
    }
    const next = steps[point]!;
    if (next !== 0) {
      out.setInt32(written, next, true);
      written += next >> 24;
      continue;
    }
    if (point !== CR && point !== LF) return DECLINED;
    if (point === CR && at < end && lines[at] === LF) at++;
    out.setUint16(written, newline, true);
    written += newlineSize;
    count++;
  }
  sink.length = written;
  return count;
}

function utf8Step(point: number, read: number): number {
  if (point === NONE || point > 0xffff || point === CR || point === LF) return 0;
  if (point < 0x80) return step(point, 1, read);
  if (point < 0x800) return step(0x80c0 | (point >> 6) | ((point & 0x3f) << 8), 2, read);
  return step(0x8080e0 | (point >> 12) | ((point << 2) & 0x3f00) | ((point & 0x3f) << 16), 3, read);
}

/** Steps by the next two bytes, so that the loop need not ask whether they are one character or two. */
function stepsToUtf8(codec: MultiByteCodec): Int32Array {
  let steps = stepsByCodec.to.get(codec);
  if (steps) return steps;
  const { reading } = codec.table;
  const isAscii = (byte: number): boolean => byte < 0x80 && reading[byte] === byte && byte !== CR && byte !== LF;
  steps = reading.map((point, pair) => {
    const lead = pair >> 8;
    const trail = pair & 0xff;
    if (isAscii(lead) && isAscii(trail)) return step(lead | (trail << 8), 2, 2);
    if (codec.sizeByLead[lead] === 1) return utf8Step(reading[lead]!, 1);
    return codec.sizeByLead[lead] === 2 && trail >= codec.lowestTrail ? utf8Step(point, 2) : 0;
  });
  stepsByCodec.to.set(codec, steps);
  return steps;
}

function linesToUtf8(lines: Buffer, sink: ByteSink, steps: Int32Array, newline: number, newlineSize: number): number {
  const source = viewOf(lines);
  const out = viewOf(sink.bytes);
  const last = lines.length - 1;
  let written = sink.length;
  let count = 0;
  for (let at = 0; at <= last;) {
    const next = at < last ? steps[source.getUint16(at)]! : 0;
    if (next !== 0) {
      out.setInt32(written, next, true);
      written += (next >> 24) & 3;
      at += next >> 26;
      continue;
    }
    const byte = lines[at++]!;
    if (byte !== CR && byte !== LF) return DECLINED;
    if (byte === CR && at <= last && lines[at] === LF) at++;
    out.setUint16(written, newline, true);
    written += newlineSize;
    count++;
  }
  sink.length = written;
  return count;
}
