import { type CharTable, NONE, slotOf } from '../char-table.js';
import { badBytes, type Codec, type Cut, LACKING, pointAt, putPoint } from './codec.js';

/** CP932 and EUC-JP, where the first byte tells the length of a character. */
export class MultiByteCodec implements Codec {
  readonly sizeByLead = new Uint8Array(256).fill(1);
  /** In EUC-JP, table slots with a lower second byte belong to the three-byte characters. */
  readonly lowestTrail: number;

  constructor(
    readonly code: 'shift_jis' | 'euc-jp',
    readonly table: CharTable,
  ) {
    this.lowestTrail = code === 'euc-jp' ? 0xa1 : 0x40;
    if (code === 'shift_jis') this.sizeByLead.fill(2, 0x81, 0xa0).fill(2, 0xe0, 0xfd);
    else this.sizeByLead.fill(2, 0xa1, 0xff).set([2, 3], 0x8e);
  }

  decode(bytes: Buffer, start: number, end: number, units: Uint16Array): number {
    const { sizeByLead, lowestTrail } = this;
    const { reading } = this.table;
    let count = 0;
    for (let at = start; at < end;) {
      const lead = bytes[at]!;
      const size = sizeByLead[lead]!;
      let point = NONE;
      if (size === 1) point = reading[lead]!;
      else if (at + size <= end && bytes[at + 1]! >= lowestTrail) {
        if (size === 2) point = reading[(lead << 8) | bytes[at + 1]!]!;
        else if (bytes[at + 2]! >= lowestTrail) point = reading[slotOf(bytes.readUIntBE(at, 3))]!;
      }
      if (point === NONE) {
        throw badBytes(this.code, units.subarray(0, count), at - start, bytes.subarray(at, Math.min(at + size, end)));
      }
      count = putPoint(units, count, point);
      at += size;
    }
    return count;
  }

  encode(units: Uint16Array, count: number, out: Buffer, at: number): number {
    const { table } = this;
    for (let index = 0; index < count; index++) {
      const point = pointAt(units, index, count);
      if (point > 0xffff) index++;
      const sequence = table.sequenceOf(point);
      if (sequence === NONE) return LACKING;
      if (sequence > 0xffff) out[at++] = sequence >> 16;
      if (sequence > 0xff) out[at++] = sequence >> 8;
      out[at++] = sequence;
    }
    return at;
  }

  has(point: number): boolean {
    return this.table.sequenceOf(point) !== NONE;
  }

  cut(bytes: Buffer, start: number, limit: number): Cut {
    let length = 0;
    for (;;) {
      const next = length + this.sizeByLead[bytes[start + length]!]!;
      if (next > limit) return { length, closing: [] };
      length = next;
    }
  }
}
