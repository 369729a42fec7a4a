/** A growing run of bytes. Its storage is used again, so what leaves it is a copy. */
export class ByteSink {
  bytes = Buffer.allocUnsafeSlow(256);
  length = 0;

  /** Makes room for this many more bytes. `bytes` may be another buffer afterwards. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(this.length + count, this.bytes.length * 2));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }

  append(source: Uint8Array | readonly number[], start = 0, end = source.length): void {
    this.reserve(end - start);
    if (end - start > 48 && source instanceof Uint8Array) {
      this.bytes.set(new Uint8Array(source.buffer, source.byteOffset + start, end - start), this.length);
      this.length += end - start;
      return;
    }
    // For a few bytes a loop is quicker than a view and a call into the runtime.
    const { bytes } = this;
    let at = this.length;
    for (let index = start; index < end; index++) bytes[at++] = source[index]!;
    this.length = at;
  }

  /** Repeats `pattern` until the sink holds `length` bytes. */
  padTo(length: number, pattern: Uint8Array): void {
    if (length <= this.length) return;
    this.reserve(length - this.length);
    this.bytes.fill(pattern.length === 1 ? pattern[0]! : pattern, this.length, length);
    this.length = length;
  }

  take(): Buffer {
    const copy = Buffer.allocUnsafe(this.length);
    this.bytes.copy(copy, 0, 0, this.length);
    this.length = 0;
    return copy;
  }
}
