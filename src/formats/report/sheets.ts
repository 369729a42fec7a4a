import type { PageRange, RenderSettings, ReportSettings } from './report.schema.js';

/** A sheet is a page of the job as it leaves the printer: banners and copies count. */
export type Sheet =
  | { kind: 'start' | 'end' | 'empty' }
  /** `copy` counts the repeats of the whole report, from 1. */
  | { kind: 'page'; page: number; copy: number };

export interface SheetOptions {
  settings: ReportSettings;
  output: Pick<RenderSettings, 'startMessage' | 'endMessage'>;
  range?: PageRange;
}

/** The order of a job: the start banner, every copy of the pages in the range, and the end banner. */
export class SheetPlan {
  /** The number of sheets. */
  readonly count: number;
  readonly firstPage: number;
  readonly lastPage: number;
  private readonly opening: Sheet[];
  private readonly closing: Sheet[];
  private readonly pageCopies: number;
  private readonly perCopy: number;

  /** `pages` is what `surveyReport` counted. */
  constructor(
    readonly pages: number,
    { settings, output, range }: SheetOptions,
  ) {
    const start = output.startMessage ?? settings.startMessage ?? 'N';
    const end = output.endMessage ?? settings.endMessage ?? 'E';
    this.firstPage = range?.from ?? 1;
    this.lastPage = Math.min(range?.to ?? pages, pages);
    this.pageCopies = settings.pageCopies || 1;
    this.perCopy = Math.max(0, this.lastPage - this.firstPage + 1) * this.pageCopies;
    this.opening = start === 'Y' ? [{ kind: 'start' }] : [];
    if (pages === 0) this.closing = end !== 'N' || start === 'E' ? [{ kind: 'empty' }] : [];
    else this.closing = end === 'Y' ? [{ kind: 'end' }] : [];
    this.count = this.opening.length + this.perCopy * (settings.copies || 1) + this.closing.length;
  }

  /** `sheet` is from 1 to `count`. */
  at(sheet: number): Sheet {
    const index = sheet - 1 - this.opening.length;
    if (index < 0) return this.opening[0]!;
    if (sheet > this.count - this.closing.length) return this.closing[0]!;
    const page = this.firstPage + Math.floor((index % this.perCopy) / this.pageCopies);
    return { kind: 'page', page, copy: Math.floor(index / this.perCopy) + 1 };
  }

  /** The first sheet that shows this page of the report. */
  sheetOf(page: number, copy = 1): number {
    return this.opening.length + (copy - 1) * this.perCopy + (page - this.firstPage) * this.pageCopies + 1;
  }
}
