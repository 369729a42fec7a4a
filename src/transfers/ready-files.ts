import { posix } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { timeoutSecondsOf } from '../directory/terminal.schema.js';
import { matchesPattern } from '../formats/jcl/identifiers.js';
import { type RemoteStat, type Transport, TransportError } from '../transports/transport.js';
import { isTemporaryName } from './names.js';
import { folderOf } from './placing.js';
import type { Run } from './run.js';

export interface ReadyFile extends RemoteStat {
  path: string;
}

export const isSame = (a: RemoteStat, b: RemoteStat | string): boolean =>
  typeof b === 'object' && a.size === b.size && a.modified === b.modified;

/** The files that a name with `*` stands for, by name. Hidden, temporary and done-files match only if asked for. */
export async function matchFiles(run: Run, transport: Transport, pattern: string): Promise<string[]> {
  const folder = folderOf(pattern);
  const wanted = posix.basename(pattern);
  const { doneSuffix } = run.params;
  const isExcluded = (name: string): boolean =>
    (name.startsWith('.') && !wanted.startsWith('.')) ||
    (isTemporaryName(name, run.connection) && !isTemporaryName(wanted, run.connection)) ||
    (doneSuffix !== undefined && name.endsWith(doneSuffix));
  const names = (await transport.list(folder)).filter(
    (name) => !name.includes('/') && matchesPattern(name.toUpperCase(), wanted.toUpperCase()),
  );
  return names
    .filter((name) => !isExcluded(name))
    .sort()
    .map((name) => posix.join(folder, name));
}

/** Yields each file once it is complete: it has its done-file, or its size and time have held still. */
export async function* readyFiles(
  run: Run,
  transport: Transport,
  paths: string[],
  mustExist: boolean,
): AsyncIterable<ReadyFile> {
  const { doneSuffix } = run.params;
  const look = async (path: string): Promise<RemoteStat | undefined> => {
    const found = await transport.stat(path);
    if (typeof found === 'object') return found;
    if (found === 'unknown') {
      throw new TransportError(
        'refused',
        `The server does not report on ${path}, so it cannot be known to be complete. Allow SIZE and MDTM, or listings.`,
      );
    }
    if (mustExist)
      throw new TransportError(
        'missing',
        `${path} does not exist at ${run.terminal.id}. Check DSNM and DV, or wait for it with OPT=(RTMIN=n).`,
      );
    return undefined;
  };

  let watched: ReadyFile[] = [];
  for (const path of paths) {
    const found = (doneSuffix === undefined || (await look(path + doneSuffix))) && (await look(path));
    if (found) watched.push({ path, ...found });
  }
  if (doneSuffix !== undefined) return yield* watched;

  const patienceMs = timeoutSecondsOf(run.connection) * 1000;
  for (const started = performance.now(); watched.length > 0;) {
    await setTimeout(run.stableMs, undefined, { signal: run.signal });
    const changing: ReadyFile[] = [];
    for (const file of watched) {
      const found = await look(file.path);
      if (found && isSame(file, found)) yield file;
      else if (found) changing.push({ path: file.path, ...found });
    }
    watched = changing;
    if (watched[0] && performance.now() - started > patienceMs) {
      throw new TransportError(
        'refused',
        `${watched[0].path} is still being written. Collect it later, or wait for it with OPT=(RTMIN=n).`,
      );
    }
  }
}
