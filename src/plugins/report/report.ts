import { setImmediate } from 'node:timers/promises';
import { bannerPage } from '../../formats/report/banners.js';
import { formOf } from '../../formats/report/form.js';
import { Omissions } from '../../formats/report/omissions.js';
import type { Form, Page } from '../../formats/report/page.js';
import { readPages } from '../../formats/report/read-pages.js';
import { detectFormat } from '../../formats/report/readers/detect.js';
import type { ReportInput } from '../../formats/report/records.js';
import { sequenceBytes } from '../../formats/report/renderers/commands.js';
import { Repertoire } from '../../formats/report/repertoire.js';
import type { PageRange, RenderSettings, ReportSettings } from '../../formats/report/report.schema.js';
import { plainRuns } from '../../formats/report/runs.js';
import { SheetPlan } from '../../formats/report/sheets.js';
import { testPage } from '../../formats/report/test-page.js';
import { TextCodes } from '../../formats/report/text-codes.js';
import { DataError, UsageError } from '../../platform/errors.js';
import type { PageContext } from './api.js';
import type { Piece, Preview, RenderOrder, ReportSurvey } from './job.js';
import { Parts } from './parts.js';

const MAX_PREVIEW_PAGES = 50;

/** Tries the settings without any data. */
export async function checkSettings(settings: ReportSettings, output?: RenderSettings, folder?: string): Promise<void> {
  const form = formOf(settings);
  const parts = new Parts(settings, folder);
  new TextCodes(settings, form);
  await parts.checkOptions(output);
  await parts.reader(settings.format ?? 'ssf');
  await parts.editors();
  if (!output) return;
  const open = await parts.renderer(output);
  const renderer = open({ form, output, facts: { title: '' }, sheets: 0, sequences: sequenceBytes() });
  new Repertoire((character) => renderer.has?.(character) ?? true, output, '');
}

/** The report pipeline in this thread: reader, normalisation, page plugins, renderer. Each pass reads the input anew. */
export class Report {
  private readonly form: Form;
  private readonly parts: Parts;
  private format?: string;

  /** `progress` is called for each page, and may throw to stop the work. */
  constructor(
    private readonly input: ReportInput,
    private readonly settings: ReportSettings,
    pluginFolder?: string,
    private readonly progress: () => void = () => undefined,
  ) {
    this.form = formOf(settings);
    this.parts = new Parts(settings, pluginFolder);
    this.format = settings.format;
  }

  async survey(): Promise<ReportSurvey> {
    let pages = 0;
    for await (const { number } of this.pages()) pages = number;
    return { format: this.format!, pages };
  }

  async preview({ from, to }: Required<PageRange>): Promise<Preview> {
    const pages: Page[] = [];
    for await (const page of this.pages()) {
      if (page.number >= from) pages.push(page);
      if (page.number >= to || pages.length === MAX_PREVIEW_PAGES) break;
    }
    return { form: this.form, pages };
  }

  async *render(order: RenderOrder, knownPages?: number): AsyncGenerator<Piece, void> {
    const { output, facts, test } = order;
    const { form, input } = this;
    const plan = this.planOf(order, knownPages ?? (await this.survey()).pages);
    const open = await this.parts.renderer(output);
    const sequences = sequenceBytes(order.sequences);
    const renderer = open({ form, output, facts, sheets: plan.count, sequences, tables: input.tables });
    const repertoire = renderer.has && new Repertoire(renderer.has.bind(renderer), output, input.label);
    const omissions = new Omissions(output.language, input.label);

    const closing = Buffer.from(renderer.closing ?? '');
    yield { kind: 'start', bytes: Buffer.from(renderer.start()), sheets: plan.count, closing };
    for await (const [sheet, original] of this.sheets(plan, order)) {
      const page = test && original.number > 0 ? testPage(original) : original;
      omissions.add(page);
      const bytes = Buffer.from(renderer.sheet(repertoire?.fit(page) ?? page, sheet));
      yield { kind: 'sheet', bytes, sheet, page: page.number };
      this.progress();
      // Copies need no reading, so nothing else would let the host go on with its other work.
      await setImmediate();
    }
    const substituted = repertoire?.substituted ?? 0;
    yield { kind: 'end', bytes: Buffer.from(await renderer.end()), substituted, notes: omissions.notes };
  }

  /** The sheets of a job, not yet rendered. */
  async *layOut(order: RenderOrder, pages: number): AsyncGenerator<Page, void> {
    for await (const [, page] of this.sheets(this.planOf(order, pages), order)) yield page;
  }

  private planOf({ output, range, test }: RenderOrder, pages: number): SheetPlan {
    const from = range?.from ?? 1;
    if (from > Math.max(pages, 1))
      throw new UsageError(`${this.input.label} has ${pages} page(s), so none is page ${from}. Ask for earlier pages.`);
    if (test) return new SheetPlan(pages, { settings: {}, output: {}, range: { from, to: from } });
    return new SheetPlan(pages, { settings: this.settings, output, range });
  }

  private async *sheets(plan: SheetPlan, order: RenderOrder): AsyncGenerator<[sheet: number, page: Page]> {
    // PC-PR201 has no sizes between the usual and the double.
    const editMode = order.output.language === 'pr201' && this.settings.editMode === 'A' ? 'F' : undefined;
    let pages: AsyncGenerator<Page> | undefined;
    let page: Page | undefined;
    try {
      for (let number = order.test ? 1 : (order.fromSheet ?? 1); number <= plan.count; number++) {
        const sheet = plan.at(number);
        if (sheet.kind !== 'page') {
          yield [number, bannerPage(sheet.kind, order.facts, plan, this.form)];
          continue;
        }
        if (!pages || page!.number > sheet.page) {
          await pages?.return(undefined);
          [pages, page] = [this.pages(editMode), undefined];
        }
        while (page?.number !== sheet.page) {
          const next = await pages.next();
          if (next.done)
            throw new DataError(
              `${this.input.label} no longer has a page ${sheet.page}. Has a plugin changed? Store it again.`,
            );
          page = next.value;
        }
        yield [number, page];
      }
      if (pages && plan.lastPage === plan.pages && !(await pages.next()).done)
        throw new DataError(
          `${this.input.label} now has more than ${plan.pages} page(s). Has a plugin changed? Store it again.`,
        );
    } finally {
      await pages?.return(undefined);
    }
  }

  private async *pages(editMode = this.settings.editMode): AsyncGenerator<Page> {
    const { form, input, settings } = this;
    const format = (this.format ??= await detectFormat(input, settings.codes));
    const editors = await this.parts.editors();
    const context: PageContext = {
      form,
      runs: (text, column, style) => plainRuns(text, column, { ...style, kanjiWidth: form.kanjiWidth }),
    };
    let number = 0;
    for await (const read of readPages(input, await this.parts.reader(format), { ...settings, format, editMode })) {
      this.progress();
      const edited = editors.reduce((pages, edit) => pages.flatMap((page) => edit(page, context)), [read]);
      for (const { lines } of edited) yield { number: ++number, lines };
    }
  }
}
