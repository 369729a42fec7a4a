import type { Entry } from '../../entries/entry.entity.js';
import { UsageError } from '../../platform/errors.js';
import type { PrintOptions, PrintView, Resume } from './print.schema.js';

const DEFAULT_PAPER = 'C';

/** A page of one copy, both counted from 1. */
export interface Sheet {
  copy: number;
  page: number;
}

export type PrintWait = 'paper' | 'recovery';

/** What a print request prints, and how far it has come. It outlives a move to another printer. */
export interface PrintJob {
  paperType: string;
  firstPage: number;
  /** Before `firstPage` if the report is empty. */
  lastPage: number;
  copies: number;
  /** Everything before it is on paper. Set from the first byte that is sent until the report is complete. */
  resume?: Sheet;
  /** The last page that the printer has taken. */
  sent?: Sheet;
  /** Recorded before an attempt's first byte: from then on only an operator can tell what was printed. */
  sending?: boolean;
  /** The next attempt prints the test page, and then goes back to this wait. */
  test?: PrintWait;
  complete?: boolean;
}

export function printJobOf(entry: Entry, { firstPage = 1, lastPage, copies }: PrintOptions): PrintJob {
  const pages = entry.pages!;
  if (firstPage > Math.max(pages, 1) || (lastPage ?? firstPage) < firstPage) {
    throw new UsageError(
      `The report has ${pages} page(s), and PAGE=${firstPage}-${lastPage ?? ''} names none of them. Give another range.`,
    );
  }
  return {
    paperType: entry.report!.paperType ?? DEFAULT_PAPER,
    firstPage,
    lastPage: Math.min(lastPage ?? pages, pages),
    copies: (copies ?? entry.report!.copies) || 1,
  };
}

export const startOf = (job: PrintJob): Sheet => job.resume ?? { copy: 1, page: job.firstPage };

export const describeSheet = ({ copies }: PrintJob, { copy, page }: Sheet): string =>
  copies > 1 ? `page ${page} of copy ${copy}` : `page ${page}`;

/** The job as it goes on from where an operator says. */
export function resumedAt(job: PrintJob, from: Resume): PrintJob {
  const { firstPage, lastPage, copies, sent } = job;
  const start = startOf(job);
  if (from.page !== undefined && from.copy === undefined && sent && sent.copy !== start.copy)
    throw new UsageError(
      `The failure may have come in any of copies ${start.copy} to ${sent.copy}. Name the copy too, with --copy.`,
    );
  const { copy = start.copy, page = from.copy === undefined ? start.page : firstPage } = from;
  if (page < firstPage || page > Math.max(lastPage, firstPage) || copy > copies)
    throw new UsageError(
      `The request prints pages ${firstPage} to ${lastPage} in ${copies} copy(s). Name a page and copy among them.`,
    );
  return { ...job, resume: { copy, page } };
}

/** The entry's printed page count. It grows only by pages that follow it without a gap, in their last copy. */
export function printedPagesOf(entry: Entry, job: PrintJob): number {
  const { copy, page } = startOf(job);
  // An entry that an admin has made pending again starts anew.
  const before = entry.printedPages < entry.pages! ? entry.printedPages : 0;
  const reached = job.complete ? job.lastPage : copy === job.copies ? page - 1 : 0;
  return job.firstPage <= before + 1 ? Math.max(before, reached) : before;
}

export function printView(job: PrintJob): PrintView {
  const { paperType, firstPage, lastPage, copies } = job;
  const { copy, page } = startOf(job);
  const length = lastPage - firstPage + 1;
  return {
    ...{ paperType, firstPage, lastPage, copies, sentPage: job.sent?.page ?? null, resumePage: page, resumeCopy: copy },
    printedPages: job.complete ? copies * length : (copy - 1) * length + page - firstPage,
  };
}
