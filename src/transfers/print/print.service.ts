import { Readable } from 'node:stream';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { ControlSequences, unsentNote } from '../../directory/control-sequences.service.js';
import { Terminal } from '../../directory/directory.entity.js';
import { isPrintProtocol, typeOf } from '../../directory/terminal.schema.js';
import { TerminalsService } from '../../directory/terminals.service.js';
import { Entry } from '../../entries/entry.entity.js';
import { OutputsService } from '../../entries/outputs.service.js';
import { type Order, ReportContent } from '../../entries/reports/report-content.service.js';
import { newTally } from '../../formats/records/shape.js';
import { tallyNotes } from '../../formats/tally-notes.js';
import { Clock } from '../../platform/clock.js';
import { Cluster } from '../../platform/cluster.js';
import { nextCount } from '../../platform/database/counters.js';
import { Database, type Tx } from '../../platform/database/database.js';
import { ZashikiError } from '../../platform/errors.js';
import { countChanges } from '../../plugins/report/job.js';
import { type PrintJob, printedPagesOf } from '../../queue/printing/print-job.js';
import { awaitingPrinter, notePaper } from '../../queue/printing/print-waits.js';
import { holderOf, type TransferRequest } from '../../queue/request.entity.js';
import { RequestsService } from '../../queue/requests.service.js';
import { SettleService } from '../../queue/settle.service.js';
import { printLpr } from '../../transports/lpr/print-lpr.js';
import type { PrintStream } from '../../transports/print-stream.js';
import { printRaw } from '../../transports/raw/print-raw.js';
import { type Transport, TransportError } from '../../transports/transport.js';
import { Connections } from '../connections.service.js';
import type { Run } from '../run.js';
import { printAsFile, writesDirectly } from './print-file.js';
import { Printout } from './printout.js';

const CHECKPOINT_MS = 1000;
/** An operator is waiting for the answer to a cancel. */
const CLOSING_MS = 5000;

export type Work = (transport: Transport) => Promise<void>;
/** Runs `work` on a connection to the terminal's server or agent. */
type Connected = (work: Work) => Promise<void>;

/** Runs a print request: a dry run, the record that paper may move, the job, and the record of its end. */
@Injectable()
export class PrintService implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly terminals: TerminalsService,
    private readonly connections: Connections,
    private readonly sequences: ControlSequences,
    private readonly outputs: OutputsService,
    private readonly content: ReportContent,
    private readonly requests: RequestsService,
    private readonly settle: SettleService,
    private readonly cluster: Cluster,
    private readonly clock: Clock,
  ) {}

  /** Anyone may have changed the paper while no node was running. */
  async onModuleInit(): Promise<void> {
    await this.database.transaction(async (tx) => {
      if ((await this.cluster.living(tx)).length === 1)
        await tx.update(Terminal, { paperSeen: true }, { paperSeen: false });
    });
  }

  async print(run: Run, connected: Connected): Promise<void> {
    const { definition } = run.terminal;
    const printer = { ...definition.printer!, substitute: run.params.substitute ?? definition.printer!.substitute };
    const { entry, sequences, missing, number } = await run.commit(async (tx, request) => {
      const [entry] = (await this.outputs.heldBy(tx, holderOf(request))) as [Entry];
      const found = await this.sequences.forPrinter(tx, entry.report!, { ...printer, type: typeOf(definition) });
      return { entry, ...found, number: await nextCount(tx, 'print job') };
    });
    const { test } = run.request.print!;
    const printout = new Printout(entry, run.request.print!, printer);
    const order = { ...printout.order, sequences, printedAt: this.clock.now() };
    const { size, sheets, closing, notes } = await this.measure(run, entry, order);
    if (sheets > 0) await this.send(run, connected, entry, printout, { order, size, number, closing });
    for (const id of missing) notes.push(unsentNote(id, run.terminal.id));

    await run.commit(async (tx, request) => {
      if (test)
        return this.settle.pause(
          tx,
          request,
          awaitingPrinter(request, run.terminal.id, test, 'The test page was sent.'),
        );
      await this.settle.markPrinted(tx, request);
      await this.requests.update(tx, request, { bytes: sheets > 0 ? size : 0, notes: [...request.notes, ...notes] });
      await this.settle.succeed(tx, request);
    });
  }

  /** A character that the printer lacks is found before the first page is on paper. */
  private async measure(
    run: Run,
    entry: Entry,
    order: Order,
  ): Promise<{ size: number; sheets: number; closing: Buffer; notes: string[] }> {
    const tally = newTally();
    let [size, sheets] = [0, 0];
    let closing: Buffer = Buffer.alloc(0);
    for await (const piece of this.content.pieces(entry, order, run.signal)) {
      run.signal.throwIfAborted();
      run.activity.moved();
      size += piece.bytes.length;
      if (piece.kind === 'start') closing = piece.closing;
      if (piece.kind === 'sheet') sheets++;
      if (piece.kind === 'end') countChanges(tally, piece);
    }
    return { size, sheets, closing, notes: tallyNotes(tally) };
  }

  private async send(
    run: Run,
    connected: Connected,
    entry: Entry,
    printout: Printout,
    { order, size, number, closing }: { order: Order; size: number; number: number; closing: Buffer },
  ): Promise<void> {
    const record = (tx: Tx, request: TransferRequest): Promise<void> =>
      this.record(tx, request, entry, { sending: true, ...(!order.test && printout.progress) });
    let recordedAt = performance.now();
    const job: PrintStream = {
      ...{ name: `${entry.fileId}-${entry.id}`, number, size },
      chunks: { [Symbol.asyncIterator]: () => this.chunks(run, entry, order, printout) },
      begin: () =>
        run.commit(async (tx, request) => {
          if (request.cancelling) throw new ZashikiError('conflict', 'Cancelled.');
          await notePaper(tx, request);
          await record(tx, request);
        }),
      taken: async (bytes) => {
        printout.ledger.taken(bytes);
        if (performance.now() - recordedAt < CHECKPOINT_MS) return;
        recordedAt = performance.now();
        await run.commit(record);
      },
    };
    run.activity.enter('delivering');
    try {
      await this.transmit(run, connected, job, run.signal);
    } catch (error) {
      const cancelled = run.activity.phase === 'cancelling';
      if (cancelled && run.request.print!.sending) await this.closeCancelled(run, closing);
      throw error;
    } finally {
      if (run.request.print!.sending) await run.commit(record);
    }
  }

  private transmit(run: Run, connected: Connected, job: PrintStream, signal: AbortSignal): Promise<void> {
    const { protocol } = run.connection;
    if (!isPrintProtocol(protocol)) return connected((transport) => printAsFile(run, transport, job, this.clock.now()));
    return (protocol === 'raw' ? printRaw : printLpr)(this.terminals.endpointOf(run.terminal), job, signal);
  }

  /** Half a job leaves a printer in the middle of a page, and perhaps of a kanji. */
  private async closeCancelled(run: Run, closing: Buffer): Promise<void> {
    const { id } = run.terminal;
    const { protocol } = run.connection;
    const notes = protocol === 'raw' ? [] : [`${id} may already have the whole job. If so, it must be removed there.`];
    const closes = closing.length > 0 && (isPrintProtocol(protocol) || writesDirectly(run));
    if (closes && !(await this.sendClosing(run, closing)))
      notes.push(
        `${id} did not get the sequences that end a job. If it has begun to print, reset it and align its paper.`,
      );
    if (notes.length > 0)
      await run.commit((tx, request) => this.requests.update(tx, request, { notes: [...request.notes, ...notes] }));
  }

  /**
   * Tells whether the printer took it. It is a job of its own, since only dropping the cancelled job's connection
   * throws away the pages that are still on their way.
   */
  private async sendClosing(run: Run, closing: Buffer): Promise<boolean> {
    run.activity.checkLease();
    const number = await run.commit((tx) => nextCount(tx, 'print job'));
    const signal = AbortSignal.timeout(CLOSING_MS);
    let taken = 0;
    const job: PrintStream = {
      ...{ name: 'cancel', number, size: closing.length, chunks: Readable.from([closing]) },
      begin: () => Promise.resolve(),
      taken: (bytes) => Promise.resolve(void (taken = bytes)),
    };
    const connected: Connected = async (work) => {
      const transport = await this.connections.open(run.terminal, signal);
      signal.addEventListener('abort', () => transport.destroy());
      await work(transport).finally(() => transport.close());
    };
    try {
      await this.transmit(run, connected, job, signal);
      return true;
    } catch (error) {
      if (error instanceof TransportError || signal.aborted) return taken === closing.length;
      throw error;
    }
  }

  private async *chunks(run: Run, entry: Entry, order: Order, printout: Printout): AsyncGenerator<Buffer> {
    let bytes = 0;
    for await (const piece of this.content.pieces(entry, order, run.signal)) {
      run.activity.moved((bytes += piece.bytes.length));
      if (piece.kind === 'sheet' && run.connection.protocol === 'raw') printout.addSheet(bytes);
      if (piece.bytes.length > 0) yield piece.bytes;
    }
  }

  private async record(tx: Tx, request: TransferRequest, entry: Entry, progress: Partial<PrintJob>): Promise<void> {
    const print = { ...request.print!, ...progress };
    await this.requests.update(tx, request, { print });
    if (entry.previousState === 'pending' && request.resolved!.afterwards !== 'unchanged')
      await tx.update(Entry, { seq: entry.seq }, { printedPages: printedPagesOf(entry, print) });
  }
}
