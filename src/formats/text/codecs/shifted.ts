import { type CharTable, NONE } from '../char-table.js';
import { badBytes, type Codec, type Cut, LACKING, pointAt, putPoint } from './codec.js';

export type HostCode = 'jips-e' | 'jips-j' | 'ebcdik' | 'ibm930' | 'ibm939';

interface Shifts {
  /** Into double bytes: KI or SO. */
  open: readonly number[];
  /** Back to single bytes: KO or SI. */
  close: readonly number[];
}

const NO_SHIFTS: Shifts = { open: [], close: [] };
const SHIFTS: Record<HostCode, Shifts> = {
  'jips-e': { open: [0x3f, 0x75], close: [0x3f, 0x76] },
  'jips-j': { open: [0x1a, 0x70], close: [0x1a, 0x71] },
  ebcdik: NO_SHIFTS,
  ibm930: { open: [0x0e], close: [0x0f] },
  ibm939: { open: [0x0e], close: [0x0f] },
};

export const OPEN_SHIFT = 'starts double-byte text that is never closed';

function startsWith(bytes: Buffer, at: number, end: number, mark: readonly number[]): boolean {
  if (mark.length === 0 || bytes[at] !== mark[0]) return false;
  return mark.length === 1 || (at + 1 < end && bytes[at + 1] === mark[1]);
}

/** The host codes, where shifts switch between single and double bytes. */
export class ShiftedCodec implements Codec {
  readonly shifts: Shifts;

  /** `bare`: no shifts are written, and all that is read is double-byte. */
  constructor(
    readonly code: HostCode,
    readonly table: CharTable,
    private readonly bare: boolean,
  ) {
    this.shifts = bare ? NO_SHIFTS : SHIFTS[code];
  }

  decode(bytes: Buffer, start: number, end: number, units: Uint16Array): number {
    const { reading } = this.table;
    const { open, close } = this.shifts;
    let size = this.bare ? 2 : 1;
    let count = 0;
    let openedAt = start;
    let openedCount = 0;
    for (let at = start; at < end;) {
      const lead = bytes[at]!;
      // A pair that starts with 00 would land on the slot of a single byte.
      const point =
        size === 1 ? reading[lead]! : lead > 0 && at + 1 < end ? reading[(lead << 8) | bytes[at + 1]!]! : NONE;
      if (point !== NONE) {
        count = putPoint(units, count, point);
        at += size;
      } else if (startsWith(bytes, at, end, open)) {
        size = 2;
        openedAt = at;
        openedCount = count;
        at += open.length;
      } else if (startsWith(bytes, at, end, close)) {
        size = 1;
        at += close.length;
      } else {
        throw badBytes(this.code, units.subarray(0, count), at - start, bytes.subarray(at, Math.min(at + size, end)));
      }
    }
    if (size === 2 && !this.bare) {
      throw badBytes(this.code, units.subarray(0, openedCount), openedAt - start, Buffer.from(open), OPEN_SHIFT);
    }
    return count;
  }

  encode(units: Uint16Array, count: number, out: Buffer, at: number): number {
    const { table } = this;
    const { open, close } = this.shifts;
    let double = false;
    for (let index = 0; index < count; index++) {
      const point = pointAt(units, index, count);
      if (point > 0xffff) index++;
      const sequence = table.sequenceOf(point);
      if (sequence === NONE) return LACKING;
      if (sequence > 0xff !== double) {
        double = !double;
        for (const byte of double ? open : close) out[at++] = byte;
      }
      if (double) out[at++] = sequence >> 8;
      out[at++] = sequence;
    }
    if (double) for (const byte of close) out[at++] = byte;
    return at;
  }

  has(point: number): boolean {
    return this.table.sequenceOf(point) !== NONE;
  }

  cut(bytes: Buffer, start: number, limit: number): Cut {
    const { open, close } = this.shifts;
    let size = this.bare ? 2 : 1;
    let length = 0;
    let double = false;
    for (let at = start; at < start + limit;) {
      if (startsWith(bytes, at, bytes.length, open)) {
        size = 2;
        at += open.length;
      } else if (startsWith(bytes, at, bytes.length, close)) {
        size = 1;
        at += close.length;
      } else {
        at += size;
        if (at - start + (size === 2 ? close.length : 0) > limit) break;
        length = at - start;
        double = size === 2;
      }
    }
    return { length, closing: double ? close : [] };
  }
}
