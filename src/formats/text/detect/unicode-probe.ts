import { isAscii, isUtf8 } from 'node:buffer';

/** So many kana and kanji in a row of valid UTF-8 do not come about by chance. */
const CONVINCING = 4;

const ISO_2022_ESCAPES = ['\x1b$B', '\x1b$@', '\x1b(J', '\x1b(I'];
const JIPS_J_KI = '\x1ap';

const isLowerCase = (byte: number | undefined): boolean => byte !== undefined && byte >= 0x61 && byte <= 0x7a;
const isDigit = (byte: number | undefined): boolean => byte !== undefined && byte >= 0x30 && byte <= 0x39;

/** Looks at a file, in runs of whole records, as ASCII or UTF-8. It needs no table. */
export class UnicodeProbe {
  valid = true;
  ascii = true;
  hasNul = false;
  hasEscapes = false;
  hasJipsShifts = false;
  /** Kana and kanji before the first invalid byte, counted only as far as it matters. */
  private japanese = 0;
  private distinctive = false;

  feed(bytes: Buffer): void {
    this.hasNul ||= bytes.includes(0);
    if (this.ascii) {
      this.hasEscapes ||= bytes.includes(0x1b) && ISO_2022_ESCAPES.some((escape) => bytes.includes(escape));
      this.hasJipsShifts ||= bytes.includes(JIPS_J_KI);
    }
    if (!this.valid || isAscii(bytes)) return;
    this.ascii = false;
    this.valid = isUtf8(bytes);
    if (this.japanese < CONVINCING) this.inspect(bytes);
  }

  /** Valid throughout, with kana or kanji. */
  get isJapanese(): boolean {
    return this.valid && this.japanese > 0;
  }

  /** It begins as Japanese in UTF-8 and then breaks. */
  get isDamaged(): boolean {
    return !this.valid && this.japanese >= CONVINCING;
  }

  /** Valid, but only by pairs that are just as well half-width kana or EUC-JP: C3 BD is ý, ﾃｽ or 箪. */
  get isDoubtful(): boolean {
    return this.valid && !this.ascii && !this.distinctive;
  }

  private inspect(bytes: Buffer): void {
    for (let at = 0; at < bytes.length && this.japanese < CONVINCING; at++) {
      const lead = bytes[at]!;
      if (lead < 0x80) continue;
      const size = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
      if (!this.valid && !isUtf8(bytes.subarray(at, at + size))) return;
      if ((lead >= 0xe3 && lead <= 0xe9) || (lead === 0xef && bytes[at + 1]! >= 0xbc)) this.japanese++;
      this.distinctive ||= size > 2 || bytes[at + 1]! < 0xa1 || isWestern(bytes, at);
      at += size - 1;
    }
  }
}

/** An accented letter in a word, or £, ¥ or ° next to a number. */
function isWestern(bytes: Buffer, at: number): boolean {
  const neighbours = [bytes[at - 1], bytes[at + 2]];
  if (bytes[at]! <= 0xc5 && neighbours.some(isLowerCase)) return true;
  return bytes[at] === 0xc2 && [0xa3, 0xa5, 0xb0].includes(bytes[at + 1]!) && neighbours.some(isDigit);
}
