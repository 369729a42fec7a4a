import { randomBytes } from 'node:crypto';
import { posix } from 'node:path';
import { base36 } from '../entries/ids.js';
import { hasTemporaryEnding, splitRemoteName } from '../formats/jcl/remote-name.js';
import { nextCount } from '../platform/database/counters.js';
import type { Tx } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';
import type { Run } from './run.js';

const DEFAULT_TEMP_NAME = '.zashiki-{id}.part';
const EPOCH = Date.UTC(2026, 0, 1);
const TIMED_WIDTH = 7;

/** Never the same twice, also among hosts that share a server: a leftover can be deleted without a second thought. */
export function temporaryPath(connection: Run['connection'], folder: string, label: string): string {
  const id = `${label}-${randomBytes(6).toString('hex')}`;
  const name = (connection.tempName ?? DEFAULT_TEMP_NAME).replaceAll('{id}', id);
  return posix.join(
    connection.tempFolder === undefined ? folder : splitRemoteName(connection.tempFolder).join('/'),
    name,
  );
}

/** Whether a listed name is one of our temporary files, or one that other programs commonly use. */
export function isTemporaryName(name: string, connection: Run['connection']): boolean {
  const [start = '', end = ''] = (connection.tempName ?? DEFAULT_TEMP_NAME).split('{id}');
  const ours =
    name.startsWith(start) && /^(\d+|test)-[0-9a-f]{12}/.test(name.slice(start.length)) && name.includes(end);
  return ours || hasTemporaryEnding(name);
}

/** Whether the name has a run of `?` so short that its names can run out, or be taken. */
export const hasFewNames = (pattern: string): boolean =>
  pattern.includes('?') && !pattern.includes('?'.repeat(TIMED_WIDTH));

/** Fills a run of `?`. Wide runs follow the clock, so that they sort by time and a new home does not repeat them. */
export async function uniquePath(tx: Tx, pattern: string, now: number): Promise<string> {
  const width = /\?+/.exec(pattern)![0].length;
  const count =
    width >= TIMED_WIDTH
      ? await nextCount(tx, 'name', Math.max(Math.floor((now - EPOCH) / 100), 0))
      : await nextCount(tx, `name ${posix.basename(pattern).toUpperCase()}`);
  if (count >= 36 ** width)
    throw new UsageError(`All ${36 ** width} names of ${pattern} have been used. Put more ? in DSNM.`);
  return pattern.replace(/\?+/, base36(count, width));
}

export function noticeName(run: Run, dataPath: string): string {
  const letter = run.params.notice!.charAt(0);
  const template = run.terminal.definition.noticeNames?.[letter] ?? (letter === 'E' ? '????????.INF' : '{name}.OK');
  const { base: name, name: stem } = posix.parse(dataPath);
  const values: Record<string, string> = { name, stem, fileId: run.request.fileId };
  return template.replace(/\{(\w+)\}/g, (_, key: string) => values[key]!);
}
