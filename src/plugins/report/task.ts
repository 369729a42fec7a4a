import { open } from 'node:fs/promises';
import { deserialize, serialize } from 'node:v8';
import type { PageRange, RenderSettings, ReportSettings } from '../../formats/report/report.schema.js';
import { readChunks, writeAll } from '../../platform/files.js';
import type { Preview, RenderJob, ReportSource, ReportSurvey } from './job.js';
import { checkSettings, Report } from './report.js';

/** Work on a report, as it is sent to the process in which a site's plugins run. */
export type ReportTask =
  | { kind: 'check'; settings: ReportSettings; output?: RenderSettings; pluginFolder?: string }
  | { kind: 'survey'; source: ReportSource }
  | { kind: 'preview'; source: ReportSource; range: Required<PageRange> }
  | { kind: 'render' | 'lay-out'; source: RenderJob; outputPath: string };

const LENGTH_BYTES = 4;

export function reportOf(
  { input, settings, pluginFolder, tables, signal }: ReportSource,
  progress?: () => void,
): Report {
  async function* open(): AsyncGenerator<Buffer> {
    for await (const chunk of readChunks(input.path)) {
      step();
      yield chunk;
    }
  }
  const step = (): void => {
    signal?.throwIfAborted();
    progress?.();
  };
  return new Report({ ...input, tables, open }, settings, pluginFolder, step);
}

export async function runReportTask(task: ReportTask, progress?: () => void): Promise<ReportSurvey | Preview | void> {
  if (task.kind === 'check') return checkSettings(task.settings, task.output, task.pluginFolder);
  const report = reportOf(task.source, progress);
  if (task.kind === 'survey') return report.survey();
  if (task.kind === 'preview') return report.preview(task.range);
  const file = await open(task.outputPath, 'w', 0o600);
  try {
    const { source } = task;
    const items = task.kind === 'render' ? report.render(source, source.pages) : report.layOut(source, source.pages!);
    for await (const item of items) {
      const bytes = serialize(item);
      const length = Buffer.alloc(LENGTH_BYTES);
      length.writeUInt32BE(bytes.length);
      await writeAll(file, Buffer.concat([length, bytes]));
    }
  } finally {
    await file.close();
  }
}

/** Reads back the pieces of a `render` task, or the pages of a `lay-out`. */
export async function* readItems<T>(path: string): AsyncGenerator<T> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of readChunks(path)) {
    rest = Buffer.concat([rest, chunk]);
    while (rest.length >= LENGTH_BYTES && rest.length >= LENGTH_BYTES + rest.readUInt32BE(0)) {
      const end = LENGTH_BYTES + rest.readUInt32BE(0);
      yield deserialize(rest.subarray(LENGTH_BYTES, end)) as T;
      rest = rest.subarray(end);
    }
  }
}
