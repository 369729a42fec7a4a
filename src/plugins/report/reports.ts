import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { PageRange, RenderSettings, ReportSettings } from '../../formats/report/report.schema.js';
import { runApart } from '../run-pipeline.js';
import type { Piece, Preview, RenderJob, ReportSource, ReportSurvey } from './job.js';
import { joinReports } from './join.js';
import { findSitePart, siteParts } from './parts.js';
import { readItems, reportOf, type ReportTask, runReportTask } from './task.js';

// What the host calls. The product's own parts run here; with a site's, the work goes to a process of its own.

export type { Piece, Preview, RenderJob, ReportFacts, ReportSource, ReportSurvey } from './job.js';

type Place = Pick<ReportSource, 'settings' | 'pluginFolder' | 'signal'> & { output?: RenderSettings };

async function run(task: ReportTask, { settings, output, pluginFolder, signal }: Place): Promise<unknown> {
  const parts = siteParts(settings, output);
  if (parts.length === 0) return runReportTask(task);
  for (const part of parts) await findSitePart(part, pluginFolder);
  const sent = 'source' in task ? { ...task, source: { ...task.source, signal: undefined } } : task;
  const names = parts.map(({ name }) => name.toUpperCase());
  return runApart(names, sent as ReportTask, signal);
}

/** Throws a `UsageError` for settings that contradict each other, or name an unknown plugin or command. */
export async function checkReport(
  settings: ReportSettings,
  output?: RenderSettings,
  pluginFolder?: string,
): Promise<void> {
  await run({ kind: 'check', settings, output, pluginFolder }, { settings, output, pluginFolder });
}

/** Reads the whole report. Throws a `DataError` that names the record of any fault. */
export async function surveyReport(source: ReportSource): Promise<ReportSurvey> {
  return (await run({ kind: 'survey', source }, source)) as ReportSurvey;
}

/** At most 50 pages, as plain JSON. */
export async function previewReport(source: ReportSource, range: Required<PageRange>): Promise<Preview> {
  return (await run({ kind: 'preview', source, range }, source)) as Preview;
}

export function renderReport(job: RenderJob): AsyncGenerator<Piece, void> {
  return siteParts(job.settings, job.output).length === 0 ? reportOf(job).render(job, job.pages) : apart('render', job);
}

/** Several reports as one HTML or PDF file. They have the same `output`, and their `pages` are known. */
export function renderJoined(jobs: RenderJob[]): AsyncGenerator<Piece, void> {
  return joinReports(jobs, (job) =>
    siteParts(job.settings).length === 0 ? reportOf(job).layOut(job, job.pages!) : apart('lay-out', job),
  );
}

/** Through a file, so that a slow printer does not look like a stuck plugin. */
async function* apart<T>(kind: 'render' | 'lay-out', job: RenderJob): AsyncGenerator<T, void> {
  const folder = await mkdtemp(join(tmpdir(), 'zashiki-report-'));
  try {
    const outputPath = join(folder, 'pieces');
    await run({ kind, source: job, outputPath }, job);
    yield* readItems<T>(outputPath);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
