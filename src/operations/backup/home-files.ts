import { existsSync } from 'node:fs';
import { lstat, readdir, readlink, stat, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { digestOf } from '../../entries/payload-store.service.js';
import { codeOf, ZashikiError } from '../../platform/errors.js';
import type { Findings } from '../maintenance.schema.js';
import type { Copier } from './copier.js';
import type { Manifest } from './manifest.js';

type HomeFiles = Manifest['home'];

const KEPT = ['token', 'secret.key', 'tls.crt', 'tls.key', 'ssh_host_key', 'jobs', 'plugins', 'codes', 'zengin-cycles'];

/** Each of `KEPT` may be a link to where it really is. Links below them stay links. */
export async function backUpHome(home: string, to: string, copier: Copier): Promise<HomeFiles> {
  const files: HomeFiles = [];
  const visit = (path: string): Promise<void> =>
    take(path).catch((error: unknown) => {
      // A file that was removed since its folder was listed, such as a job's scratch file.
      if (codeOf(error) !== 'ENOENT' || (error as NodeJS.ErrnoException).path !== join(home, path)) throw error;
    });
  const take = async (path: string): Promise<void> => {
    const from = join(home, path);
    const found = await (KEPT.includes(path) ? stat : lstat)(from);
    const mode = found.mode & 0o777;
    if (found.isSymbolicLink()) files.push({ path, target: await readlink(from) });
    else if (found.isFile()) files.push({ path, mode, sha256: await copier.copy(from, join(to, path)) });
    else if (found.isDirectory()) for (const name of (await readdir(from)).sort()) await visit(`${path}/${name}`);
  };
  for (const name of KEPT) if (existsSync(join(home, name))) await visit(name);
  return files;
}

const isAt = async (file: HomeFiles[number], folder: string): Promise<boolean> => {
  const path = join(folder, file.path);
  const found = 'target' in file ? readlink(path) : digestOf(path).then(({ sha256 }) => sha256);
  return (await found.catch(() => undefined)) === ('target' in file ? file.target : file.sha256);
};

/** Returns those that are whole. */
export async function checkHomeFiles(files: HomeFiles, from: string, findings: Findings): Promise<HomeFiles> {
  const whole: HomeFiles = [];
  for (const file of files) {
    const message = `${join(from, file.path)} is missing or damaged. Take it from another backup.`;
    if ('target' in file || (await isAt(file, from))) whole.push(file);
    else findings.add({ kind: 'damaged', message });
  }
  return whole;
}

/** Overwrites nothing: a file that differs stops it before the first is written. */
export async function restoreHome(files: HomeFiles, from: string, home: string, copier: Copier): Promise<void> {
  const absent: HomeFiles = [];
  for (const file of files) {
    const path = join(home, file.path);
    if (!(await lstat(path).catch(() => undefined))) absent.push(file);
    else if (!(await isAt(file, home)))
      throw new ZashikiError('conflict', `${path} differs from the backup's. Move it away, or use a new ZASHIKI_HOME.`);
  }
  for (const file of absent) {
    const path = join(home, file.path);
    await copier.makeFolderOf(path);
    if ('target' in file) await symlink(file.target, path);
    else await copier.copy(join(from, file.path), path, { mode: file.mode });
  }
}
