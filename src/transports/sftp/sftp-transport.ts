import type { FileEntryWithStats, Stats } from 'ssh2';
import { establish } from '../dial.js';
import { failure, notAFile, quoted, SettingError, untouched } from '../failures.js';
import { filesIn, findIn, type Finding, type ListedEntry, type Listing } from '../listing.js';
import { badName, checkPath, folderOf, lineageOf, nameOf } from '../names.js';
import type { Endpoint, RemoteStat, Transport, WriteMode } from '../transport.js';
import { download } from './download.js';
import { logIn } from './login.js';
import { hasStatus, Status, StatusError, type SftpSession } from './session.js';
import { Upload, WRITE_WINDOW } from './upload.js';

const MAX_LISTED_ENTRIES = 500_000;
const LANES = 16;

export async function connectSftp(endpoint: Endpoint, signal: AbortSignal | undefined): Promise<Transport> {
  const session = await logIn(endpoint, signal);
  const transport = new SftpTransport(session, endpoint);
  await establish(session.life, signal, () => transport.checkRoot());
  return transport;
}

class SftpTransport implements Transport {
  readonly unsafeTail = WRITE_WINDOW;

  constructor(
    private readonly session: SftpSession,
    private readonly endpoint: Endpoint,
  ) {}

  get closed(): boolean {
    return this.session.life.ended;
  }

  /** Other servers may keep only one file open. */
  get lanes(): number {
    return this.session.worksInOrder ? LANES : 1;
  }

  /** Under a root that is not there, such as an unmounted disk, every file would seem to be missing. */
  async checkRoot(): Promise<void> {
    const { root } = this.endpoint;
    if (!root) return;
    const found = await this.find('');
    if (found === 'folder' || found === 'unknown') return;
    const detail = `the root ${quoted(root)} ${found === 'missing' ? 'does not exist' : 'is not a folder'}`;
    throw new SettingError(
      this.endpoint,
      'root',
      detail,
      'check `root`: it is a path as this user sees it after login',
    );
  }

  async stat(path: string): Promise<RemoteStat | 'missing' | 'unknown'> {
    const found = await this.find(path);
    if (found === 'folder') throw notAFile(this.endpoint, path);
    return found;
  }

  async list(folder: string): Promise<string[]> {
    const listing = await this.listing(folder);
    // A server may leave the attributes out of a listing.
    for (const entry of listing.entries.filter(({ kind, stat }) => kind === 'other' && !stat)) {
      const remote = `${this.remote(folder)}/${entry.name}`;
      const stats = await this.session
        .ask<Stats>(`listing ${quoted(folder)}`, (done) => this.session.channel.lstat(remote, done))
        .catch((error: unknown) => {
          if (!(error instanceof StatusError && error.kind === 'missing')) throw error;
        });
      if (stats?.isFile()) entry.kind = 'file';
    }
    return filesIn(listing);
  }

  async makeFolder(folder: string): Promise<void> {
    this.remote(folder);
    for (const path of lineageOf(folder)) {
      try {
        await this.session.ask(`making the folder ${quoted(path)}`, (done) =>
          this.session.channel.mkdir(this.remote(path), done),
        );
      } catch (error) {
        // The protocol has no status for "exists".
        if (!(error instanceof StatusError)) throw error;
        const found = await this.find(path);
        if (found !== 'folder' && (found !== 'unknown' || path === folder)) throw error;
      }
    }
  }

  async write(path: string, data: AsyncIterable<Buffer>, mode: WriteMode): Promise<void> {
    let remote: string;
    try {
      remote = this.remoteFile(path);
    } catch (error) {
      throw untouched(error);
    }
    await new Upload(this.session, path, remote, mode).run(data);
  }

  async *read(path: string, offset = 0): AsyncGenerator<Buffer> {
    yield* download(this.session, path, this.remoteFile(path), offset);
  }

  async rename(from: string, to: string, replace: boolean): Promise<void> {
    const { session } = this;
    const activity = `renaming ${quoted(from)} to ${quoted(to)}`;
    const [source, target] = [this.remoteFile(from), this.remoteFile(to)];
    try {
      if (replace && (await this.renameOver(activity, source, target))) return;
      await session.ask(activity, (done) => session.channel.rename(source, target, done));
    } catch (error) {
      // "No such file" may be about the target's folder, and `missing` must speak only of the source.
      if (!(error instanceof StatusError) || error.kind !== 'missing' || (await this.find(from)) === 'missing')
        throw error;
      throw failure(
        this.endpoint,
        'refused',
        `${activity} failed (no such folder); check that the target's folder exists`,
      );
    }
  }

  async remove(path: string): Promise<void> {
    const remote = this.remoteFile(path);
    try {
      await this.session.ask(`deleting ${quoted(path)}`, (done) => this.session.channel.unlink(remote, done));
    } catch (error) {
      if (!(error instanceof StatusError)) throw error;
      if (error.kind !== 'missing' && (await this.find(path)) !== 'missing') throw error;
    }
  }

  close(): Promise<void> {
    return this.session.close();
  }

  destroy(): void {
    this.session.life.drop();
  }

  /** False when the server lacks or denies the rename that overwrites. */
  private async renameOver(activity: string, source: string, target: string): Promise<boolean> {
    const { session } = this;
    if (!session.offers('posix-rename@openssh.com')) return false;
    try {
      await session.ask(activity, (done) => session.channel.ext_openssh_rename(source, target, done));
      return true;
    } catch (error) {
      if (hasStatus(error, Status.denied, Status.unsupported)) return false;
      throw error;
    }
  }

  private async find(path: string): Promise<Finding> {
    const remote = this.remote(path);
    try {
      const stats = await this.session.ask<Stats>(`looking for ${quoted(path)}`, (done) =>
        this.session.channel.stat(remote, done),
      );
      return stats.isDirectory() ? 'folder' : (statOf(stats) ?? 'unknown');
    } catch (error) {
      if (!(error instanceof StatusError)) throw error;
      if (error.kind === 'missing') return 'missing';
    }
    // ssh2-sftp-client's own stat takes a general failure for "no such file". That is a guess.
    if (path === '') return 'unknown';
    try {
      return findIn(await this.listing(folderOf(path)), nameOf(path));
    } catch (error) {
      if (!(error instanceof StatusError)) throw error;
      return error.kind === 'missing' ? 'missing' : 'unknown';
    }
  }

  private async listing(folder: string): Promise<Listing> {
    const { session } = this;
    const activity = `listing ${quoted(folder)}`;
    const remote = this.remote(folder);
    const handle = await session.ask<Buffer>(activity, (done) => session.channel.opendir(remote, done));
    // The typings lack the option that keeps "." and "..".
    const readdir = session.channel.readdir.bind(session.channel) as (...args: unknown[]) => void;
    const entries: ListedEntry[] = [];
    try {
      while (entries.length <= MAX_LISTED_ENTRIES) {
        const batch = await session.ask<FileEntryWithStats[]>(activity, (done) =>
          readdir(handle, { full: true }, done),
        );
        // Some servers end with an empty batch instead of the status.
        if (batch.length === 0) return { entries, complete: false };
        for (const { filename, attrs } of batch) entries.push(entryOf(filename, attrs));
      }
      throw failure(this.endpoint, 'refused', `${quoted(folder)} has over ${MAX_LISTED_ENTRIES} entries; clear it out`);
    } catch (error) {
      if (hasStatus(error, Status.eof)) return { entries, complete: true };
      throw error;
    } finally {
      await session.release(activity, handle);
    }
  }

  private remoteFile(path: string): string {
    if (path === '') throw badName(this.endpoint, path, 'it is not a file; give a file name');
    return this.remote(path);
  }

  private remote(path: string): string {
    const { root, nameCode } = this.endpoint;
    if (path !== '') checkPath(this.endpoint, path);
    const remote = path === '' ? root || '.' : root ? `${root.replace(/\/+$/, '')}/${path}` : path;
    // ssh2 writes every name as UTF-8.
    if (nameCode !== 'utf-8' && /\P{ASCII}/u.test(remote)) {
      const why = `over SFTP, \`nameCode: ${nameCode}\` carries only ASCII; use an ASCII name or \`nameCode: utf-8\``;
      throw badName(this.endpoint, remote, why);
    }
    return remote;
  }
}

/** Every attribute is optional in the protocol. */
function statOf({ size, mtime }: Partial<Stats>): RemoteStat | undefined {
  if (size === undefined) return undefined;
  return mtime === undefined ? { size } : { size, modified: String(mtime) };
}

function entryOf(name: string, attrs: Stats): ListedEntry {
  const kind = attrs.isFile() ? 'file' : attrs.isDirectory() ? 'folder' : 'other';
  return { name, kind, stat: (attrs as Partial<Stats>).mode === undefined ? undefined : statOf(attrs) };
}
