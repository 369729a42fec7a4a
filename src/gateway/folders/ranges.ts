import { UsageError } from '../../platform/errors.js';

const MAX_PIECES = 1024;

/** Which bytes of a file have been moved. SFTP clients move them in any order. */
export class Ranges {
  /** Sorted, and none touches another. */
  private pieces: [start: number, end: number][] = [];

  get start(): number {
    return this.pieces[0]?.[0] ?? 0;
  }

  get end(): number {
    return this.pieces.at(-1)?.[1] ?? 0;
  }

  /** How many bytes there are before the first hole. */
  get prefix(): number {
    return this.start === 0 ? (this.pieces[0]?.[1] ?? 0) : 0;
  }

  add(start: number, end: number): void {
    if (end <= start) return;
    const before = this.pieces.filter((piece) => piece[1] < start);
    const after = this.pieces.filter((piece) => piece[0] > end);
    if (before.length + after.length >= MAX_PIECES)
      throw new UsageError(`The file is being moved in more than ${MAX_PIECES} separate pieces. Move it in order.`);
    const joined = this.pieces.slice(before.length, this.pieces.length - after.length);
    const piece: [number, number] = [Math.min(start, joined[0]?.[0] ?? start), Math.max(end, joined.at(-1)?.[1] ?? 0)];
    this.pieces = [...before, piece, ...after];
  }

  addAll(other: Ranges): void {
    for (const [start, end] of other.pieces) this.add(start, end);
  }

  cut(size: number): void {
    this.pieces = this.pieces.filter(([start]) => start < size).map(([start, end]) => [start, Math.min(end, size)]);
  }
}
