import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import type { CatalogAnswer } from '../batch/terminal-info.schema.js';
import { HostClient } from '../client/host-client.js';
import { DOWNLOAD, UPLOAD } from '../formats/jcl/commands.js';
import { matchesPattern } from '../formats/jcl/identifiers.js';
import { hasTemporaryEnding, splitRemoteName } from '../formats/jcl/remote-name.js';
import type { Assignment } from '../formats/jcl/syntax.js';
import type { Fields } from '../formats/jcl/values.js';
import { UsageError, ZashikiError } from '../platform/errors.js';
import { stampOf } from '../platform/files.js';
import { defined } from '../platform/objects.js';
import { Messages, printJson } from './console.js';
import {
  assignmentsOf,
  COMMAND_LINE,
  type Local,
  type MacroResult,
  need,
  readParameters,
} from './macros/invocation.js';
import { type MacroFlags, runMacro } from './macros/run-macro.js';

// A terminal's own transfers (能動転送): fset and fget, with the catalog naming the file at the terminal.

type Flags = MacroFlags & { dir?: string };

async function lookUp(
  direction: string,
  { fileId, entryId, destination, origin }: Fields,
  local: Local,
  dir = '.',
): Promise<CatalogAnswer> {
  const query = new URLSearchParams(
    defined({ direction, fileId, entryId, destination, origin }) as Record<string, string>,
  );
  const answer = await new HostClient(local.environment).call<CatalogAnswer>('GET', `me/catalog?${query.toString()}`);
  // Whatever the host says, the path stays below the folder.
  return { ...answer, path: resolve(dir, ...splitRemoteName(answer.path.replace(/^(\w):\//, '$1/'))) };
}

async function filesAt(pattern: string): Promise<string[]> {
  if (!basename(pattern).includes('*')) return [pattern];
  const found = await readdir(dirname(pattern), { withFileTypes: true });
  const fits = (name: string): boolean =>
    !name.startsWith('.') &&
    !hasTemporaryEnding(name) &&
    matchesPattern(name.toUpperCase(), basename(pattern).toUpperCase());
  return found
    .filter((file) => file.isFile() && fits(file.name))
    .map((file) => join(dirname(pattern), file.name))
    .sort();
}

export async function upload(args: string[], flags: Flags): Promise<void> {
  const assignments = assignmentsOf(args);
  const { fields, local } = readParameters(assignments, UPLOAD.parameters, 'upload', COMMAND_LINE);
  need(fields.fileId, 'FLID');
  const { path, params } = await lookUp('collect', fields, local, flags.dir);
  const files = local.inputFile
    ? [local.inputFile]
    : (await filesAt(path)).map((found) => ({ path: found, deleteAfter: params.deleteSource === true }));
  if (files.length > 1 && flags.commandId)
    throw new UsageError('--command-id stands for one file, and the catalog names several. Give INFILE.');

  const total: MacroResult = {
    status: files.length > 0 ? 'DONE' : 'EMPTY',
    entries: [],
    requests: [],
    records: 0,
    bytes: 0,
    messages: [],
  };
  if (files.length === 0) new Messages('AZFSET').say('AZXW07', `STATUS=EMPTY No file matches ${path}.`);
  process.exitCode = files.length === 0 ? (flags.warnExit ?? 0) : 0;
  for (const inputFile of files) {
    // A file that is deleted afterwards stands for its own upload, so a kill before the deletion doubles nothing.
    const own = inputFile.deleteAfter
      ? `upload-${createHash('sha256')
          .update(JSON.stringify([fields, resolve(inputFile.path), stampOf(inputFile.path)]))
          .digest('hex')}`
      : undefined;
    const { result, exit } = await runMacro(
      'fset',
      assignments,
      COMMAND_LINE,
      { commandId: own, ...flags },
      { inputFile },
    );
    total.entries.push(...result.entries);
    total.records += result.records;
    total.bytes += result.bytes;
    if (result.error === undefined) continue;
    // One bad file holds up no other. Exit 2 would promise that nothing was changed.
    Object.assign(total, { status: result.status, error: result.error });
    process.exitCode = files.length > 1 && exit === 2 ? 1 : exit;
  }
  if (flags.json) printJson(total);
}

export async function download(args: string[], flags: Flags): Promise<void> {
  const assignments: Assignment[] = assignmentsOf(args);
  const { fields, local } = readParameters(assignments, DOWNLOAD.parameters, 'download', COMMAND_LINE);
  need(fields.fileId ?? fields.entryId, 'FLID or FMCD');
  const chosen = local.outputFile ? {} : await placeOf(await lookUp('deliver', fields, local, flags.dir));
  const { result, exit } = await runMacro('fget', assignments, COMMAND_LINE, flags, { ...chosen, keepIfEmpty: true });
  if (flags.json) printJson({ ...result, path: (chosen.outputFile ?? local.outputFile)!.path });
  process.exitCode = exit;
}

/** The catalog's DSNM and OPMD, carried out on this machine. */
async function placeOf({ path: pattern, params }: CatalogAnswer): Promise<Local> {
  let path = pattern;
  for (
    let count = Math.floor(Date.now() / 100), tries = 0;
    pattern.includes('?') && (path === pattern || existsSync(path));
    count++
  ) {
    if (tries++ === 10_000)
      throw new ZashikiError('failed', `No name of ${pattern} is free. Remove old files, or give OUTFILE.`);
    path = pattern.replace(/\?+(?=[^/\\]*$)/, (run) =>
      count.toString(36).toUpperCase().padStart(run.length, '0').slice(-run.length),
    );
  }
  const mode = String(params.writeMode);
  if (existsSync(path) ? mode === 'create' : mode === 'replace' || mode === 'append') {
    throw new ZashikiError(
      'failed',
      `${path} ${mode === 'create' ? 'already exists' : 'does not exist'}, which the catalog's OPMD does not allow.`,
    );
  }
  await mkdir(dirname(path), { recursive: true });
  return {
    outputFile: { path },
    outputMode: mode.endsWith('append') ? 'append' : mode === 'create' || path !== pattern ? 'create' : 'replace',
  };
}
