import { UsageError } from '../../platform/errors.js';

const MAX_LENGTH = 1024;
const MAX_RUN = 8;

/** The folders and name of a `DSNM` or a remote folder. Refuses what could leave the terminal's root. */
export function splitRemoteName(name: string): string[] {
  if (name.length > MAX_LENGTH) throw new UsageError(`A remote name has at most ${MAX_LENGTH} characters.`);
  if (/[\p{Cc}\u2028\u2029]/u.test(name)) {
    throw new UsageError(`"${name}" holds a line break or another control character. Remove it.`);
  }
  const parts = name.split(/[/\\¥￥]/).filter((part) => part !== '' && part !== '.');
  // Windows drops trailing dots and spaces, so ".. " is ".." there.
  if (parts.some((part) => /^[. ]+$/.test(part))) {
    throw new UsageError(`"${name}" holds "..", which could leave the terminal's root. Name a path below the root.`);
  }
  if (parts.some((part) => part.includes(':'))) throw new UsageError(`"${name}" holds ":". Give a drive with DV=.`);
  return parts;
}

/** Checks a `DSNM`. A delivery may have one run of `?` in its last part, a collection `*`. */
export function checkRemoteName(name: string, direction?: 'deliver' | 'collect'): string {
  const parts = splitRemoteName(name);
  const file = parts.pop();
  if (file === undefined || /[/\\¥￥]$/.test(name))
    throw new UsageError(`"${name}" names a folder. Add the name of the file.`);
  if (parts.some((part) => /[*?]/.test(part)))
    throw new UsageError(`"${name}" has * or ? in a folder. Only the file's name may.`);
  const runs = file.match(/\?+/g) ?? [];
  if (runs.length > 1 || runs.some((run) => run.length > MAX_RUN)) {
    throw new UsageError(`"${name}" may hold one run of 1 to ${MAX_RUN} question marks.`);
  }
  if (direction === 'deliver' && file.includes('*'))
    throw new UsageError(`"${name}": a delivery cannot use *. For a unique name use ????????.`);
  if (direction === 'collect' && runs.length > 0)
    throw new UsageError(`"${name}": a collection cannot use ?. To match several files use *.`);
  return name;
}

export function checkRemoteFolder(folder: string): string {
  if (splitRemoteName(folder).some((part) => /[*?]/.test(part)))
    throw new UsageError(`"${folder}": a folder cannot hold * or ?.`);
  return folder;
}

/** An ending that programs give a file while they write it. `.filepart` is WinSCP's and `.partial` rclone's. */
export const hasTemporaryEnding = (name: string): boolean => /\.(part|filepart|tmp|partial)$/i.test(name);
