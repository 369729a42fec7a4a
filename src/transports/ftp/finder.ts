import { quoted } from '../failures.js';
import { findIn, type Finding } from '../listing.js';
import { folderOf, nameOf } from '../names.js';
import type { RemoteStat } from '../transport.js';
import type { Control } from './control.js';
import type { Folders } from './folders.js';
import type { FtpSession } from './login.js';
import { parseFacts } from './parse-listing.js';
import { wirePath } from './paths.js';
import { isPositive, isUnsupported, saysAbsent, saysNoRegularFile, sizeIn, type Reply } from './replies.js';

/**
 * Finds out whether a file is there. Recovery takes `missing` as proof that a rename happened,
 * and FTP has one code for "absent" and "denied", so `missing` needs evidence beyond the code.
 */
export class Finder {
  private readonly control: Control;
  private readonly unsupported = new Set<string>();

  constructor(
    session: FtpSession,
    private readonly folders: Folders,
  ) {
    this.control = session.control;
    if (!session.features.has('MLST')) this.unsupported.add('MLST');
  }

  async find(path: string, only?: 'size'): Promise<Finding> {
    if (path === '') return 'folder';
    const wire = wirePath(this.control.endpoint, path);
    const facts = await this.ask('MLST', path);
    const line = facts && isPositive(facts) ? /^(?:250-)? ?([^\s=]+=\S*; .*)$/m.exec(facts.message)?.[1] : undefined;
    const entry = line === undefined ? undefined : parseFacts(line);
    if (entry?.kind === 'folder') return 'folder';
    if (entry?.kind === 'file' && entry.stat) return entry.stat;

    const reply = await this.ask('SIZE', path);
    const size = reply && sizeIn(reply);
    if (size !== undefined) return only ? { size } : this.withTime(path, size);
    if (reply && reply.code < 400 && reply.code !== 213)
      throw this.control.refusal(`looking for ${quoted(path)}`, reply);

    const exists = [facts, reply].some((each) => each && isPositive(each));
    if (!exists && [facts, reply].some((each) => each && saysAbsent(each, wire))) return 'missing';
    if (await this.folders.canEnter(path)) return 'folder';
    // In a folder that we may enter, stat(2) fails only for what is not there.
    if (reply && saysNoRegularFile(reply) && (await this.folders.canEnter(folderOf(path)))) return 'missing';
    const listed = await this.findListed(path);
    return listed === 'missing' && (exists || (await this.isHidden(path))) ? 'unknown' : listed;
  }

  /** For a folder that could not be listed. SIZE cannot tell a closed folder from a missing one. */
  async lacksFolder(folder: string, refusal: Reply): Promise<boolean> {
    if (folder === '' || (await this.folders.canEnter(folder))) return false;
    return (
      saysAbsent(refusal, wirePath(this.control.endpoint, folder)) || (await this.findListed(folder)) === 'missing'
    );
  }

  /** The size by SIZE alone, where the server tells it. */
  async size(path: string): Promise<number | undefined> {
    const reply = await this.ask('SIZE', path);
    return reply && sizeIn(reply);
  }

  private async withTime(path: string, size: number): Promise<RemoteStat> {
    const reply = await this.ask('MDTM', path);
    return reply?.code === 213 ? { size, modified: reply.message.slice(4).trim() } : { size };
  }

  private async findListed(path: string): Promise<Finding> {
    const folder = folderOf(path);
    const listing = await this.folders.list(folder);
    if ('entries' in listing) return findIn(listing, nameOf(path));
    // The folder is either closed to us or not there. Its own parent may tell which.
    return folder !== '' && (await this.findListed(folder)) === 'missing' ? 'missing' : 'unknown';
  }

  /** vsftpd's `hide_file` keeps a file out of listings, but RNFR still finds it, and alone changes nothing. */
  private async isHidden(path: string): Promise<boolean> {
    if ((await this.ask('RNFR', path))?.code !== 350) return false;
    // Strict servers refuse whatever follows an RNFR, unless it is RNTO.
    await this.control.ask(`looking for ${quoted(path)}`, 'NOOP');
    return true;
  }

  private async ask(command: string, path: string): Promise<Reply | undefined> {
    if (this.unsupported.has(command)) return undefined;
    const { control } = this;
    const reply = await control.ask(`looking for ${quoted(path)}`, `${command} ${wirePath(control.endpoint, path)}`);
    if (!isUnsupported(reply)) return reply;
    this.unsupported.add(command);
    return undefined;
  }
}
