export const NONE = -1;

/**
 * The assignments of one code. A "sequence" is the bytes of one character as a big-endian number:
 * 0x41, 0x82a0, or 0x8fb0a1 for the three-byte characters of EUC-JP.
 */
export class CharTable {
  /** Code point by `slotOf(sequence)`. */
  readonly reading = new Int32Array(0x10000).fill(NONE);
  /** Sequence by code point, for the Basic Multilingual Plane. */
  readonly writing = new Int32Array(0x10000).fill(NONE);
  /** Only site tables reach beyond that plane. */
  private readonly astral = new Map<number, number>();

  pointOf(sequence: number): number {
    return this.reading[slotOf(sequence)]!;
  }

  sequenceOf(point: number): number {
    return point < 0x10000 ? this.writing[point]! : (this.astral.get(point) ?? NONE);
  }

  /** Where a character has several sequences, the one added first is written. */
  add(sequence: number, point: number): void {
    if (point === NONE) return;
    this.setReading(sequence, point);
    if (this.sequenceOf(point) === NONE) this.setWriting(point, sequence);
  }

  setReading(sequence: number, point: number): void {
    this.reading[slotOf(sequence)] = point;
  }

  setWriting(point: number, sequence: number): void {
    if (point < 0x10000) this.writing[point] = sequence;
    else this.astral.set(point, sequence);
  }

  /** Lets either member of a pair be written where the code has only one of them. */
  addTwins(): this {
    for (const [one, other] of TWINS) {
      if (this.sequenceOf(one) === NONE) this.setWriting(one, this.sequenceOf(other));
      else if (this.sequenceOf(other) === NONE) this.setWriting(other, this.sequenceOf(one));
    }
    return this;
  }
}

/** A three-byte sequence takes a slot that no two-byte sequence of EUC-JP uses: its last byte loses the top bit. */
export function slotOf(sequence: number): number {
  return sequence > 0xffff ? sequence & 0xff7f : sequence;
}

/** One JIS character, as the JIS standard and as Microsoft name it in Unicode. */
export const TWINS: readonly (readonly [jis: number, microsoft: number])[] = [
  [0x301c, 0xff5e], // 〜 ～
  [0x2212, 0xff0d], // − －
  [0x2016, 0x2225], // ‖ ∥
  [0x2014, 0x2015], // — ―
  [0x00a2, 0xffe0], // ¢ ￠
  [0x00a3, 0xffe1], // £ ￡
  [0x00ac, 0xffe2], // ¬ ￢
  [0x00a6, 0xffe4], // ¦ ￤
  [0x00a5, 0x005c], // ¥ \
  [0x203e, 0x007e], // ‾ ~
];
