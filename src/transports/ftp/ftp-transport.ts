import { establish } from '../dial.js';
import { cannotResume, failure, notAFile, quoted, untouched } from '../failures.js';
import { Lifeline } from '../lifeline.js';
import { filesIn } from '../listing.js';
import { lineageOf } from '../names.js';
import type { Endpoint, RemoteStat, Transport, TransportError, WriteMode } from '../transport.js';
import type { Control } from './control.js';
import { DataCommands, type Declined } from './data-commands.js';
import { Finder } from './finder.js';
import { Folders } from './folders.js';
import { logIn, type FtpSession } from './login.js';
import { wirePath } from './paths.js';
import { announcedSize, isPositive, type Reply } from './replies.js';
import { Transfer } from './transfer.js';

/** Refusals that may come after the server has opened the file. */
const LATE_REFUSALS = [451, 551, 552];

export function connectFtp(endpoint: Endpoint, signal: AbortSignal | undefined): Promise<Transport> {
  const life = new Lifeline(endpoint);
  return establish(life, signal, async () => new FtpTransport(await logIn(life), endpoint));
}

class FtpTransport implements Transport {
  /** A file is written as one stream, so what is there has no holes. */
  readonly unsafeTail = 0;
  private readonly control: Control;
  private readonly commands: DataCommands;
  private readonly folders: Folders;
  private readonly finder: Finder;

  constructor(
    session: FtpSession,
    private readonly endpoint: Endpoint,
  ) {
    this.control = session.control;
    this.commands = new DataCommands(session);
    this.folders = new Folders(session, this.commands);
    this.finder = new Finder(session, this.folders);
  }

  get closed(): boolean {
    return this.control.life.ended;
  }

  async stat(path: string, only?: 'size'): Promise<RemoteStat | 'missing' | 'unknown'> {
    const found = await this.finder.find(path, only);
    if (found === 'folder') throw notAFile(this.endpoint, path);
    return found;
  }

  async list(folder: string): Promise<string[]> {
    const activity = `listing ${quoted(folder)}`;
    const listing = await this.folders.list(folder);
    if (!('entries' in listing)) {
      const missing = await this.finder.lacksFolder(folder, listing);
      throw this.control.refusal(activity, listing, missing ? 'missing' : 'refused');
    }
    // Leaving out a line that we cannot read would leave its file uncollected without a word.
    if (!listing.complete) {
      const text = `${activity} gave lines that are not in Unix, DOS or MLSD form; switch the server's listing style`;
      throw failure(this.endpoint, 'refused', text);
    }
    return filesIn(listing);
  }

  async makeFolder(folder: string): Promise<void> {
    if (folder !== '') wirePath(this.endpoint, folder);
    let refusal: TransportError | undefined;
    for (const path of lineageOf(folder)) {
      const activity = `making the folder ${quoted(path)}`;
      const reply = await this.control.ask(activity, `MKD ${wirePath(this.endpoint, path)}`);
      // FTP has no code for "exists".
      refusal = isPositive(reply) ? undefined : this.control.refusal(activity, reply);
    }
    if (refusal && !(await this.folders.canEnter(folder))) throw refusal;
  }

  async write(path: string, data: AsyncIterable<Buffer>, mode: WriteMode): Promise<void> {
    const activity = `writing ${quoted(path)}`;
    const offset = mode.kind === 'resume' ? mode.offset : 0;
    let wire: string;
    let present = 0;
    try {
      wire = wirePath(this.endpoint, path);
      if (offset > 0) present = await this.sizeForResume(path, offset);
    } catch (error) {
      throw untouched(error);
    }
    let started = await this.commands.start(activity, `${mode.kind === 'append' ? 'APPE' : 'STOR'} ${wire}`, offset);
    // ProFTPD refuses REST before STOR unless told otherwise. From the very end of the file, APPE does the same.
    if (!(started instanceof Transfer) && offset > 0 && present === offset) {
      started = await this.commands.start(activity, `APPE ${wire}`);
    }
    if (started instanceof Transfer) return started.send(data);
    const refusal = this.control.refusal(activity, started.reply);
    throw LATE_REFUSALS.includes(started.reply.code) ? refusal : untouched(refusal);
  }

  async *read(path: string, offset = 0): AsyncGenerator<Buffer> {
    const activity = `reading ${quoted(path)}`;
    const command = `RETR ${wirePath(this.endpoint, path)}`;
    let started: Transfer | Declined = await this.commands.start(activity, command, offset);
    let position = offset;
    if (!(started instanceof Transfer) && started.by === 'REST') {
      started = await this.commands.start(activity, command);
      position = 0;
    }
    if (!(started instanceof Transfer)) throw untouched(await this.refusalAbout(path, activity, started.reply));
    for await (const chunk of started.receive()) {
      const skip = Math.max(0, offset - position);
      position += chunk.length;
      if (skip < chunk.length) yield chunk.subarray(skip);
    }
    // A firewall that closes the data connection in an orderly way leaves both sides thinking that all went well.
    // After a REST, some servers announce the whole length and some the rest.
    const announced = announcedSize(started.opening);
    const size = offset === 0 && announced !== undefined ? announced : ((await this.finder.size(path)) ?? announced);
    if (size !== undefined && position < size) {
      const text = `${activity} ended after ${position} of ${size} bytes; check the network and the server's log`;
      throw this.control.life.fail(failure(this.endpoint, 'connection', text));
    }
  }

  /** FTP has one rename, and the server decides whether it overwrites. */
  async rename(from: string, to: string): Promise<void> {
    const activity = `renaming ${quoted(from)} to ${quoted(to)}`;
    const [source, target] = [wirePath(this.endpoint, from), wirePath(this.endpoint, to)];
    const ready = await this.control.ask(activity, `RNFR ${source}`);
    if (ready.code !== 350) throw await this.refusalAbout(from, activity, ready);
    const reply = await this.control.ask(activity, `RNTO ${target}`);
    if (!isPositive(reply)) throw this.control.refusal(activity, reply);
  }

  async remove(path: string): Promise<void> {
    const activity = `deleting ${quoted(path)}`;
    const reply = await this.control.ask(activity, `DELE ${wirePath(this.endpoint, path)}`);
    if (isPositive(reply)) return;
    const refusal = await this.refusalAbout(path, activity, reply);
    if (refusal.kind !== 'missing') throw refusal;
  }

  close(): Promise<void> {
    return this.control.life.dropAfter(() => this.control.ask('logging out', 'QUIT'));
  }

  destroy(): void {
    this.control.life.drop();
  }

  /** Writing past the end would fill the gap with zeros, and the size would still come out right. */
  private async sizeForResume(path: string, offset: number): Promise<number> {
    const found = await this.finder.find(path);
    if (typeof found === 'string' || found.size < offset) throw cannotResume(this.endpoint, path, offset);
    return found.size;
  }

  /** Of kind `missing` only when the path is certainly absent. */
  private async refusalAbout(path: string, activity: string, reply: Reply): Promise<TransportError> {
    const missing = reply.code >= 400 && (await this.finder.find(path)) === 'missing';
    return this.control.refusal(activity, reply, missing ? 'missing' : 'refused');
  }
}
