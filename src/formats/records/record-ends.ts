import { DataError } from '../../platform/errors.js';
import type { ByteSink } from '../text/byte-sink.js';
import type { Marks } from './marks.js';
import { MAX_LIBIN_BYTES, PREFIX_BYTES } from './splitters.js';

/** Leaves room for a LIBIN prefix, and returns where the record starts. */
export function openPrefix(sink: ByteSink): number {
  sink.reserve(PREFIX_BYTES);
  return (sink.length += PREFIX_BYTES);
}

export function closePrefix(sink: ByteSink, start: number): void {
  const length = sink.length - start;
  if (length > MAX_LIBIN_BYTES) {
    throw new DataError(
      `${length} bytes do not fit a LIBIN record, which holds 65,535. Use lines or fixed records.`,
      'LNERR',
    );
  }
  sink.bytes.writeUInt16BE(length, start - PREFIX_BYTES);
}

/** A record with a line end in it would be read back as two. */
export function refuseLineEnds(sink: ByteSink, start: number, marks: Marks): void {
  const at = marks.findLineEnd(sink.bytes, start, sink.length);
  if (at === sink.length) return;
  throw new DataError(
    `byte ${at - start + 1} is a line end, so the record cannot become one line. Keep it whole with RECFORM=FB or OPT=(BIN), or convert packed fields with PLUGIN=AZTXCVAP.`,
  );
}
