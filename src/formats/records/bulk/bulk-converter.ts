import type { ByteSink } from '../../text/byte-sink.js';
import type { Codec } from '../../text/codecs/codec.js';
import { MultiByteCodec } from '../../text/codecs/multi-byte.js';
import { ShiftedCodec } from '../../text/codecs/shifted.js';
import { copyLines } from './copy-lines.js';
import { linesFromMultiByte, linesToHost, stepsFromMultiByte } from './from-multi-byte.js';
import { linesFromUtf8, stepsFromUtf8 } from './from-utf8.js';
import { CR, DECLINED, LF, type Mark, markOf } from './steps.js';

// The everyday conversions, each in one loop over many lines. Anything unusual makes a loop give up, and the
// record-by-record path then converts the run or names the fault, so these loops decide no rule of their own.

/** Appends a run of lines to `sink` and returns their number, or returns `DECLINED` and appends nothing. */
export type BulkConverter = (lines: Buffer, sink: ByteSink) => number;

/** A double-byte character between two shifts, and a CRLF, can come of two bytes. */
const MAX_GROWTH = 4;
/** The loops store four bytes at a time, and step on by as many as they meant. */
const SLACK = 4;

/** For a source whose line ends are those of ASCII. `codecs` is absent when only the line ends change. */
export function bulkConverter(
  codecs: { from: Codec; to: Codec } | undefined,
  newline: Buffer,
): BulkConverter | undefined {
  const loop = loopFor(codecs, markOf(newline));
  if (!loop) return undefined;
  return (lines, sink) => {
    if (lines.at(-1) !== LF && lines.at(-1) !== CR) return DECLINED;
    sink.reserve(lines.length * MAX_GROWTH + SLACK);
    return loop(lines, sink);
  };
}

function loopFor(codecs: { from: Codec; to: Codec } | undefined, newline: Mark): BulkConverter | undefined {
  if (!codecs) return (lines, sink) => copyLines(lines, sink, newline);
  const { from, to } = codecs;
  if (from.code === 'utf-8' && to instanceof MultiByteCodec) {
    const steps = cached(from, to, () => stepsFromUtf8(to));
    return (lines, sink) => linesFromUtf8(lines, sink, steps, newline);
  }
  if (!(from instanceof MultiByteCodec) || to.code === 'utf-16' || to.code === 'iso-2022-jp') return undefined;
  const steps = cached(from, to, () => stepsFromMultiByte(from, to));
  if (!(to instanceof ShiftedCodec)) return (lines, sink) => linesFromMultiByte(lines, sink, steps, newline);
  const [open, close] = [markOf(to.shifts.open), markOf(to.shifts.close)];
  return (lines, sink) => linesToHost(lines, sink, steps, newline, open, close);
}

const built = new WeakMap<Codec, WeakMap<Codec, Int32Array>>();

function cached(from: Codec, to: Codec, build: () => Int32Array): Int32Array {
  const byTarget = built.get(from) ?? new WeakMap<Codec, Int32Array>();
  const steps = byTarget.get(to) ?? build();
  built.set(from, byTarget.set(to, steps));
  return steps;
}
