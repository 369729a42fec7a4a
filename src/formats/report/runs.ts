import { isWide, type Run } from './page.js';

/** Latin letters and half-width kana. The signs that JIS has among them, such as ± and ×, are full-width. */
const HALF =
  '\\x20-\\x7e\\xa0\\xa1\\xa4-\\xa6\\xa9-\\xab\\xad-\\xaf\\xb2\\xb3\\xb5\\xb7-\\xd6\\xd8-\\xf6\\xf8-\\u02ff‾｡-ﾟ';
const KINDS = new RegExp(`([${HALF}]+)|(\\p{Cc}+)|[^${HALF}\\p{Cc}]+`, 'gu');
const HALF_WIDTH = new RegExp(`^[${HALF}]`, 'u');

export const isHalfWidth = (character: string): boolean => HALF_WIDTH.test(character);

export interface Style extends Pick<Run, 'size' | 'points' | 'rule'> {
  /** Before any doubling. */
  kanjiWidth: number;
}

export function charactersIn(text: string): number {
  return /[\ud800-\udbff]/.test(text) ? [...text].length : text.length;
}

/** The column after a run. */
export const endOf = (run: Run): number => run.column + run.width;

/** The columns that each character of a run takes. */
export const pitchOf = (run: Run): number => run.width / charactersIn(run.text);

/** Appends the runs of a text, and returns the column after it. Half-width spaces at a run's ends are kept only if ruled. */
export function addRuns(runs: Run[], text: string, column: number, { size, points, rule, kanjiWidth }: Style): number {
  KINDS.lastIndex = 0;
  for (let match; (match = KINDS.exec(text));) {
    const [all, half, raw] = match;
    if (raw) {
      runs.push({ column, width: 0, text: raw, raw: true });
      continue;
    }
    const pitch = (half ? 1 : kanjiWidth) * (isWide(size) ? 2 : 1);
    const ink = rule || !half ? all : all.trim();
    const width = (half ? ink.length : charactersIn(ink)) * pitch;
    if (ink !== '') {
      const run: Run = { column: ink === all ? column : column + all.indexOf(ink) * pitch, width, text: ink };
      if (!half) run.kanji = true;
      if (size && size !== 'normal') run.size = size;
      if (points && !half) run.points = points;
      if (rule) run.rule = rule;
      runs.push(run);
    }
    column += half ? all.length * pitch : width;
  }
  return column;
}

/** The runs of a text that holds no codes: any control character becomes a space. */
export function plainRuns(text: string, column: number, style: Style): Run[] {
  const runs: Run[] = [];
  addRuns(runs, text.replace(/\p{Cc}/gu, ' '), column, style);
  return runs;
}
