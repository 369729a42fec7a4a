import type { ByteSink } from '../../text/byte-sink.js';
import { CR, LF, type Mark, viewOf } from './steps.js';

/** Changes only the line ends. */
export function copyLines(lines: Buffer, sink: ByteSink, newline: Mark): number {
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
    out.setUint16(written, newline.bytes, true);
    written += newline.size;
    count++;
  }
  sink.length = written;
  return count;
}
