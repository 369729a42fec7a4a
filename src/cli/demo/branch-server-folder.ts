import { lstat, realpath } from 'node:fs/promises';
import { dirname, join, posix, sep } from 'node:path';
import { codeOf } from '../../platform/errors.js';

/** The path as the client sees it: absolute, and unable to climb above `/`. */
export function virtualPath(path: string): string {
  return posix.resolve('/', path);
}

/** The real path for a client's path. A symbolic link may not lead out of the root, which must be a real path. */
export async function confine(root: string, path: string): Promise<string> {
  const local = join(root, virtualPath(path));
  const real = await realpath(local).catch(async (error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
    // Creating a file through a dangling link would create it wherever the link points.
    if ((await lstat(local).catch(() => undefined))?.isSymbolicLink()) return '';
    return realpath(dirname(local));
  });
  if (real === root || real.startsWith(root + sep)) return local;
  throw Object.assign(new Error('outside the served folder'), { code: 'EACCES' });
}
