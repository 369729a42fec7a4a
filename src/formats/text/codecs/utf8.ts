import { badBytes, type Codec, type Cut, isSurrogate, LACKING, pointAt, putPoint } from './codec.js';

/** The smallest code point that needs this many bytes; anything below is an overlong form. */
const SMALLEST = [0, 0, 0x80, 0x800, 0x10000];

export class Utf8Codec implements Codec {
  readonly code = 'utf-8';

  decode(bytes: Buffer, start: number, end: number, units: Uint16Array): number {
    let count = 0;
    for (let at = start; at < end;) {
      const lead = bytes[at]!;
      if (lead < 0x80) {
        units[count++] = lead;
        at++;
        continue;
      }
      const size = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
      let point = lead & (0x7f >> size);
      let next = at + 1;
      while (next < at + size && next < end && (bytes[next]! & 0xc0) === 0x80) {
        point = (point << 6) | (bytes[next++]! & 0x3f);
      }
      const whole = lead >= 0xc2 && lead <= 0xf4 && next === at + size;
      if (!whole || point < SMALLEST[size]! || point > 0x10ffff || isSurrogate(point)) {
        throw badBytes(this.code, units.subarray(0, count), at - start, bytes.subarray(at, Math.min(at + size, end)));
      }
      count = putPoint(units, count, point);
      at = next;
    }
    return count;
  }

  encode(units: Uint16Array, count: number, out: Buffer, at: number): number {
    for (let index = 0; index < count; index++) {
      const point = pointAt(units, index, count);
      if (point < 0x80) {
        out[at++] = point;
        continue;
      }
      if (point < 0x800) {
        out[at++] = 0xc0 | (point >> 6);
      } else if (point < 0x10000) {
        if (isSurrogate(point)) return LACKING;
        out[at++] = 0xe0 | (point >> 12);
        out[at++] = 0x80 | ((point >> 6) & 0x3f);
      } else {
        out[at++] = 0xf0 | (point >> 18);
        out[at++] = 0x80 | ((point >> 12) & 0x3f);
        out[at++] = 0x80 | ((point >> 6) & 0x3f);
        index++;
      }
      out[at++] = 0x80 | (point & 0x3f);
    }
    return at;
  }

  has(point: number): boolean {
    return !isSurrogate(point);
  }

  cut(bytes: Buffer, start: number, limit: number): Cut {
    let length = limit;
    while (length > 0 && (bytes[start + length]! & 0xc0) === 0x80) length--;
    return { length, closing: [] };
  }
}
