import type { Printer } from '../../directory/printer.schema.js';

const DEFAULT_RESUME_PAGES = 3;
const DEFAULT_BUFFER_KILOBYTES = 256;

/** Works out from the bytes that a printer has taken which sheets must be on paper. Sheets count from 1. */
export class Ledger {
  /** The last sheet that the printer has taken whole. */
  sent: number;
  /** The first sheet that may not be on paper. */
  unsure: number;
  /** Where each sheet from `unsure` on ends in the stream. */
  private readonly ends: number[] = [];
  private readonly backPages: number;
  private readonly backBytes: number;

  constructor(firstSheet: number, printer: Pick<Printer, 'resumePages' | 'bufferKilobytes'>) {
    this.unsure = firstSheet;
    this.sent = firstSheet - 1;
    this.backPages = printer.resumePages ?? DEFAULT_RESUME_PAGES;
    this.backBytes = (printer.bufferKilobytes ?? DEFAULT_BUFFER_KILOBYTES) * 1024;
  }

  addSheet(end: number): void {
    this.ends.push(end);
  }

  taken(bytes: number): void {
    while ((this.ends[this.sent + 1 - this.unsure] ?? Infinity) <= bytes) this.sent++;
    while (this.unsure <= this.sent - this.backPages && this.ends[0]! <= bytes - this.backBytes) {
      this.ends.shift();
      this.unsure++;
    }
  }
}
