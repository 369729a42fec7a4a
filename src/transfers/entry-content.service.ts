import { Injectable } from '@nestjs/common';
import { Conversion } from '../entries/conversion.service.js';
import type { Entry } from '../entries/entry.entity.js';
import { PayloadStore } from '../entries/payload-store.service.js';
import { ReportContent } from '../entries/reports/report-content.service.js';
import { reportOutput } from '../entries/reports/report-output.js';
import { outputFor } from '../entries/terminal-conversion.js';
import { renderOutput } from '../formats/records/output.js';
import type { OutputOptions, OutputSource } from '../formats/records/shape.js';
import type { Slice } from '../queue/delivery-slices.js';
import { Content } from './content.js';
import type { Run } from './run.js';

/** Makes the content of a remote file, as the run's terminal wants it. */
@Injectable()
export class EntryContent {
  constructor(
    private readonly payloads: PayloadStore,
    private readonly conversion: Conversion,
    private readonly reports: ReportContent,
  ) {}

  ofData(run: Run, slices: Slice[], params = run.params): Content {
    const sources = slices.map(({ entry, skip, take }) => ({ ...this.payloads.sourceOf(entry), skip, take }));
    const identity = slices.map(({ entry, skip, take }) => [entry.sha256, skip, take]);
    return this.ofSources(run, sources, outputFor(run.terminal.definition, params), identity);
  }

  async ofReports(run: Run, entries: Entry[]): Promise<Content> {
    const output = reportOutput(outputFor(run.terminal.definition, run.params), run.params, run.terminal.id);
    const { signature, render } = await this.reports.fileOf(entries, output, run.params.writeMode);
    return new Content(run, signature, (tally) => render(tally, run.signal));
  }

  ofSources(run: Run, sources: OutputSource[], options: OutputOptions, identity: unknown): Content {
    const { tables } = this.conversion;
    return new Content(run, JSON.stringify([identity, options, tables]), (tally) =>
      renderOutput(sources, { ...options, tables }, tally),
    );
  }
}
