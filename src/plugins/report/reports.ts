import type { PageRange, RenderSettings, ReportSettings } from '../../formats/report/report.schema.js';
import { ZashikiError } from '../../platform/errors.js';
import type { Piece, Preview, RenderJob, ReportSource, ReportSurvey } from './job.js';

export type { Piece, Preview, RenderJob, ReportFacts, ReportSource, ReportSurvey } from './job.js';

const missing = (what: unknown): Error => new ZashikiError('failed', `Reports cannot be read yet (${typeof what}).`);

/** Throws a `UsageError` for settings that contradict each other, or name an unknown plugin or command. */
export function checkReport(settings: ReportSettings, output?: RenderSettings, pluginFolder?: string): Promise<void> {
  return Promise.reject(missing([settings, output, pluginFolder]));
}

/** Reads the whole report. Throws a `DataError` that names the record of any fault. */
export function surveyReport(source: ReportSource): Promise<ReportSurvey> {
  return Promise.reject(missing(source));
}

/** At most 50 pages, as plain JSON. */
export function previewReport(source: ReportSource, range: Required<PageRange>): Promise<Preview> {
  return Promise.reject(missing([source, range]));
}

export function renderReport(job: RenderJob): AsyncIterable<Piece> {
  throw missing(job);
}
