import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type InputParams, inputShape } from '../formats/input-shape.js';
import { CONVERT } from '../formats/jcl/commands.js';
import { fixedSize } from '../formats/jcl/file-spec.js';
import { afterPlugins, outputOptions, type OutputParams } from '../formats/output-options.js';
import { splitInput, surveyInput } from '../formats/records/input.js';
import { renderOutput } from '../formats/records/output.js';
import { newTally, type OpenBytes, type OutputOptions, type Shape, type Tally } from '../formats/records/shape.js';
import { addTally, tallyNotes } from '../formats/tally-notes.js';
import type { Code } from '../formats/text/codes.js';
import { loadSiteTables } from '../formats/text/site-tables.js';
import { UsageError } from '../platform/errors.js';
import { readChunks } from '../platform/files.js';
import { Home } from '../platform/home.js';
import { checkChain, runPipeline } from '../plugins/run-pipeline.js';
import { mebibytes, Messages, printJson } from './console.js';
import type { JsonFlag } from './listing.js';
import { deleteIfAsked, openInput } from './local/input.js';
import { tidyOnInterrupt } from './local/interrupt.js';
import { LocalOutput } from './local/output.js';
import { withTemporaryFolder } from './local/temporary-folder.js';
import { assignmentsOf, COMMAND_LINE, type Local, need, readParameters } from './macros/invocation.js';
import { checkPluginParameters, readPluginChain } from './macros/plugin-chain.js';

type ConvertFields = InputParams & OutputParams & { outputCode?: Code; keepLength?: number };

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
  if (local.inputFile!.path !== local.outputFile!.path)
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
  const chain = await readPluginChain(local);
  const pluginFolder = home.path('plugins');
  if (chain?.names.length) await checkChain(chain, pluginFolder);

  const input = await openInput('INFILE', local.inputFile!.path);
  let path = input.name;
  // Detecting the code takes a pass of its own, which a pipe cannot give.
  if (input.size === undefined) await pipeline(input.chunks(), createWriteStream((path = join(folder, 'input'))));

  const outputSize = fields.outputSize ?? fixedSize(local.outputFile, {});
  // OPT=(LIBIN) describes the input when that has a code to be converted from, and both sides otherwise.
  const converts = fields.outputCode !== undefined && fields.mode === 'libin';
  let options: OutputOptions = {
    ...outputOptions(
      { ...fields, outputSize, mode: converts ? 'text' : fields.mode },
      fields.outputCode ?? 'utf-8',
      'lf',
    ),
    tables,
  };
  let given: Partial<Shape> = inputShape({ ...fields, inputSize: fixedSize(local.inputFile, local) });
  if (chain?.names.length) {
    const wanted = { code: fields.outputCode && options.code, recordSize: outputSize };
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

  let open: OpenBytes = () => readChunks(path);
  const reading = { ...given, headers: 'keep' as const, keepLength: fields.keepLength, tables };
  const survey = await surveyInput(open, reading);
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
  return renderOutput([{ open, shape, label: input.name }], options, tally);
}
