import type { Line, Page } from '../page.js';
import type { RenderContext, Renderer } from './renderer.js';

/** By column: a character, the empty string for the second half of a kanji, or a hole. */
type Cells = (string | undefined)[];

/** Plain text has one size, and its kanji take two columns. */
function cellsOf({ runs }: Line): Cells {
  const cells: Cells = [];
  let at = 0;
  for (const { raw, column, text, kanji } of runs) {
    if (raw) continue;
    at = Math.max(at, Math.round(column) - 1);
    for (const character of text) {
      cells[at++] = character === ' ' ? undefined : character;
      if (kanji) cells[at++] = '';
    }
  }
  return cells;
}

/** Prints one row over another, unless that would hide a character other than an underscore. */
function overprint(under: Cells, over: Cells): boolean {
  const yields = (cell: string | undefined): boolean => cell === undefined || cell === '_';
  if (!over.every((cell, at) => yields(cell) || yields(under[at]) || cell === under[at])) return false;
  over.forEach((cell, at) => (under[at] = yields(under[at]) ? (cell ?? under[at]) : under[at]));
  return true;
}

function textOf({ lines }: Page): string {
  const rows: Cells[] = [];
  let at = 0;
  for (const line of lines) {
    const cells = cellsOf(line);
    if (line.line === at && overprint(rows.at(-1)!, cells)) continue;
    for (at++; at < line.line; at++) rows.push([]);
    rows.push(cells);
    at = line.line;
  }
  return (
    rows
      .map(
        (cells) =>
          `${Array.from(cells, (cell) => cell ?? ' ')
            .join('')
            .trimEnd()}\n`,
      )
      .join('') || '\n'
  );
}

/** In a file the form feeds stand between the pages. A printer says where it wants one for each. */
export function textRenderer({ output }: RenderContext): Renderer {
  let first = true;
  return {
    start: () => '',
    sheet(page) {
      if (output.formFeed === 'after') return `${textOf(page)}\f`;
      const formFeed = first && !output.formFeed ? '' : '\f';
      first = false;
      return formFeed + textOf(page);
    },
    end: () => '',
    closing: output.formFeed === 'after' ? '\f' : '',
  };
}
