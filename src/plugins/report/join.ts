import { setImmediate } from 'node:timers/promises';
import { formOf } from '../../formats/report/form.js';
import { Omissions } from '../../formats/report/omissions.js';
import type { Page } from '../../formats/report/page.js';
import { sequenceBytes } from '../../formats/report/renderers/commands.js';
import type { DocumentRenderer } from '../../formats/report/renderers/renderer.js';
import { Repertoire } from '../../formats/report/repertoire.js';
import { SheetPlan } from '../../formats/report/sheets.js';
import type { Piece, RenderJob } from './job.js';
import { Parts } from './parts.js';

/** One document of several reports. Each keeps its own form, and the sheets are numbered through. */
export async function* joinReports(
  jobs: RenderJob[],
  layOut: (job: RenderJob) => AsyncIterable<Page>,
): AsyncGenerator<Piece, void> {
  const { output, facts, settings } = jobs[0]!;
  const sheets = jobs.reduce((sum, job) => sum + new SheetPlan(job.pages!, job).count, 0);
  const title = jobs.every((job) => job.facts.title === facts.title) ? facts.title : `${facts.title} ほか`;
  const open = await new Parts({}).renderer(output);
  const context = { form: formOf(settings), output, facts: { ...facts, title }, sheets, sequences: sequenceBytes() };
  const renderer: DocumentRenderer = open(context);

  yield { kind: 'start', bytes: Buffer.from(renderer.start()), sheets, closing: Buffer.alloc(0) };
  let [sheet, substituted] = [0, 0];
  const notes: string[] = [];
  for (const job of jobs) {
    const form = formOf(job.settings);
    const repertoire = renderer.has && new Repertoire(renderer.has.bind(renderer), output, job.input.label);
    const omissions = new Omissions(output.language, job.input.label);
    for await (const page of layOut(job)) {
      omissions.add(page);
      const bytes = Buffer.from(renderer.sheet(repertoire?.fit(page) ?? page, ++sheet, form));
      yield { kind: 'sheet', bytes, sheet, page: page.number };
      await setImmediate();
    }
    substituted += repertoire?.substituted ?? 0;
    notes.push(...omissions.notes);
  }
  yield { kind: 'end', bytes: Buffer.from(await renderer.end()), substituted, notes };
}
