import { placeOf } from '../records/record-errors.js';
import type { Page } from './page.js';

/** The outputs that have no use for the application's printer commands. */
const DOCUMENTS = ['text', 'html', 'pdf'];

/** Counts the control characters that a document leaves out, so that the user is told. */
export class Omissions {
  private count = 0;
  private first?: string;
  private lastPage = 0;

  constructor(
    private readonly language: string,
    private readonly label: string,
  ) {}

  add({ number, lines }: Page): void {
    // A copy of a page is not counted again.
    if (number <= this.lastPage || !DOCUMENTS.includes(this.language)) return;
    this.lastPage = number;
    for (const { record, runs } of lines) {
      for (const { raw, text } of runs) {
        if (!raw) continue;
        this.count += text.replaceAll(' ', '').length;
        this.first ??= record ? placeOf(this.label, record) : `${this.label}, page ${number}`;
      }
    }
  }

  get notes(): string[] {
    if (this.count === 0) return [];
    return [
      `${this.count} control character(s) were left out of the ${this.language}, the first in ${this.first}. Only printers get them; EMODE=S makes them spaces.`,
    ];
  }
}
