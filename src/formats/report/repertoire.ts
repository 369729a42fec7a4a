import { DataError, oneLine, UsageError } from '../../platform/errors.js';
import { placeOf } from '../records/record-errors.js';
import { nameOfPoint } from '../text/text-errors.js';
import { isWide, type Line, type Page, type Run } from './page.js';
import type { RenderSettings } from './report.schema.js';
import { isHalfWidth, pitchOf } from './runs.js';

/** Finds the characters that an output lacks, and refuses or replaces them without moving any other. */
export class Repertoire {
  substituted = 0;

  constructor(
    private readonly has: (character: string) => boolean,
    private readonly output: Pick<RenderSettings, 'language' | 'substitute'>,
    private readonly label: string,
  ) {
    const { substitute, language } = output;
    if (substitute !== undefined && !([...substitute].length === 1 && has(substitute)))
      throw new UsageError(`SUBST=${oneLine(substitute)} is not one character that ${language} has. Give 〓 or ?.`);
  }

  fit(page: Page): Page {
    const fits = ({ text, raw }: Run): boolean => {
      if (raw || /^[ -~]*$/.test(text)) return true;
      for (const character of text) if (!this.has(character)) return false;
      return true;
    };
    if (page.lines.every(({ runs }) => runs.every(fits))) return page;
    const lines = page.lines.map((line) => ({
      ...line,
      runs: line.runs.flatMap((run) => (fits(run) ? [run] : this.replace(run, line, page))),
    }));
    return { ...page, lines };
  }

  private replace(run: Run, line: Line, page: Page): Run[] {
    // A title must not keep a report from being printed.
    const substitute = this.output.substitute ?? (page.number === 0 ? '?' : undefined);
    const pitch = pitchOf(run);
    return Array.from(run.text, (text, index): Run => {
      const one = { ...run, text, column: run.column + index * pitch, width: pitch };
      if (this.has(text)) return one;
      if (substitute === undefined) throw this.lacking(one, line, page);
      this.substituted++;
      if (!isHalfWidth(substitute)) return { ...one, text: run.kanji ? substitute : '?' };
      return { ...one, text: substitute, width: isWide(run.size) ? 2 : 1, kanji: undefined, points: undefined };
    });
  }

  private lacking({ text, column }: Run, { record, line }: Line, page: Page): DataError {
    const place = record ? placeOf(this.label, record) : `${this.label}, page ${page.number}, line ${line}`;
    return new DataError(
      `${place}, column ${column}: ${this.output.language} has no "${oneLine(text)}" (${nameOfPoint(text.codePointAt(0)!)}). Give SUBST=〓 (a printer's substitute) to replace such characters.`,
    );
  }
}
