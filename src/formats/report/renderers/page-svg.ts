import type { Form, Page } from '../page.js';
import { draw, type Lettering, rounded, sizeOf, strokeWidth } from './drawing.js';

const FONTS = "'BIZ UDGothic','MS Gothic','Osaka-Mono','Noto Sans Mono CJK JP','IPAGothic',monospace";
const MARGIN = 14;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** For text and for attributes. Characters that XML forbids become spaces. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"'\p{Cc}\ufffe\uffff]/gu, (character) => ENTITIES[character] ?? ' ');
}

/** Each character has its own place, so that columns line up in whatever font the reader has. */
function textElements({ y, fontSize, scaleX, scaleY, runs }: Lettering): string {
  const scale = scaleX * scaleY > 1 ? ` transform="scale(${scaleX} ${scaleY})"` : '';
  let [elements, text, end] = ['', '', 0];
  let places: number[] = [];
  const close = (): void => {
    if (text !== '')
      elements += `<text x="${places.join(' ')}" y="${rounded(y / scaleY)}" font-size="${fontSize}"${scale}>${escapeMarkup(text)}</text>\n`;
    [text, places] = ['', []];
  };
  const put = (character: string, x: number): void => {
    text += character;
    places.push(Math.round((x / scaleX) * 10) / 10);
    // Browsers disagree on whether such a character takes one place or two.
    if (character.length > 1) close();
  };
  for (const run of runs) {
    if (text !== '' && run.x > end + 1) put(' ', end);
    const inset = Math.max(0, run.pitch - (fontSize * scaleX) / (run.kanji ? 1 : 2)) / 2;
    end = run.x;
    for (const character of run.text) {
      put(character, end + inset);
      end += run.pitch;
    }
  }
  close();
  return elements;
}

/** A page as a picture whose text can be searched. It holds no script and no style. */
export function pageSvg(page: Page, form: Form): string {
  const { letterings, strokes } = draw(page, form);
  const [width, height] = sizeOf(form).map((points) => rounded(points + 2 * MARGIN));
  const paths = [false, true].map((heavy) => {
    const path = strokes
      .filter((stroke) => stroke.heavy === heavy)
      .map(({ from, to }) => `M${from.map(rounded).join(' ')}L${to.map(rounded).join(' ')}`)
      .join('');
    return path && `<path d="${path}" stroke="#000" stroke-width="${strokeWidth(heavy)}" stroke-linecap="square"/>\n`;
  });
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" xml:space="preserve" viewBox="${-MARGIN} ${-MARGIN} ${width} ${height}"` +
    ` width="${width}pt" height="${height}pt" font-family="${FONTS}">\n` +
    `<rect x="${-MARGIN}" y="${-MARGIN}" width="100%" height="100%" fill="#fff"/>\n` +
    `${paths.join('')}${letterings.map(textElements).join('')}</svg>`
  );
}
