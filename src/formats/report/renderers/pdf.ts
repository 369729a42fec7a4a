import PDFDocument from 'pdfkit';
import type { RenderSettings } from '../report.schema.js';
import type { Form } from '../page.js';
import { draw, type Lettering, rounded, sizeOf, strokeWidth } from './drawing.js';
import { PdfFont } from './pdf-font.js';
import type { DocumentRenderer, RenderContext } from './renderer.js';

const MARGIN = 18;
/** In millimetres. B is the JIS series. */
const PAPERS = { A3: [297, 420], A4: [210, 297], A5: [148, 210], B4: [257, 364], B5: [182, 257], LT: [215.9, 279.4] };

/** The sheet in points, and the scale at which the form fits it. */
function paperOf(form: Form, output: RenderSettings): { size: number[]; scale: number } {
  const [width, height] = sizeOf(form);
  if (!output.paper && !output.landscape) return { size: [width + 2 * MARGIN, height + 2 * MARGIN], scale: 1 };
  const size = PAPERS[output.paper ?? 'A4'].map((millimetres) => rounded((millimetres * 72) / 25.4));
  if (output.landscape) size.reverse();
  return { size, scale: Math.min(1, (size[0]! - 2 * MARGIN) / width, (size[1]! - 2 * MARGIN) / height) };
}

/** Glyphs are stretched to fill their cells: a viewer takes a gap between two for the end of a word. */
function textOperators({ y, fontSize, scaleY, runs }: Lettering, font: PdfFont): string {
  const [height, baseline] = [rounded(-fontSize * scaleY), rounded(y)];
  let operators = '';
  for (const { x, pitch, text } of runs) {
    let [count, width] = [0, -1];
    for (const character of text) {
      const glyph = font.glyphOf(character);
      if (glyph.width !== width) {
        width = glyph.width;
        if (count > 0) operators += '>Tj\n';
        operators += `${rounded(pitch / (width || 1))} 0 0 ${height} ${rounded(x + count * pitch)} ${baseline} Tm<`;
      }
      operators += glyph.id;
      count++;
    }
    operators += '>Tj\n';
  }
  return operators;
}

export function pdfRenderer({ form: usual, output, facts }: RenderContext): DocumentRenderer {
  // The file's ID is made from the date. A delivery that resumes, or checks what arrived, needs the same bytes again.
  const info = { Title: facts.title, Creator: 'Zashiki', CreationDate: new Date(facts.storedAt ?? Date.now()) };
  const document = new PDFDocument({ autoFirstPage: false, info, lang: 'ja', displayTitle: true, pdfVersion: '1.4' });
  const font = new PdfFont(document);
  const drained = (): Buffer => {
    const chunks: Buffer[] = [];
    for (let chunk; (chunk = document.read() as Buffer | null);) chunks.push(chunk);
    return Buffer.concat(chunks);
  };
  let pages = 0;
  const addPage = (size: number[]): void => {
    document.addPage({ size, margin: 0 });
    pages++;
  };
  return {
    has: (character) => font.has(character),
    start: drained,
    sheet(page, _, form = usual) {
      const { size, scale } = paperOf(form, output);
      const { letterings, strokes } = draw(page, form);
      addPage(size);
      document.translate(MARGIN, MARGIN).scale(scale).lineCap('square');
      const lines = strokes.map(
        ({ from, to, heavy }) =>
          `${strokeWidth(heavy)} w ${rounded(from[0])} ${rounded(from[1])} m ${rounded(to[0])} ${rounded(to[1])} l S\n`,
      );
      const text = letterings.map((lettering) => textOperators(lettering, font)).join('');
      // PDFKit would copy a string into bytes one by one.
      document.addContent(Buffer.from(`${lines.join('')}${text && `BT /${font.use()} 1 Tf\n${text}ET`}\n`, 'latin1'));
      const { dictionary } = document.page;
      document.flushPages();
      // The page tree keeps this object for its number alone.
      Object.assign(dictionary, { data: {} });
      return drained();
    },
    end() {
      // Viewers refuse a document without a page.
      if (pages === 0) addPage(paperOf(usual, output).size);
      document.end();
      return drained();
    },
  };
}
