import { createWriteStream } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type InputParams, inputShape } from '../formats/input-shape.js';
import { CONVERT } from '../formats/jcl/commands.js';
import { fixedSize } from '../formats/jcl/file-spec.js';
import { afterPlugins, outputOptions, type OutputParams } from '../formats/output-options.js';
import { splitInput, type Survey, surveyInput } from '../formats/records/input.js';
import { byteMapOf, missesConversion } from '../formats/records/output-writer.js';
import { renderOutput } from '../formats/records/output.js';
import {
  type InputOptions,
  newTally,
  type OpenBytes,
  type OutputOptions,
  type Shape,
  type Tally,
} from '../formats/records/shape.js';
import { addTally, tallyNotes } from '../formats/tally-notes.js';
import type { TextCode } from '../formats/text/codes.js';
import { loadSiteTables } from '../formats/text/site-tables.js';
import { UsageError } from '../platform/errors.js';
import { readChunks } from '../platform/files.js';
import { Home } from '../platform/home.js';
import { checkChain, runPipeline } from '../plugins/run-pipeline.js';
import { mebibytes, Messages, printJson } from './console.js';
import type { JsonFlag } from './listing.js';
import { deleteIfAsked, openInput } from '../client/local-input.js';
import { tidyOnInterrupt } from './local/interrupt.js';
import { LocalOutput } from '../client/local-output.js';
import { withTemporaryFolder } from './local/temporary-folder.js';
import { assignmentsOf, COMMAND_LINE, type Local, need, readParameters } from './macros/invocation.js';
import { checkPluginParameters, readPluginChain } from './macros/plugin-chain.js';

interface ConvertFields extends InputParams, OutputParams {
  keepLength?: number;
  kanji?: TextCode | 'keep';
  byteMap?: 'jis8' | 'ebcdic';
  /** OUTOPT. `mode`, which is OPT, describes the input alone. */
  outputMode?: OutputParams['mode'];
}

function optionsOf(fields: ConvertFields, local: Local): OutputOptions {
  const { kanji, byteMap, outputMode } = fields;
  const outputCode = fields.outputCode ?? (kanji === 'keep' ? undefined : kanji);
  if (kanji !== undefined && outputCode !== (kanji === 'keep' ? undefined : kanji))
    throw new UsageError('KCNV and OUTCODE disagree. Keep one.');
  if (byteMap && (outputCode !== undefined || outputMode === 'text'))
    throw new UsageError('CCNV maps bytes, while OUTCODE, KCNV and OUTOPT=TEXT convert text. Keep one.');
  const keepsBytes = fields.mode === 'binary' && outputCode === undefined && !local.pluginNames;
  const mode = outputMode ?? (byteMap || keepsBytes ? 'binary' : undefined);
  const outputSize = fixedSize(local.outputFile, {
    size: fields.outputSize,
    fixed: fields.outputSize ? true : undefined,
  });
  return {
    ...outputOptions({ ...fields, mode, outputCode, outputSize }, outputCode ?? (kanji ? undefined : 'utf-8'), 'lf'),
    toJis8: byteMap === 'jis8',
    toEbcdic: byteMap === 'ebcdic',
  };
}

/** Converting is all that this command is for, so what a transfer only warns of is an error here. */
function checkConvertible(shape: Shape, options: OutputOptions, { byteMap }: ConvertFields): void {
  if (missesConversion(shape, options))
    throw new UsageError(
      `Binary data is not converted to ${options.code}. Name its code with CODE=, and leave out BIN.`,
    );
  if (byteMap && !byteMapOf(shape, options)) {
    throw new UsageError(
      `CCNV has nothing to map in ${shape.fieldCode ?? shape.code} data. CCNV=Y takes EBCDIC, named with CODE=, and CCNV=A anything else.`,
    );
  }
}

/** Lines of a named code that go to another are checked as they are converted, which spares a pass. */
function checkedOnTheWay(
  { code, framing = { kind: 'lines' }, keepLength }: InputOptions,
  output: OutputOptions,
): Pick<Survey, 'shape' | 'verbatim'> | undefined {
  const everyday = code === 'utf-8' || code === 'shift_jis' || code === 'euc-jp';
  const converted = output.mode === 'text' && (output.code ?? code) !== code && !output.substitute;
  return everyday && converted && framing.kind === 'lines' && keepLength === undefined
    ? { shape: { code, framing }, verbatim: true }
    : undefined;
}

async function isSameFile(one: string, other: string): Promise<boolean> {
  const [first, second] = await Promise.all([one, other].map((path) => realpath(path).catch(() => path)));
  return first === second;
}

/** The road of a store and an extraction, without the host in between. */
export async function convert(args: string[], { json }: JsonFlag): Promise<void> {
  const { fields, local } = readParameters(assignmentsOf(args), CONVERT.parameters, 'convert', COMMAND_LINE);
  need(local.inputFile, 'INFILE');
  checkPluginParameters(local);
  if (need(local.outputFile, 'OUTFILE').path === '-' && json)
    throw new UsageError('OUTFILE=- and --json both need standard output. Name a file.');
  const messages = new Messages('CONVERT');
  messages.level = local.messageLevel ?? 3;

  const tally = newTally();
  const output = await LocalOutput.open(local.outputFile!.path);
  try {
    await tidyOnInterrupt(() =>
      withTemporaryFolder(async (folder) => {
        for await (const chunk of await converted(fields, local, folder, tally)) {
          await output.write(chunk);
          messages.progress(() => mebibytes(output.bytes));
        }
        await output.commit();
      }),
    );
  } finally {
    messages.endProgress();
    await output.discard();
  }
  for (const note of tallyNotes(tally)) messages.say('AZXW22', note);
  if (!(await isSameFile(local.inputFile!.path, local.outputFile!.path)))
    await deleteIfAsked(local.inputFile, (text) => messages.say('AZXW24', text));
  if (json) printJson({ status: 'DONE', ...tally, bytes: output.bytes });
}

async function converted(
  fields: ConvertFields,
  local: Local,
  folder: string,
  tally: Tally,
): Promise<AsyncIterable<Buffer>> {
  const home = new Home(process.env.ZASHIKI_HOME);
  const tables = await loadSiteTables(home.path('codes'));
  let options: OutputOptions = { ...optionsOf(fields, local), tables };
  const chain = await readPluginChain(local);
  const pluginFolder = home.path('plugins');
  if (chain?.names.length) await checkChain(chain, pluginFolder);

  const input = await openInput('INFILE', local.inputFile!.path);
  let path = input.name;
  // Detecting the code takes a pass of its own, which a pipe cannot give.
  if (input.size === undefined) await pipeline(input.chunks(), createWriteStream((path = join(folder, 'input'))));

  let given: Partial<Shape> = inputShape({ ...fields, inputSize: fixedSize(local.inputFile, local) });
  if (chain?.names.length) {
    const wanted = { code: (fields.outputCode ?? fields.kanji) && options.code, recordSize: options.recordSize };
    const outputPath = join(folder, 'output');
    const result = await runPipeline({
      chain,
      input: { path, label: input.name, ...given },
      outputPath,
      wanted,
      pluginFolder,
      tables,
      substitute: fields.substitute,
    });
    addTally(tally, result.tally);
    [path, given, options] = [outputPath, result.shape, afterPlugins(options, result)];
  }

  let open: OpenBytes = () => readChunks(path, input.size);
  const reading = { ...given, headers: 'keep' as const, keepLength: fields.keepLength, tables };
  const survey = checkedOnTheWay(reading, options) ?? (await surveyInput(open, reading));
  let { shape } = survey;
  if (!survey.verbatim) {
    const edited = join(folder, 'edited');
    const stage = newTally();
    await pipeline(async function* () {
      for await (const event of splitInput(open, survey.shape, reading, stage)) {
        if (event.type === 'start') shape = event.shape;
        else if (event.type === 'data') yield event.bytes;
      }
    }, createWriteStream(edited));
    addTally(tally, stage);
    open = () => readChunks(edited);
  }
  checkConvertible(shape, options, fields);
  return renderOutput([{ open, shape, label: input.name }], options, tally);
}
