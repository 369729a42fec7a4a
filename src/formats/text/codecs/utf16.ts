import {
  badBytes,
  type Codec,
  type Cut,
  isHighSurrogate,
  isLowSurrogate,
  isSurrogate,
  LACKING,
  pointAt,
} from './codec.js';

/** Little-endian and without a byte-order mark: whoever reads a file turns it that way first. */
export class Utf16Codec implements Codec {
  readonly code = 'utf-16';

  decode(bytes: Buffer, start: number, end: number, units: Uint16Array): number {
    let count = 0;
    for (let at = start; at < end; at += 2) {
      const unit = bytes[at]! | (bytes[at + 1]! << 8);
      if (isHighSurrogate(unit) && at + 3 < end && isLowSurrogate(bytes[at + 3]! << 8)) {
        units[count++] = unit;
        at += 2;
        units[count++] = bytes[at]! | (bytes[at + 1]! << 8);
      } else if (at + 1 < end && !isSurrogate(unit)) {
        units[count++] = unit;
      } else {
        throw badBytes(this.code, units.subarray(0, count), at - start, bytes.subarray(at, Math.min(at + 2, end)));
      }
    }
    return count;
  }

  encode(units: Uint16Array, count: number, out: Buffer, at: number): number {
    for (let index = 0; index < count; index++) {
      const point = pointAt(units, index, count);
      if (isSurrogate(point)) return LACKING;
      if (point > 0xffff) at = out.writeUInt16LE(units[index++]!, at);
      out[at++] = units[index]!;
      out[at++] = units[index]! >> 8;
    }
    return at;
  }

  has(point: number): boolean {
    return !isSurrogate(point);
  }

  cut(bytes: Buffer, start: number, limit: number): Cut {
    const even = limit - (limit % 2);
    return { length: isLowSurrogate(bytes[start + even + 1]! << 8) ? even - 2 : even, closing: [] };
  }
}
