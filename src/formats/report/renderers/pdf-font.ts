import { createRequire } from 'node:module';

const FONT_FILE = '@expo-google-fonts/biz-udgothic/400Regular/BIZUDGothic_400Regular.ttf';

/** The part of PDFKit's font object that its own `text` uses. */
interface EmbeddedFont {
  id: string;
  font: { hasGlyphForCodePoint(point: number): boolean };
  ref(): unknown;
  encode(text: string): [ids: string[], positions: { advanceWidth: number }[]];
}

export interface Glyph {
  /** In hex, within the subset. */
  id: string;
  /** In ems. */
  width: number;
}

/**
 * The embedded font, glyph by glyph. PDFKit's `text` shapes every word and remembers it, which is slow and grows with
 * the report; a grid of characters needs no shaping.
 */
export class PdfFont {
  private readonly embedded: EmbeddedFont;
  private readonly glyphs = new Map<string, Glyph>();

  constructor(private readonly document: PDFKit.PDFDocument) {
    document.font(createRequire(import.meta.url).resolve(FONT_FILE));
    this.embedded = (document as unknown as { _font: EmbeddedFont })._font;
  }

  has(character: string): boolean {
    return this.glyphs.has(character) || this.embedded.font.hasGlyphForCodePoint(character.codePointAt(0)!);
  }

  glyphOf(character: string): Glyph {
    let glyph = this.glyphs.get(character);
    if (!glyph) {
      const [ids, positions] = this.embedded.encode(character);
      this.glyphs.set(character, (glyph = { id: ids[0]!, width: positions[0]!.advanceWidth / 1000 }));
    }
    return glyph;
  }

  /** Adds the font to the current page, and returns its name there. */
  use(): string {
    (this.document.page.fonts as Record<string, unknown>)[this.embedded.id] = this.embedded.ref();
    return this.embedded.id;
  }
}
