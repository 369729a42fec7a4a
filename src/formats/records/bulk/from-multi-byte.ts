import type { ByteSink } from '../../text/byte-sink.js';
import type { Codec } from '../../text/codecs/codec.js';
import type { MultiByteCodec } from '../../text/codecs/multi-byte.js';
import { ShiftedCodec } from '../../text/codecs/shifted.js';
import { CR, DECLINED, DOUBLE, LF, type Mark, sequenceStep, step, stepsByPair, viewOf } from './steps.js';

function utf8Step(point: number): number {
  if (point > 0xffff) return 0;
  if (point < 0x80) return step(point, 1);
  if (point < 0x800) return step(0x80c0 | (point >> 6) | ((point & 0x3f) << 8), 2);
  return step(0x8080e0 | (point >> 12) | ((point << 2) & 0x3f00) | ((point & 0x3f) << 16), 3);
}

/** `to` is UTF-8, or a code whose table gives the bytes. */
export function stepsFromMultiByte(from: MultiByteCodec, to: Codec): Int32Array {
  const { table } = to;
  if (!table) return stepsByPair(from, utf8Step);
  return stepsByPair(from, (point) => {
    const sequence = table.sequenceOf(point);
    return sequenceStep(sequence) | (sequence > 0xff && to instanceof ShiftedCodec ? DOUBLE : 0);
  });
}

/** CP932 or EUC-JP to a code without shifts. */
export function linesFromMultiByte(lines: Buffer, sink: ByteSink, steps: Int32Array, newline: Mark): number {
  const source = viewOf(lines);
  const out = viewOf(sink.bytes);
  const last = (lines.length - 1) | 0;
  let written = sink.length | 0;
  let count = 0;
  for (let at = 0; at <= last;) {
    // `| 0` spares the checks for overflow.
    for (let next; at < last && (next = steps[source.getUint16(at)]!) !== 0; at = (at + (next >> 26)) | 0) {
      out.setInt32(written, next, true);
      written = (written + ((next >> 24) & 3)) | 0;
    }
    if (at > last) break;
    const byte = lines[at++]!;
    if (byte !== CR && byte !== LF) return DECLINED;
    if (byte === CR && at <= last && lines[at] === LF) at++;
    out.setUint16(written, newline.bytes, true);
    written += newline.size;
    count++;
  }
  sink.length = written;
  return count;
}

/** CP932 or EUC-JP to a host code. Both shifts have the same size. */
export function linesToHost(
  lines: Buffer,
  sink: ByteSink,
  steps: Int32Array,
  newline: Mark,
  open: Mark,
  close: Mark,
): number {
  const source = viewOf(lines);
  const out = viewOf(sink.bytes);
  const last = lines.length - 1;
  const shiftSize = open.size | 0;
  const closing = close.bytes | 0;
  const toOpening = open.bytes - closing;
  let written = sink.length;
  let count = 0;
  let wasDouble = 0;
  for (let at = 0; at <= last;) {
    const next = at < last ? steps[source.getUint16(at)]! : 0;
    // A shift is always stored, and kept only at a change: a branch here would be mispredicted at every word.
    const double = next >> 28;
    out.setUint16(written, closing + (toOpening & -double), true);
    written += shiftSize & -(double ^ wasDouble);
    wasDouble = double;
    if (next !== 0) {
      out.setUint16(written, next, true);
      written += (next >> 24) & 3;
      at += (next >> 26) & 3;
      continue;
    }
    const byte = lines[at++]!;
    if (byte !== CR && byte !== LF) return DECLINED;
    if (byte === CR && at <= last && lines[at] === LF) at++;
    out.setUint16(written, newline.bytes, true);
    written += newline.size;
    count++;
  }
  sink.length = written;
  return count;
}
