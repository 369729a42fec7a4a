import type { Entry } from '../../entries/entry.entity.js';
import type { Order } from '../../entries/reports/report-content.service.js';
import { isDocument, onPaper } from '../../entries/reports/report-output.js';
import type { Printer } from '../../directory/printer.schema.js';
import { SheetPlan } from '../../formats/report/sheets.js';
import { type PrintJob, type Sheet, startOf } from '../../queue/printing/print-job.js';
import { Ledger } from './ledger.js';

/** What one attempt at a print request renders, and how far the printer has come with it. */
export class Printout {
  readonly order: Order;
  readonly ledger: Ledger;
  private readonly plan: SheetPlan;
  private readonly fromSheet: number;

  constructor(
    entry: Entry,
    private readonly job: PrintJob,
    printer: Printer,
  ) {
    const { firstPage, lastPage, copies, test } = job;
    const settings = { ...entry.report!, copies };
    const { copy, page } = startOf(job);
    const range = lastPage < firstPage ? undefined : { from: test ? page : firstPage, to: lastPage };
    this.plan = new SheetPlan(entry.pages!, { settings, output: printer, range });
    // From the first page on is from the start, with its banner.
    this.fromSheet = test || (copy === 1 && page === firstPage) ? 1 : this.plan.sheetOf(page, copy);
    this.order = { output: onPaper(printer), settings, range, fromSheet: this.fromSheet, test: test !== undefined };
    this.ledger = new Ledger(this.fromSheet, printer);
  }

  /** A printer starts on a PDF only when it has all of it, so what it has taken says nothing about paper. */
  addSheet(end: number): void {
    if (!isDocument(this.order.output.language)) this.ledger.addSheet(end);
  }

  get progress(): Pick<PrintJob, 'resume' | 'sent'> {
    const { sent, unsure } = this.ledger;
    return { resume: this.pageAt(unsure), sent: sent < this.fromSheet ? undefined : this.pageAt(sent) };
  }

  /** A banner counts as the page next to it. */
  private pageAt(sheet: number): Sheet {
    const { firstPage, lastPage, copies } = this.job;
    const found = this.plan.at(Math.min(sheet, this.plan.count));
    if (found.kind === 'page') return { copy: found.copy, page: found.page };
    return found.kind === 'end' ? { copy: copies, page: lastPage } : { copy: 1, page: firstPage };
  }
}
