import { backUp, moveToPostgres, restoreSite, verifyBackup, verifySite } from '../maintenance.js';
import type { RestoreOptions } from '../operations/backup/restore.js';
import type { Checked } from '../operations/maintenance.schema.js';
import { oneLine } from '../platform/errors.js';
import { Settings } from '../platform/settings.js';
import { mebibytes, print, printJson, printTable } from './console.js';
import { type JsonFlag, localTime } from './listing.js';

function hostSettings(): Settings {
  // What these commands write is orders, payroll and keys.
  process.umask(0o077);
  return new Settings(process.env);
}

const amountOf = ({ payloads, bytes }: Checked): string => `${payloads} payload(s), ${mebibytes(bytes)}`;

/** Problems make it exit 1, though the rest of the work is done. */
function report(result: Checked, { json }: JsonFlag, lines: string[]): void {
  const { problems, problemCount } = result;
  if (json) printJson(result);
  else for (const line of [...lines, ...problems.map(({ message }) => message)]) print(oneLine(line));
  if (problemCount === 0) return;
  const listed = problemCount > problems.length ? `; the first ${problems.length} are listed` : '';
  process.stderr.write(`zashiki: ${problemCount} problem(s) were found${listed}.\n`);
  process.exitCode = 1;
}

export async function backup(folder: string, flags: JsonFlag): Promise<void> {
  const result = await backUp(hostSettings(), folder);
  report(result, flags, [
    `The site as of ${localTime(result.takenAt)} is in ${result.folder}: ${amountOf(result)}.`,
    ...(result.hasSecretKey ? [] : ['ZASHIKI_SECRET_KEY is not in the backup. Keep it in a safe place.']),
  ]);
}

export async function restore(folder: string, flags: JsonFlag & RestoreOptions): Promise<void> {
  const result = await restoreSite(hostSettings(), folder, flags);
  const doubt = `What was still owed may have been done since, so ${result.requestsInDoubt} request(s) wait for you: zashiki requests --state in-doubt. To decide many at once, use zashiki request resolve-restored.`;
  report(result, flags, [
    `The site as of ${localTime(result.takenAt)} is restored: ${amountOf(result)}.`,
    ...(result.requestsInDoubt > 0 ? [doubt] : []),
    ...result.notes,
  ]);
}

export async function verify(folder: string | undefined, flags: JsonFlag): Promise<void> {
  const result = await (folder === undefined ? verifySite(hostSettings()) : verifyBackup(folder));
  report(result, flags, [`Whole: ${amountOf(result)}.${result.problemCount === 0 ? ' No problem was found.' : ''}`]);
}

export async function move({ json }: JsonFlag): Promise<void> {
  const result = await moveToPostgres(hostSettings());
  if (json) return printJson(result);
  printTable([['TABLE', 'ROWS'], ...Object.entries(result.tables)]);
  print(`Every row was read back and is the same. The SQLite database is now ${result.formerDatabase}.`);
  print('From now on, start the host with this ZASHIKI_DATABASE_URL.');
}
