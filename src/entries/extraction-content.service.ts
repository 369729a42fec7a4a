import { rm } from 'node:fs/promises';
import { Injectable } from '@nestjs/common';
import { chainOf, type FileDefinition } from '../directory/records.schema.js';
import { afterPlugins, outputOptions } from '../formats/output-options.js';
import { roomAfterHeaders } from '../formats/records/headers.js';
import { renderOutput } from '../formats/records/output.js';
import { type OutputOptions, type OutputSource, type Tally } from '../formats/records/shape.js';
import { addTally } from '../formats/tally-notes.js';
import { wallTime } from '../platform/clock.js';
import { DataError } from '../platform/errors.js';
import { readChunks } from '../platform/files.js';
import { Settings } from '../platform/settings.js';
import type { PluginChain } from '../plugins/run-pipeline.js';
import { Conversion } from './conversion.service.js';
import type { Entry } from './entry.entity.js';
import type { ExtractCommand } from './extraction.schema.js';
import { PayloadStore } from './payload-store.service.js';
import { ReportContent } from './reports/report-content.service.js';
import { type FileOutput, reportOutput } from './reports/report-output.js';
import { Spool } from './spool.service.js';

/** The command's plugins, else the file definition's. `PLUGIN=NONE` arrives as an empty chain. */
export function chooseChain(
  given: PluginChain | undefined,
  fallback: FileDefinition['onStore'],
): PluginChain | undefined {
  const chain = given ?? (fallback && chainOf(fallback));
  return chain?.names.length ? chain : undefined;
}

function optionsOf(command: ExtractCommand, file: FileDefinition): OutputOptions {
  // A bank file keeps its own code and line ends, unless the command or its definition names others.
  if (file.zengin)
    command = { ...command, outputCode: command.outputCode ?? file.code, newline: command.newline ?? file.newline };
  const { kanji, mapBytes } = command;
  const newline = file.newline ?? 'lf';
  const asText = (command.mode ?? 'text') === 'text';
  // Where kanji are left alone, CCNV=A is a map of bytes.
  if (mapBytes && command.outputCode === undefined && (kanji === 'keep' || (kanji === undefined && !asText)))
    return { ...outputOptions(command, 'binary', newline), toEbcdic: true };
  const toJips = kanji === 'convert' || kanji === 'without-shifts' || (kanji === undefined && mapBytes === true);
  const jips = mapBytes === false ? 'jips-j' : 'jips-e';
  const code = command.outputCode ?? (kanji === 'keep' ? undefined : toJips ? jips : (file.code ?? 'utf-8'));
  const shifts = kanji === 'without-shifts' ? false : command.shifts;
  return outputOptions({ ...command, shifts, kanji: kanji ?? (toJips ? 'convert' : undefined) }, code, newline);
}

/** The bytes that an extraction writes: payloads, plugins, encoding. */
@Injectable()
export class ExtractionContent {
  constructor(
    private readonly payloads: PayloadStore,
    private readonly spool: Spool,
    private readonly conversion: Conversion,
    private readonly reports: ReportContent,
    private readonly settings: Settings,
  ) {}

  async *render(
    entries: Entry[],
    command: ExtractCommand,
    file: FileDefinition,
    tally: Tally,
    signal: AbortSignal,
  ): AsyncIterable<Buffer> {
    if (entries.some(({ kind }) => kind !== entries[0]!.kind))
      throw new DataError('The step has made both data files and reports. Extract each by its FLID.');
    // Plugins that the command names get the report as it was stored.
    if (entries[0]?.kind === 'report' && !command.plugins) {
      const output = reportOutput(optionsOf(command, { id: file.id }), command);
      yield* this.reports.asFile(entries, output, tally, signal);
      return;
    }
    let options: OutputOptions = { ...optionsOf(command, file), tables: this.conversion.tables };
    const asked = command.outputCode ?? command.kanji ?? command.mapBytes ?? file.code;
    const code = options.toEbcdic ? 'jips-e' : options.code;
    const wanted = { code: asked === undefined ? undefined : code, recordSize: roomAfterHeaders(options) };
    const sources = entries.map((entry) => this.sourceOf(entry));
    const chain = chooseChain(command.plugins, file.onExtract);
    const made: string[] = [];
    try {
      for (const [index, source] of chain ? sources.entries() : []) {
        // The plugins read the payload's file themselves, so its hash is checked first.
        for await (const chunk of source.open()) void chunk;
        const outputPath = this.spool.newPath();
        made.push(outputPath);
        const output = await this.conversion.run({
          chain: chain!,
          input: { path: this.payloads.pathOf(entries[index]!.payload!), label: source.label, ...source.shape },
          outputPath,
          wanted,
          continuation: index > 0,
          substitute: options.substitute,
          signal,
        });
        addTally(tally, output.tally);
        Object.assign(source, { shape: output.shape, open: () => readChunks(outputPath) });
        options = afterPlugins(options, output);
      }
      yield* renderOutput(sources, options, tally);
    } finally {
      for (const path of made) await rm(path, { force: true });
    }
  }

  /** As a delivery would write them, from where deliveries under MHCNT have stopped. */
  renderForTerminal(entries: Entry[], output: FileOutput, tally: Tally): AsyncIterable<Buffer> {
    if (output.reportForm) return this.reports.asFile(entries, output, tally);
    const sources = entries.map((entry) => ({ ...this.payloads.sourceOf(entry), skip: entry.deliveredRecords }));
    return renderOutput(sources, { ...output, tables: this.conversion.tables }, tally);
  }

  private sourceOf(entry: Entry): OutputSource {
    const digits = wallTime(entry.inputAt, this.settings.timeZone).replace(/\D/g, '');
    const hundredths = String(Math.floor((entry.inputAt % 1000) / 10)).padStart(2, '0');
    const { fileId, destination, origin } = entry;
    return {
      ...this.payloads.sourceOf(entry),
      identity: {
        fileId,
        destination,
        origin,
        terminal: entry.inputTerminal ?? '',
        date: digits.slice(0, 8),
        time: digits.slice(8) + hundredths,
      },
    };
  }
}
