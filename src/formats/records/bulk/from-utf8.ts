import type { ByteSink } from '../../text/byte-sink.js';
import type { MultiByteCodec } from '../../text/codecs/multi-byte.js';
import { DECLINED, type Mark, sequenceStep, viewOf } from './steps.js';

/** Steps by code point. */
export function stepsFromUtf8(to: MultiByteCodec): Int32Array {
  const steps = to.table.writing.map(sequenceStep);
  steps[0x0d] = steps[0x0a] = 0;
  return steps;
}

const isTriple = (four: number): boolean => (four & 0xc0c0f0) === 0x8080e0;
const pointOfTriple = (four: number): number => ((four & 0x0f) << 12) | ((four & 0x3f00) >> 2) | ((four >> 16) & 0x3f);

/** UTF-8 to CP932 or EUC-JP. */
export function linesFromUtf8(lines: Buffer, sink: ByteSink, steps: Int32Array, newline: Mark): number {
  const source = viewOf(lines);
  const out = viewOf(sink.bytes);
  const end = lines.length | 0;
  const lastFour = (end - 4) | 0;
  let written = sink.length | 0;
  let count = 0;
  for (let at = 0; at < end;) {
    // Nearly every character, in a loop that calls nothing. `| 0` spares the checks for overflow.
    while (at <= lastFour) {
      const four = source.getInt32(at, true);
      let next: number;
      if (isTriple(four)) {
        const point = pointOfTriple(four);
        if (point < 0x800 || (next = steps[point]!) === 0) break;
        at = (at + 3) | 0;
      } else {
        if ((four & 0x80) !== 0 || (next = steps[four & 0x7f]!) === 0) break;
        at = (at + 1) | 0;
      }
      out.setInt32(written, next, true);
      written = (written + (next >> 24)) | 0;
    }
    const four = at <= lastFour ? source.getInt32(at, true) : lines.readUIntLE(at, end - at) | 0;
    let point: number;
    if (isTriple(four)) {
      point = pointOfTriple(four);
      if (point < 0x800) return DECLINED;
      at += 3;
    } else if ((four & 0x80) === 0) {
      point = four & 0x7f;
      at += 1;
    } else {
      point = ((four & 0x1f) << 6) | ((four >> 8) & 0x3f);
      if ((four & 0xc0e0) !== 0x80c0 || point < 0x80) return DECLINED;
      at += 2;
    }
    const next = steps[point]!;
    if (next !== 0) {
      out.setInt32(written, next, true);
      written += next >> 24;
      continue;
    }
    if (point !== 0x0d && point !== 0x0a) return DECLINED;
    if ((four & 0xffff) === 0x0a0d) at++;
    out.setUint16(written, newline.bytes, true);
    written += newline.size;
    count++;
  }
  sink.length = written;
  return count;
}
