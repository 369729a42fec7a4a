import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { readRecords } from '../formats/records/read-records.js';
import { newTally, type Shape, type Tally } from '../formats/records/shape.js';
import { decodeText, encodeText } from '../formats/text/text.js';
import { codeOf, messageOf, oneLine, UsageError, ZashikiError } from '../platform/errors.js';
import type { PluginContext } from './api.js';
import type { Inside } from './built-in.js';
import { DEFAULT_LIMITS, type PipelineJob, type PipelineResult } from './job.js';
import { prepareChain, type Step } from './prepare-chain.js';
import { type Source, StepInput } from './step-input.js';
import { blame, type StepOutput, toStepOutput } from './step-output.js';

const MAX_GROWTH = 200;

/**
 * Runs a job in this thread, with nothing between the host and the plugins: commands use `runPipeline`, which also
 * creates and removes the output file.
 */
export async function runChain(job: PipelineJob, progress: () => void = () => undefined): Promise<PipelineResult> {
  const steps = await prepareChain(job.chain, job.pluginFolder);
  const inputSize = await sizeOfInput(job.input);
  const tally = newTally();
  const file = (path: string): AsyncIterable<Buffer> => reporting(createReadStream(path), progress);

  let source: Source = { ...job.input, open: () => file(job.input.path), progress };
  let output!: StepOutput;
  for (const [index, step] of steps.entries()) {
    const context = contextFor(job, tally, index === steps.length - 1);
    const input = new StepInput(source, job.tables);
    const reopenable: Inside['reopenable'] = () => input.reopenable(`${job.outputPath}.${index}`);
    output = await runStep(step, input, context, {
      reopenable,
      tables: job.tables,
      substitute: job.substitute,
      tally,
      progress,
    });
    const { bytes, shape } = output;
    source = { ...shape, label: `${job.input.label} after ${step.name}`, open: () => bytes, once: true };
  }

  let room = inputSize * MAX_GROWTH + (job.limits?.outputSlackMiB ?? DEFAULT_LIMITS.outputSlackMiB) * 2 ** 20;
  const target = await open(job.outputPath, 'w', 0o600);
  try {
    for await (const chunk of reporting(output.bytes, progress)) {
      if ((room -= chunk.length) < 0) {
        const message = `${source.label} is over ${MAX_GROWTH} times its size and still growing. Look for an endless loop.`;
        throw new ZashikiError('failed', oneLine(message));
      }
      await target.writeFile(chunk);
    }
  } finally {
    await target.close();
  }

  try {
    tally.records = output.count?.() ?? (await countRecords(file(job.outputPath), output.shape));
  } catch (error) {
    throw blame(steps.at(-1)!.name, new TypeError(`its output does not have the shape it named (${messageOf(error)})`));
  }
  return { shape: output.shape, tally, ...(output.verbatim && { verbatim: true }) };
}

async function runStep(
  { name, convert }: Step,
  input: StepInput,
  context: PluginContext,
  inside: Inside,
): Promise<StepOutput> {
  async function* checked(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    try {
      yield* bytes;
      input.checkEnded();
    } catch (error) {
      throw blame(name, error);
    } finally {
      await input.close();
    }
  }
  try {
    const output = toStepOutput(await convert(input.forPlugin(), context, inside));
    return { ...output, bytes: checked(output.bytes) };
  } catch (error) {
    throw blame(name, error);
  }
}

function contextFor(
  { wanted, continuation, tables, substitute }: PipelineJob,
  tally: Tally,
  last: boolean,
): PluginContext {
  return {
    wanted: (last && wanted) || {},
    continuation: continuation ?? false,
    decode: (bytes, code, options) => decodeText(bytes, code, { shifts: options?.shifts, tables }),
    encode: (text, code, options) => encodeText(text, code, { shifts: options?.shifts, tables, substitute, tally }),
    countCut: () => void tally.cut++,
  };
}

async function sizeOfInput({ path, label }: PipelineJob['input']): Promise<number> {
  const fail = (cause: string): Error => new UsageError(oneLine(`${label} cannot be read (${cause}). Check its path.`));
  const stats = await stat(path).catch((error: unknown) => Promise.reject(fail(codeOf(error) ?? messageOf(error))));
  if (!stats.isFile()) throw fail('not a regular file');
  return stats.size;
}

async function* reporting(chunks: AsyncIterable<Buffer>, progress: () => void): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    progress();
    yield chunk;
  }
}

async function countRecords(bytes: AsyncIterable<Buffer>, shape: Shape): Promise<number> {
  let count = 0;
  for await (const records of readRecords(bytes, shape)) count += records.length;
  return count;
}
