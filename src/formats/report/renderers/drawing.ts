import { type Form, isTall, isWide, type Page, type Run } from '../page.js';
import { pitchOf } from '../runs.js';

// What HTML and PDF share: a page as text and strokes, in points from its top left corner.

export const COLUMN_POINTS = 7.2;

/** Characters of one size on one baseline. */
export interface Lettering {
  /** Of the baseline. */
  y: number;
  fontSize: number;
  /** 2 for double width, else 1. */
  scaleX: number;
  scaleY: number;
  runs: { x: number; pitch: number; text: string; kanji: boolean }[];
}

export interface Stroke {
  from: [x: number, y: number];
  to: [x: number, y: number];
  heavy: boolean;
}

/** For each box character, the weight of its arms: left, right, up, down. A font's own would not join up. */
const BOXES = new Map(
  `─1100 │0011 ┌0101 ┐1001 ┘1010 └0110 ├0111 ┬1101 ┤1011 ┴1110 ┼1111
   ━2200 ┃0022 ┏0202 ┓2002 ┛2020 ┗0220 ┣0222 ┳2202 ┫2022 ┻2220 ╋2222
   ┠0122 ┯2201 ┨1022 ┷2210 ┿2211 ┝0211 ┰1102 ┥2011 ┸1120 ╂1122`
    .split(/\s+/)
    .map((item) => [item.charAt(0), item.slice(1)]),
);
const BOX_PARTS = new RegExp(`([${[...BOXES.keys()].join('')}])`);

export function sizeOf({ columns, lines, linesPerInch }: Form): [width: number, height: number] {
  return [columns * COLUMN_POINTS, (lines * 72) / linesPerInch];
}

export const rounded = (value: number): number => Math.round(value * 100) / 100;

export function draw({ lines }: Page, form: Form): { letterings: Lettering[]; strokes: Stroke[] } {
  const lineHeight = 72 / form.linesPerInch;
  const letterings: Lettering[] = [];
  const strokes: Stroke[] = [];
  for (const { line, runs } of lines) {
    const top = (line - 1) * lineHeight;
    let lettering: Lettering | undefined;
    for (const run of runs) {
      if (run.raw) continue;
      const [scaleX, scaleY] = [isWide(run.size) ? 2 : 1, isTall(run.size) ? 2 : 1];
      const height = lineHeight * scaleY;
      const fontSize = Math.min(run.points ?? Infinity, lineHeight - 1.2);
      if (lettering?.fontSize !== fontSize || lettering.scaleX !== scaleX || lettering.scaleY !== scaleY)
        letterings.push((lettering = { y: top + height * 0.83, fontSize, scaleX, scaleY, runs: [] }));
      drawRun(run, top, height, lettering, strokes);
    }
  }
  return { letterings: letterings.filter(({ runs }) => runs.length > 0), strokes };
}

function drawRun(run: Run, top: number, height: number, lettering: Lettering, strokes: Stroke[]): void {
  const pitch = pitchOf(run) * COLUMN_POINTS;
  let x = (run.column - 1) * COLUMN_POINTS;
  if (run.rule) {
    const y = run.rule === 'under' ? top + height : top;
    strokes.push({ from: [x, y], to: [x + run.width * COLUMN_POINTS, y], heavy: false });
  }
  // A Japanese printer has the yen sign where ASCII has the backslash.
  for (const text of run.kanji ? run.text.split(BOX_PARTS) : [run.text.replaceAll('\\', '¥')]) {
    const arms = BOXES.get(text);
    if (arms) drawBox(arms, [x + pitch / 2, top + height / 2], [pitch / 2, height / 2], strokes);
    else if (text !== '') lettering.runs.push({ x, pitch, text, kanji: run.kanji === true });
    if (run.kanji) x += [...text].length * pitch;
  }
}

function drawBox(arms: string, centre: Stroke['from'], [across, down]: [number, number], strokes: Stroke[]): void {
  const [x, y] = centre;
  const halves: [Stroke['from'], Stroke['to']][] = [
    [[x - across, y], centre],
    [centre, [x + across, y]],
    [[x, y - down], centre],
    [centre, [x, y + down]],
  ];
  for (const [index, [from, to]] of halves.entries()) {
    if (arms[index] === '0') continue;
    const heavy = arms[index] === '2';
    const last = strokes.at(-1);
    const continues =
      last?.heavy === heavy &&
      Math.abs(last.to[0] - from[0]) + Math.abs(last.to[1] - from[1]) < 0.01 &&
      (last.from[0] === to[0] || last.from[1] === to[1]);
    if (continues) last.to = to;
    else strokes.push({ from, to, heavy });
  }
}

export const strokeWidth = (heavy: boolean): number => (heavy ? 1.4 : 0.5);
