export const UTF8_BOM = Buffer.of(0xef, 0xbb, 0xbf);
export const UTF16_BOM = Buffer.of(0xff, 0xfe);

/** The code that a byte-order mark at the start of a file names. */
export function markedCode(head: Buffer): 'utf-8' | 'utf-16' | undefined {
  if (head.subarray(0, 3).equals(UTF8_BOM)) return 'utf-8';
  const first = head.length < 2 ? 0 : head.readUInt16BE(0);
  return first === 0xfffe || first === 0xfeff ? 'utf-16' : undefined;
}

/** Without a mark: ASCII, kana and full-width forms have 00, 30 or FF as their high byte. A tie is little-endian. */
export function isBigEndian(head: Buffer): boolean {
  if (markedCode(head) === 'utf-16') return head[0] === 0xfe;
  let lead = 0;
  for (let at = 0; at < head.length - (head.length % 2); at++) {
    const byte = head[at];
    if (byte === 0x00 || byte === 0x30 || byte === 0xff) lead += at % 2 === 0 ? 1 : -1;
  }
  return lead > 0;
}

/** A copy in the other byte order. An odd last byte stays, for the decoder to refuse. */
export function swapped(bytes: Buffer): Buffer {
  const copy = Buffer.from(bytes);
  copy.subarray(0, copy.length - (copy.length % 2)).swap16();
  return copy;
}
