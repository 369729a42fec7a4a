import { closeSync, openSync, readSync } from 'node:fs';
import { stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { openInput } from '../client/local-input.js';
import { moreLayouts } from '../formats/zengin/forms.js';
import type { BankLayout } from '../formats/zengin/layout.js';
import { LAYOUTS, typeCodesOf } from '../formats/zengin/layouts/index.js';
import type { BankFile, BankProblem, ReadOptions, Source } from '../formats/zengin/model.js';
import { openBankFile, type OpenOptions } from '../formats/zengin/open.js';
import { DataError, messageOf, UsageError } from '../platform/errors.js';
import { CHUNK_BYTES, readChunks } from '../platform/files.js';
import { problemLine, problemLines, summaryLines } from './bank-report.js';
import { print, printJson, printTable } from './console.js';

export interface ReadFlags {
  format?: string;
  bank?: string;
  today?: string;
  layout?: string;
  json?: boolean;
  warnExit?: number;
}

const JAPAN_MS = 9 * 60 * 60 * 1000;

async function ownLayouts(path: string | undefined): Promise<BankLayout[]> {
  return path === undefined ? [] : (await import('./bank-layout-file.js')).readLayouts(path);
}

async function optionsOf(flags: ReadFlags): Promise<OpenOptions> {
  // The banks' day, wherever this runs.
  const { format, bank, today = new Date(Date.now() + JAPAN_MS).toISOString().slice(0, 10) } = flags;
  return { format, bank, today, layouts: await ownLayouts(flags.layout), flags: { ...flags } };
}

function* glimpsesOf(path: string): Iterable<Buffer> {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    for (let length; (length = readSync(file, buffer)) > 0;) yield buffer.subarray(0, length);
  } catch (error) {
    throw new UsageError(`The file ${path} cannot be read: ${messageOf(error)}.`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** A pipe can be read only once, so it is copied first. */
async function withSource<T>(path: string, work: (source: Source) => Promise<T>): Promise<T> {
  const input = await openInput('The file', path);
  if (input.size !== undefined) return work({ ...input, glimpses: () => glimpsesOf(path) });
  const { withTemporaryFolder } = await import('./local/temporary-folder.js');
  return withTemporaryFolder(async (folder) => {
    const copy = join(folder, 'input');
    await writeFile(copy, input.chunks());
    return work({ name: input.name, chunks: () => readChunks(copy) });
  });
}

export async function check(path: string, flags: ReadFlags): Promise<void> {
  const options = await optionsOf(flags);
  const { result } = await withSource(path, (source) => openBankFile(source, options));
  if (flags.json) printJson(result);
  else print([...problemLines(result), ...summaryLines(result)].join('\n'));
  process.exitCode = result.valid ? (result.warnings > 0 ? (flags.warnExit ?? 0) : 0) : 1;
}

/**
 * Checks a file, shows its problems on standard error, and goes on only if none is an error.
 * `rewriting: false`: it goes to the bank as it is.
 */
export async function withBankFile<T>(
  path: string,
  flags: ReadFlags,
  work: (file: BankFile, options: ReadOptions) => Promise<T>,
  { rewriting = true } = {},
): Promise<T> {
  const say = (line: string): void => void process.stderr.write(`${line}\n`);
  let shownEarly = 0;
  const onOverflow = (problem: BankProblem): void => {
    shownEarly++;
    say(problemLine(problem));
  };
  const options = { ...(await optionsOf(flags)), rewriting, onOverflow };
  return withSource(path, async (source) => {
    const { result, file } = await openBankFile(source, options);
    problemLines(result, shownEarly).forEach(say);
    if (!file) throw new DataError(`${source.name} has ${result.errors} error(s), so nothing was written.`);
    if (result.warnings > 0 && flags.warnExit) process.exitCode = flags.warnExit;
    return work(file, options);
  });
}

const PIECE_LENGTH = 64 * 1024;

/** Whole or not at all. A pipe cannot take anything back, so it gets the file only when all of it has been made. */
export async function writeOut(path: string | undefined, pieces: AsyncIterable<Buffer | string>): Promise<void> {
  path ??= '-';
  const isPipe = ['-', '/dev/stdout'].includes(path) || (await stat(path).catch(() => undefined))?.isFile() === false;
  if (!isPipe) return copyOut(path, pieces);
  const { withTemporaryFolder } = await import('./local/temporary-folder.js');
  await withTemporaryFolder(async (folder) => {
    const whole = join(folder, 'output');
    await copyOut(whole, pieces);
    await copyOut(path, readChunks(whole));
  });
}

async function copyOut(path: string, pieces: AsyncIterable<Buffer | string>): Promise<void> {
  const { LocalOutput } = await import('../client/local-output.js');
  const output = await LocalOutput.open(path);
  try {
    const waiting: Buffer[] = [];
    let length = 0;
    for await (const piece of pieces) {
      waiting.push(typeof piece === 'string' ? Buffer.from(piece) : piece);
      if ((length += piece.length) < PIECE_LENGTH) continue;
      await output.write(Buffer.concat(waiting.splice(0)));
      length = 0;
    }
    await output.write(Buffer.concat(waiting));
    await output.commit();
  } finally {
    await output.discard();
  }
}

export async function listFormats(flags: ReadFlags): Promise<void> {
  const formats = [...(await ownLayouts(flags.layout)), ...LAYOUTS, ...(await moreLayouts())].map((layout) => ({
    id: layout.id,
    name: layout.name,
    typeCodes: typeCodesOf(layout),
    length: layout.length ?? null,
    detected: !layout.namedOnly,
  }));
  if (flags.json) return printJson(formats);
  printTable([
    ['FORMAT', '種別コード', 'LENGTH', 'NAME'],
    ...formats.map(({ id, typeCodes, length, name }) => [id, typeCodes.join(' ') || null, length, name]),
  ]);
}
