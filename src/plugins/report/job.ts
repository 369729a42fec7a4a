import type { Shape, Tally } from '../../formats/records/shape.js';
import type { ReportFacts } from '../../formats/report/banners.js';
import type { Form, Page } from '../../formats/report/page.js';
import type { PageRange, RenderSettings, ReportSettings, Sequence } from '../../formats/report/report.schema.js';
import { addNotes } from '../../formats/tally-notes.js';
import type { SiteTables } from '../../formats/text/site-tables.js';

export type { ReportFacts };

/** One report in a file: an input without header records, or an entry's payload. */
export interface ReportSource {
  input: {
    path: string;
    /** Names the report in messages. */
    label: string;
    shape: Shape;
    /** The records that came before it in the user's file, so that messages count as the user does. */
    recordsBefore?: number;
  };
  settings: ReportSettings;
  pluginFolder?: string;
  tables?: SiteTables;
  signal?: AbortSignal;
}

export interface ReportSurvey {
  /** Given or detected. Keep it with the entry, as `settings.format`. */
  format: string;
  pages: number;
}

export interface RenderOrder {
  output: RenderSettings;
  facts: ReportFacts;
  /** Control sequences and the form overlay, already looked up for this printer. */
  sequences?: Sequence[];
  range?: PageRange;
  /** Resumes here, after a new set-up. See `SheetPlan`. */
  fromSheet?: number;
  /** One masked page, without banners or copies. */
  test?: boolean;
}

export interface RenderJob extends ReportSource, RenderOrder {
  /** From `surveyReport`. Absent: counted, which takes a pass of its own. */
  pages?: number;
}

/** One `start`, a `sheet` for each sheet with its form feed, and one `end`. `bytes` may be empty. */
export type Piece =
  /** `closing` is what to send instead of the rest if the job is cancelled. */
  | { kind: 'start'; bytes: Buffer; sheets: number; closing: Buffer }
  /** `page` is the report's; a banner has 0. */
  | { kind: 'sheet'; bytes: Buffer; sheet: number; page: number }
  /** `notes` say what was left out. */
  | { kind: 'end'; bytes: Buffer; substituted: number; notes: string[] };

export function countChanges(tally: Tally, { substituted, notes }: Extract<Piece, { kind: 'end' }>): void {
  tally.substituted += substituted;
  addNotes(tally, notes);
}

export interface Preview {
  form: Form;
  pages: Page[];
}
