import { stat } from 'node:fs/promises';
import { Injectable } from '@nestjs/common';
import type { BankRule } from '../directory/records.schema.js';
import { startsWithHeader } from '../formats/records/headers.js';
import { splitInput, surveyInput } from '../formats/records/input.js';
import {
  countUnconverted,
  type InputOptions,
  newTally,
  type PartHeader,
  type RecordStats,
  type Shape,
  type Tally,
} from '../formats/records/shape.js';
import { escapesConversion } from '../formats/records/store-plan.js';
import { addTally } from '../formats/tally-notes.js';
import { DataError } from '../platform/errors.js';
import { readChunks } from '../platform/files.js';
import type { PipelineJob, PluginChain } from '../plugins/run-pipeline.js';
import { BankIntake } from './bank/bank-intake.service.js';
import type { Checked } from './bank/checked.js';
import { Conversion } from './conversion.service.js';
import { type Digest, type Payload, PayloadStore } from './payload-store.service.js';
import { Spool, type SpoolWriter } from './spool.service.js';

export const MAX_PARTS = 10_000;

/** The data of one entry to be. */
export interface Part {
  header?: PartHeader;
  shape: Shape;
  stats: RecordStats;
  payload: Payload;
  /** Of a bank file that has just been checked. */
  bank?: Checked;
}

/** What is done to the records of an entry before they are stored. */
export type Editing = Pick<InputOptions, 'keepLength' | 'cutSpaces' | 'storeAs' | 'storeSystem' | 'substitute'>;

export interface Input {
  /** A spool file. It may be moved away. */
  path: string;
  /** Of that file, where its writer knows it. */
  digest?: Digest;
  label: string;
  options: Pick<InputOptions, 'code' | 'framing' | 'shifts' | 'headers'> & {
    /** The file definition's. The input must then be a bank file, whose code and records are found from itself. */
    zengin?: BankRule;
  };
  /** A header record can edit its own entry differently. */
  editing: (header?: PartHeader) => Editing;
  plugins?: PluginChain;
  /** What the plugins should write, where the command says. */
  wanted?: PipelineJob['wanted'];
  signal?: AbortSignal;
}

type SpoolFile = Pick<Input, 'path' | 'digest'>;
type Piece = Omit<Part, 'payload'> & SpoolFile;

export const editsRecords = (editing: Editing): boolean =>
  Boolean(editing.keepLength || editing.cutSpaces || editing.storeAs || editing.storeSystem);

async function hasHeaders({ path, options }: Input): Promise<boolean> {
  for await (const head of readChunks(path)) return startsWithHeader(head, options);
  return false;
}

/** The one way in: decode, plugins, split at headers and edit (or check a bank file), payload store. */
@Injectable()
export class Intake {
  constructor(
    private readonly spool: Spool,
    private readonly payloads: PayloadStore,
    private readonly conversion: Conversion,
    private readonly banks: BankIntake,
  ) {}

  /** Turns an input into payloads and hands them to `commit`. Those that no entry then refers to are removed. */
  async take<T>(input: Input, commit: (parts: Part[], tally: Tally) => Promise<T>): Promise<T> {
    const parts: Part[] = [];
    const tally = newTally();
    const keep = async ({ path, digest, ...part }: Piece): Promise<void> => {
      if (parts.length === MAX_PARTS) {
        throw new DataError(
          `The headers of the input make more than ${MAX_PARTS} entries. Sort it by its headers, or split it.`,
        );
      }
      input.signal?.throwIfAborted();
      parts.push({ ...part, payload: await this.payloads.adopt(path, digest) });
    };
    const edit = (piece: Piece): Promise<void> => {
      const editing = input.editing(piece.header);
      if (!editsRecords(editing)) return keep(piece);
      if (escapesConversion(piece.shape, editing)) countUnconverted(tally);
      return this.split(piece, { ...editing, ...piece.shape, headers: 'keep' }, tally, (edited) =>
        keep({ ...edited, header: piece.header }),
      );
    };
    try {
      const { plugins: chain, wanted, signal, path, label } = input;
      const { zengin: rule, ...options } = input.options;
      const store = (from: SpoolFile, given: InputOptions): Promise<void> =>
        rule
          ? this.banks.take({ path: from.path, label, rule, editing: input.editing() }, keep)
          : this.split(from, given, tally, edit);
      if (!chain) await store(input, options);
      else {
        await this.spool.withFile(async (outputPath) => {
          const { headers, ...shape } = options;
          const { substitute } = input.editing();
          const output = await this.conversion.run({
            chain,
            input: { path, label, ...shape },
            outputPath,
            wanted,
            substitute,
            signal,
          });
          addTally(tally, output.tally);
          await store({ path: outputPath }, { ...output.shape, headers });
          // Otherwise the headers would arrive as data, and their records at the command's own destination.
          if (!parts.some((part) => part.header) && (await hasHeaders(input))) {
            throw new DataError(
              `${label} starts with a header, but none is left after ${chain.names.join(', ')}: plugins run first. Store it with PLUGIN=NONE and convert on fget, or give HDKB=N.`,
            );
          }
        });
      }
      return await commit(parts, tally);
    } finally {
      await this.payloads.settle(parts.map((part) => part.payload.name));
    }
  }

  /** Hands each piece of a file to `next` as a file of its own; a file that needs no change is handed on as it is. */
  private async split(
    { path, digest }: SpoolFile,
    given: InputOptions,
    tally: Tally,
    next: (piece: Piece) => Promise<void>,
  ): Promise<void> {
    const options = { ...given, tables: this.conversion.tables };
    const open = (): AsyncIterable<Buffer> => readChunks(path);
    const { shape, stats, verbatim } = await surveyInput(open, options, async () => (await stat(path)).size);
    if (verbatim) return next({ path, digest, shape, stats });
    await this.spool.withFile(async (piecePath) => {
      let current: { writer: SpoolWriter; header?: PartHeader; shape: Shape } | undefined;
      try {
        for await (const event of splitInput(open, shape, options, tally)) {
          if (event.type === 'start')
            current = { writer: await this.spool.open(piecePath), header: event.header, shape: event.shape };
          else if (event.type === 'data') await current!.writer.write(event.bytes);
          else {
            const { writer, ...piece } = current!;
            await writer.flush();
            await writer.close();
            await next({ ...piece, path: piecePath, digest: writer.digest(), stats: event.stats });
          }
        }
      } finally {
        await current?.writer.close();
      }
    });
  }
}
