import { codecFor } from '../codecs/codec-for.js';
import type { Codec } from '../codecs/codec.js';
import type { SiteTables } from '../site-tables.js';
import { cp932 } from '../tables/cp932.js';
import { TextBuffer } from '../text-buffer.js';
import { BadBytesError } from '../text-errors.js';

/** Characters beyond ASCII that are weighed. The rest of a file is only validated. */
const SAMPLE = 4096;

const isHalfWidth = (unit: number): boolean => unit >= 0xff61 && unit <= 0xff9f;

const KANA_LETTERS = 'ｦｧｨｩｪｫｬｭｮｯｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞﾟ';
/** The half-width kana that cannot start a word, and what each may follow. */
const MAY_FOLLOW = new Map<string, string>([
  ['ﾞ', 'ｳｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾊﾋﾌﾍﾎ'],
  ['ﾟ', 'ﾊﾋﾌﾍﾎ'],
  ...[...'ｬｭｮ'].map((small) => [small, 'ｷｼﾁﾆﾋﾐﾘﾃﾌﾞﾟ'] as const),
  ...[...'ｧｨｩｪｫ'].map((small) => [small, 'ｳｸｼﾁﾂﾃﾄﾌﾞ'] as const),
  ...[...'ｯｰﾝ･｡､｣'].map((mark) => [mark, KANA_LETTERS] as const),
]);

/**
 * A file read as CP932 or as EUC-JP: whether it is valid, and how much it looks like Japanese.
 * Evidence is kept in sets, so that a value repeated in every record counts once.
 */
export class Reading {
  valid = true;
  /** Kana, symbols and first-level kanji. */
  readonly common = new Set<number>();
  /** Second-level kanji, gaiji, Greek and Cyrillic. */
  readonly rare = new Set<number>();
  /** Neighbours that Japanese does not have, but the other code's bytes produce. */
  readonly misspelt = new Set<number>();
  /** Half-width kana with a correct voicing mark, which kanji produce only by accident. */
  readonly voiced = new Set<number>();
  private weighed = 0;
  private readonly codec: Codec;
  private readonly text = new TextBuffer();

  constructor(
    readonly code: 'shift_jis' | 'euc-jp',
    tables?: SiteTables,
  ) {
    this.codec = codecFor(code, { tables });
  }

  feed(bytes: Buffer): void {
    if (!this.valid) return;
    try {
      this.text.decode(this.codec, bytes, 0, bytes.length);
    } catch (error) {
      if (!(error instanceof BadBytesError)) throw error;
      this.valid = false;
      return;
    }
    const { units, count } = this.text;
    for (let index = 0; index < count && this.weighed < SAMPLE; index++) {
      if (units[index]! >= 0x80) this.weigh(units[index]!, units[index - 1] ?? 0, units[index - 2] ?? 0);
    }
  }

  private weigh(unit: number, previous: number, beforeThat: number): void {
    this.weighed++;
    const pair = previous * 0x10000 + unit;
    if (isHalfWidth(unit)) {
      const character = String.fromCharCode(unit);
      const allowed = MAY_FOLLOW.get(character);
      const fits = allowed?.includes(String.fromCharCode(previous)) ?? true;
      // EUC-JP hiragana, katakana and symbols start with the bytes of these marks.
      if (!fits || '｡｢｣､ｦ'.includes(character)) this.misspelt.add(pair);
      else if (character === 'ﾞ' || character === 'ﾟ') this.voiced.add(pair);
      this.common.add(unit);
      return;
    }
    const sequence = cp932().sequenceOf(unit);
    const ordinary = sequence >= 0x8140 && sequence <= 0x9872 && !(sequence >= 0x839f && sequence <= 0x8491);
    // A few IBM kanji, such as 髙 and 﨑, are frequent in names.
    (ordinary || '髙﨑德'.includes(String.fromCharCode(unit)) ? this.common : this.rare).add(unit);
    // The half-width kana of EUC-JP all read as kanji with the first byte 8E.
    if (
      this.code === 'shift_jis' &&
      [unit, previous, beforeThat].every((one) => cp932().sequenceOf(one) >> 8 === 0x8e)
    ) {
      this.misspelt.add(pair);
    }
  }
}
