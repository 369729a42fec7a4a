import { Injectable } from '@nestjs/common';
import { ControlSequences, unsentNote } from '../../directory/control-sequences.service.js';
import { controlledPrinters, getTerminal } from '../../directory/lookup.js';
import type { ReportAttributes } from '../../directory/printing.schema.js';
import { typeOf } from '../../directory/terminal.schema.js';
import type { TransferParams } from '../../directory/transfer-params.schema.js';
import { renderOutput } from '../../formats/records/output.js';
import type { OutputSource, Tally } from '../../formats/records/shape.js';
import type { PageRange, RenderSettings } from '../../formats/report/report.schema.js';
import { addNotes } from '../../formats/tally-notes.js';
import { wallTime } from '../../platform/clock.js';
import { Database, type Tx } from '../../platform/database/database.js';
import { Settings } from '../../platform/settings.js';
import {
  countChanges,
  type Piece,
  type Preview,
  type RenderJob,
  type RenderOrder,
  type ReportSource,
  type ReportSurvey,
} from '../../plugins/report/job.js';
import { Conversion } from '../conversion.service.js';
import type { Entry } from '../entry.entity.js';
import type { Part } from '../intake.service.js';
import { PayloadStore } from '../payload-store.service.js';
import { checkAppending, type FileOutput, isDocument, onPaper } from './report-output.js';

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

async function* bytesOf(pieces: AsyncIterable<Piece>, tally: Tally, newPage = false): AsyncIterable<Buffer> {
  if (newPage) yield FORM_FEED;
  for await (const piece of pieces) {
    if (piece.kind === 'end') countChanges(tally, piece);
    if (piece.bytes.length > 0) yield piece.bytes;
  }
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

  async *pieces(entry: Entry, order: Order, signal?: AbortSignal): AsyncIterable<Piece> {
    yield* (await reports()).renderReport(await this.jobOf(entry, order, signal));
  }

  async *asFile(entries: Entry[], output: FileOutput, tally: Tally, signal?: AbortSignal): AsyncIterable<Buffer> {
    yield* (await this.fileOf(entries, output)).render(tally, signal);
  }

  async fileOf(entries: Entry[], output: FileOutput, writeMode?: TransferParams['writeMode']): Promise<ReportFile> {
    const { orders, notes } = await this.database.transaction((tx) => this.ordersFor(tx, entries, output));
    // Under BIN it is the terminal's printer that decides.
    const language = orders[0]?.output.language;
    checkAppending(language, writeMode);
    const { tables } = this.conversion;
    return {
      signature: JSON.stringify([entries.map(({ id, sha256 }) => [id, sha256]), orders, output, tables]),
      render: (tally, signal) => {
        addNotes(tally, notes);
        tally.isDocument = isDocument(language);
        if (output.reportForm !== 'text') return this.binary(entries, orders, tally.isDocument, tally, signal);
        const first = entries.findIndex(({ pages }) => pages! > 0);
        const sources = entries.map((entry, at): OutputSource => ({
          open: () => bytesOf(this.pieces(entry, orders[at]!, signal), tally, at > first && entry.pages! > 0),
          shape: { code: 'utf-8', framing: { kind: 'lines' } },
          label: `the text of entry ${entry.id}`,
        }));
        return renderOutput(sources, { ...output, tables }, tally);
      },
    };
  }

  /** One document, or one printer job after another. */
  private async *binary(
    entries: Entry[],
    orders: Order[],
    joined: boolean,
    tally: Tally,
    signal?: AbortSignal,
  ): AsyncIterable<Buffer> {
    const { renderJoined, renderReport } = await reports();
    const jobs: RenderJob[] = [];
    for (const [at, entry] of entries.entries()) jobs.push(await this.jobOf(entry, orders[at]!, signal));
    if (joined) yield* bytesOf(renderJoined(jobs), tally);
    else for (const job of jobs) yield* bytesOf(renderReport(job), tally);
    for (const { records } of entries) tally.records += records;
  }

  /** Copies and banners are for paper. A document still says that its report is empty, since it cannot be so itself. */
  private async ordersFor(tx: Tx, entries: Entry[], output: FileOutput): Promise<{ orders: Order[]; notes: string[] }> {
    const { reportForm: form, printerLanguage, terminal, substitute } = output;
    if (form !== 'printer') {
      const banners = { startMessage: 'N', endMessage: form === 'text' ? 'N' : 'E' } as const;
      const order = { output: { language: form!, substitute, ...banners }, settings: { copies: 1, pageCopies: 1 } };
      return { orders: entries.map(() => order), notes: [] };
    }
    const printers = terminal === undefined ? [] : await controlledPrinters(tx, await getTerminal(tx, terminal));
    const model = printers.find(
      ({ definition }) => (printerLanguage ?? definition.printer!.language) === definition.printer!.language,
    )?.definition;
    const settings = onPaper(model?.printer ?? { language: printerLanguage ?? DEFAULT_LANGUAGE });
    const orders: Order[] = [];
    const notes: string[] = [];
    for (const { report } of entries) {
      const printer = { type: model && typeOf(model), language: settings.language };
      const { sequences, missing } = await this.sequences.forPrinter(tx, report!, printer);
      notes.push(...missing.map((id) => unsentNote(id, model?.id ?? settings.language)));
      orders.push({ output: { ...settings, substitute: substitute ?? settings.substitute }, sequences });
    }
    return { orders, notes };
  }

  private async jobOf(
    entry: Entry,
    { settings, printedAt, ...order }: Order,
    signal?: AbortSignal,
  ): Promise<RenderJob> {
    const { timeZone } = this.settings;
    const { report, fileId: id, origin, destination, inputAt } = entry;
    const facts = {
      ...{ title: report!.name ?? id, id, origin, destination, storedAt: inputAt },
      createdAt: wallTime(inputAt, timeZone),
      printedAt: printedAt === undefined ? undefined : wallTime(printedAt, timeZone),
    };
    return { ...(await this.open(entry, settings, signal)), ...order, facts, pages: entry.pages! };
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
