import type { SiteTables } from '../../text/site-tables.js';
import type { ReportFacts } from '../banners.js';
import type { Form, Page } from '../page.js';
import type { RenderSettings } from '../report.schema.js';

// Sites write plugins against this file: add to it, but never change or remove anything.

export interface RenderContext {
  form: Form;
  output: RenderSettings;
  facts: ReportFacts;
  /** The number of sheets in the whole job. */
  sheets: number;
  /** The bytes of the control sequences, by timing. They may be empty. */
  sequences: Record<0 | 1 | 9, Buffer>;
  tables?: SiteTables;
}

/** A string is written as UTF-8. */
export type Rendered = Uint8Array | string;

/** Renders one job. A resumed job has `start`, and then not the first sheet, so each sheet must stand alone. */
export interface Renderer {
  /** Absent: it has every character. It is not asked about ASCII. */
  has?(character: string): boolean;
  start(): Rendered;
  sheet(page: Page, sheet: number): Rendered;
  end(): Rendered | Promise<Rendered>;
  /** Sent in place of the rest when a job is cancelled, which may be at any byte. */
  closing?: Rendered;
}

/** A file that can hold several reports, each on its own form. */
export interface DocumentRenderer extends Renderer {
  sheet(page: Page, sheet: number, form?: Form): Rendered;
}
