import type { MultiByteCodec } from '../../text/codecs/multi-byte.js';

export const DECLINED = -1;
export const CR = 0x0d;
export const LF = 0x0a;

/** One or two bytes as a little-endian number, so that a single store writes them. */
export interface Mark {
  bytes: number;
  size: number;
}

export function markOf(bytes: ArrayLike<number>): Mark {
  return { bytes: (bytes[0] ?? 0) | ((bytes[1] ?? 0) << 8), size: bytes.length };
}

export function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

// A step holds up to three bytes to write, little-endian (bits 0-23), their number (bits 24-25), the number of bytes
// read (bits 26-27), and whether they are a double-byte character between shifts (bit 28).
// Zero means that there is no step: a line end, or something for the careful path.

export const DOUBLE = 1 << 28;

export function step(bytes: number, written: number): number {
  return bytes | (written << 24);
}

export function sequenceStep(sequence: number): number {
  if (sequence < 0) return 0;
  const size = sequence > 0xffff ? 3 : sequence > 0xff ? 2 : 1;
  const reversed = ((sequence & 0xff) << 16) | (sequence & 0xff00) | (sequence >> 16);
  return step(reversed >> (8 * (3 - size)), size);
}

/**
 * Steps by the next two bytes of CP932 or EUC-JP, so that a loop need not ask whether they are one character or two.
 * `stepOf` says what is written for a code point.
 */
export function stepsByPair(from: MultiByteCodec, stepOf: (point: number) => number): Int32Array {
  const { reading } = from.table;
  const stepAt = (slot: number, read: number): number => {
    const point = reading[slot]!;
    const found = point < 0 || point === CR || point === LF ? 0 : stepOf(point);
    return found === 0 ? 0 : found | (read << 26);
  };
  const singles = Int32Array.from(from.sizeByLead, (size, byte) => (size === 1 ? stepAt(byte, 1) : 0));
  const writesOneByte = (byte: number): boolean => ((singles[byte]! >> 24) & 3) === 1;
  const steps = new Int32Array(0x10000);
  for (let pair = 0; pair < steps.length; pair++) {
    const lead = pair >> 8;
    const trail = pair & 0xff;
    if (writesOneByte(lead) && writesOneByte(trail)) {
      steps[pair] = step((singles[lead]! & 0xff) | ((singles[trail]! & 0xff) << 8), 2) | (2 << 26);
    } else {
      steps[pair] = from.sizeByLead[lead] === 2 && trail >= from.lowestTrail ? stepAt(pair, 2) : singles[lead]!;
    }
  }
  return steps;
}
