import { Injectable } from '@nestjs/common';
import { ControlSequences } from '../../directory/control-sequences.service.js';
import { controlledPrinters, getTerminal } from '../../directory/lookup.js';
import type { ReportAttributes } from '../../directory/printing.schema.js';
import { typeOf } from '../../directory/terminal.schema.js';
import { renderOutput } from '../../formats/records/output.js';
import type { OutputSource, Tally } from '../../formats/records/shape.js';
import type { PageRange, RenderSettings } from '../../formats/report/report.schema.js';
import { wallTime } from '../../platform/clock.js';
import { Database, type Tx } from '../../platform/database/database.js';
import { DataError } from '../../platform/errors.js';
import { Settings } from '../../platform/settings.js';
import type { Piece, Preview, RenderOrder, ReportSource, ReportSurvey } from '../../plugins/report/job.js';
import { Conversion } from '../conversion.service.js';
import type { Entry } from '../entry.entity.js';
import type { Part } from '../intake.service.js';
import { PayloadStore } from '../payload-store.service.js';
import type { FileOutput } from './report-output.js';

const DEFAULT_LANGUAGE = 'escp';
const FORM_FEED = Buffer.from('\f');

const reports = (): Promise<typeof import('../../plugins/report/reports.js')> =>
  import('../../plugins/report/reports.js');

/** What to render of an entry. */
export interface Order extends Omit<RenderOrder, 'facts'> {
  /** In place of the entry's own. */
  settings?: ReportAttributes;
  printedAt?: number;
}

/** Some reports as one file. The same `signature` means the same bytes. */
export interface ReportFile {
  signature: string;
  render: (tally: Tally, signal?: AbortSignal) => AsyncIterable<Buffer>;
}

/** The pages of stored reports, for printers, files and previews. */
@Injectable()
export class ReportContent {
  constructor(
    private readonly database: Database,
    private readonly payloads: PayloadStore,
    private readonly sequences: ControlSequences,
    private readonly conversion: Conversion,
    private readonly settings: Settings,
  ) {}

  async check(report: ReportAttributes, output?: RenderSettings): Promise<void> {
    return (await reports()).checkReport(report, output, this.settings.home.path('plugins'));
  }

  async survey(part: Part, report: ReportAttributes, label: string, signal: AbortSignal): Promise<ReportSurvey> {
    await this.check(report);
    const input = {
      path: this.payloads.pathOf(part.payload.name),
      label,
      shape: part.shape,
      recordsBefore: part.header?.record,
    };
    return (await reports()).surveyReport(this.sourceOf(input, report, signal));
  }

  /** At most 50 pages of the page model. */
  async preview(entry: Entry, range: Required<PageRange>): Promise<Preview> {
    return (await reports()).previewReport(await this.open(entry), range);
  }

  async *pieces(entry: Entry, { settings, printedAt, ...order }: Order, signal?: AbortSignal): AsyncIterable<Piece> {
    const { timeZone } = this.settings;
    const facts = {
      ...{
        title: entry.report!.name ?? entry.fileId,
        id: entry.fileId,
        origin: entry.origin,
        destination: entry.destination,
      },
      createdAt: wallTime(entry.inputAt, timeZone),
      printedAt: printedAt === undefined ? undefined : wallTime(printedAt, timeZone),
    };
    const source = await this.open(entry, settings, signal);
    yield* (await reports()).renderReport({ ...source, ...order, facts, pages: entry.pages! });
  }

  async *asFile(entries: Entry[], output: FileOutput, tally: Tally, signal?: AbortSignal): AsyncIterable<Buffer> {
    yield* (await this.fileOf(entries, output)).render(tally, signal);
  }

  async fileOf(entries: Entry[], output: FileOutput): Promise<ReportFile> {
    const form = output.reportForm!;
    if (entries.length > 1 && (form === 'html' || form === 'pdf')) {
      throw new DataError(
        `${entries.length} reports cannot be joined as ${form.toUpperCase()}. Output each by itself, with outreq or FMCD.`,
      );
    }
    const orders = await this.database.transaction((tx) => this.ordersFor(tx, entries, output));
    const { tables } = this.conversion;
    const bytesOf = this.bytesOf.bind(this);
    return {
      signature: JSON.stringify([entries.map(({ id, sha256 }) => [id, sha256]), orders, output, tables]),
      render: async function* (tally, signal) {
        const sources = entries.map((entry, at): OutputSource => {
          const follows = form === 'text' && entries.slice(0, at).some(({ pages }) => pages! > 0);
          return {
            open: () => bytesOf(entry, orders[at]!, tally, follows, signal),
            shape: { code: 'utf-8', framing: { kind: 'lines' } },
            label: `the text of entry ${entry.id}`,
          };
        });
        if (form === 'text') yield* renderOutput(sources, { ...output, tables }, tally);
        else {
          for (const source of sources) yield* source.open();
          for (const { records } of entries) tally.records += records;
        }
      },
    };
  }

  /** Copies and banners are for paper. A document still says that its report is empty, since it cannot be so itself. */
  private async ordersFor(tx: Tx, entries: Entry[], output: FileOutput): Promise<Order[]> {
    const { reportForm: form, printerLanguage, terminal, substitute } = output;
    if (form !== 'printer') {
      const banners = { startMessage: 'N', endMessage: form === 'text' ? 'N' : 'E' } as const;
      return entries.map(() => ({
        output: { language: form!, substitute, ...banners },
        settings: { copies: 1, pageCopies: 1 },
      }));
    }
    const printers = terminal === undefined ? [] : await controlledPrinters(tx, await getTerminal(tx, terminal));
    const model = printers.find(
      ({ definition }) => (printerLanguage ?? definition.printer!.language) === definition.printer!.language,
    )?.definition;
    const settings = model?.printer ?? { language: printerLanguage ?? DEFAULT_LANGUAGE };
    const orders: Order[] = [];
    for (const { report } of entries) {
      const printer = { type: model && typeOf(model), language: settings.language };
      const { sequences } = await this.sequences.forPrinter(tx, report!, printer);
      orders.push({ output: { ...settings, substitute: substitute ?? settings.substitute }, sequences });
    }
    return orders;
  }

  private async *bytesOf(
    entry: Entry,
    order: Order,
    tally: Tally,
    follows: boolean,
    signal?: AbortSignal,
  ): AsyncIterable<Buffer> {
    if (follows && entry.pages! > 0) yield FORM_FEED;
    for await (const piece of this.pieces(entry, order, signal)) {
      if (piece.kind === 'end') tally.substituted += piece.substituted;
      if (piece.bytes.length > 0) yield piece.bytes;
    }
  }

  private async open(entry: Entry, changes?: ReportAttributes, signal?: AbortSignal): Promise<ReportSource> {
    const { open, label, shape } = this.payloads.sourceOf(entry);
    // The reader takes the payload's file itself, so its hash is checked first.
    for await (const chunk of open()) void chunk;
    const path = this.payloads.pathOf(entry.payload!);
    return this.sourceOf({ path, label, shape }, { ...entry.report!, ...changes }, signal);
  }

  private sourceOf(input: ReportSource['input'], settings: ReportAttributes, signal?: AbortSignal): ReportSource {
    return {
      input,
      settings,
      signal,
      pluginFolder: this.settings.home.path('plugins'),
      tables: this.conversion.tables,
    };
  }
}
