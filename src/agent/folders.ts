import { createHash } from 'node:crypto';
import { realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, oneLine } from '../platform/errors.js';
import { TransportError } from '../transports/transport.js';
import { lookAt, OUTBOX } from './local-files.js';

/** Windows takes these for devices in any folder, drops a final dot or space, and knows files by short names. */
const WINDOWS_ALIAS = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)|[. ]$|^zashik~\d/i;

const isPlain = (part: string): boolean =>
  !/^[. ]*$|[\\:\p{Cc}\p{Cs}\uFFFD]/u.test(part) &&
  part.toLowerCase() !== OUTBOX &&
  !(process.platform === 'win32' && WINDOWS_ALIAS.test(part));

export const quoted = (path: string): string => `"${oneLine(path)}"`;

/** The only places that the host can reach. Every name from the host goes through here. */
export class Folders {
  constructor(
    private readonly root: string,
    private readonly named: Record<string, string>,
    private readonly agentId: string,
  ) {}

  /** The local path of a folder; '' is the root. */
  async folder(path: string): Promise<string> {
    const { base, parts } = await this.split(path);
    let local = base;
    for (const part of parts) {
      local = join(local, part);
      if ((await lookAt(local))?.isSymbolicLink())
        throw new TransportError('name', `${quoted(path)} leads through a symbolic link. Add its target to folders.`);
    }
    return local;
  }

  /** The local path of a regular file, which need not exist. */
  async file(path: string): Promise<string> {
    if (path === '') throw new TransportError('name', 'The name is empty. Name a file.');
    const local = await this.folder(path);
    if ((await lookAt(local))?.isFile() === false)
      throw new TransportError('refused', `${quoted(path)} is a folder or a device. Name a file.`);
    return local;
  }

  /** Changes when the name comes to mean another place: another agent, another setting, or an empty mount point. */
  async identify(path: string): Promise<string> {
    const { base } = await this.split(path);
    const { ino } = await stat(base, { bigint: true });
    return createHash('sha256').update(`${this.agentId} ${ino} ${base}`).digest('base64url');
  }

  private async split(path: string): Promise<{ base: string; parts: string[] }> {
    const all = path === '' ? [] : path.split('/');
    const first = all[0]?.replace(/:$/, '').toUpperCase();
    const name = Object.keys(this.named).find((candidate) => candidate.toUpperCase() === first);
    const parts = name === undefined ? all : all.slice(1);
    if (!parts.every(isPlain))
      throw new TransportError('name', `${quoted(path)} is not a plain path inside its folders. Check DSNM and DV.`);
    try {
      return { base: await realpath(name === undefined ? this.root : this.named[name]!), parts };
    } catch (error) {
      // Never `missing`: that would be a statement about one file.
      const field = name === undefined ? 'root' : `folders.${name}`;
      throw new TransportError('refused', `The folder \`${field}\` is not there (${codeOf(error)}). Make or mount it.`);
    }
  }
}
