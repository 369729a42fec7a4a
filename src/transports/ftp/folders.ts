import { failure, quoted } from '../failures.js';
import type { Listing } from '../listing.js';
import type { Control } from './control.js';
import type { DataCommands } from './data-commands.js';
import type { FtpSession } from './login.js';
import { parseListing } from './parse-listing.js';
import { wirePath } from './paths.js';
import { isPositive, type Reply } from './replies.js';
import { Transfer } from './transfer.js';

const MAX_LISTING_BYTES = 40 * 1024 * 1024;

/** Looks into folders. It enters them to do so, since LIST takes its argument for options and wildcards. */
export class Folders {
  private readonly control: Control;
  private readonly listCommands: string[];

  constructor(
    private readonly session: FtpSession,
    private readonly commands: DataCommands,
  ) {
    this.control = session.control;
    this.listCommands = [...(session.features.has('MLST') ? ['MLSD'] : []), 'LIST -a', 'LIST'];
  }

  async canEnter(folder: string): Promise<boolean> {
    if (!isPositive(await this.enter(folder))) return false;
    await this.leave(folder);
    return true;
  }

  /** The listing, or the reply with which the server refused it. */
  async list(folder: string): Promise<Listing | Reply> {
    if (folder === '') return this.listHere(folder);
    const entered = await this.enter(folder);
    if (!isPositive(entered)) return entered;
    try {
      return await this.listHere(folder);
    } finally {
      if (!this.control.life.ended) await this.leave(folder);
    }
  }

  private enter(folder: string): Promise<Reply> {
    const path = folder === '' ? (this.session.home ?? '.') : wirePath(this.control.endpoint, folder);
    return this.control.ask(`entering ${quoted(folder)}`, `CWD ${path}`);
  }

  private async leave(folder: string): Promise<void> {
    if (folder === '') return;
    const { control } = this;
    const back = this.session.home ?? folder.replace(/[^/]+/g, '..');
    const reply = await control.ask('returning to the root folder', `CWD ${back}`);
    if (isPositive(reply)) return;
    // Every later path would be taken from the wrong folder.
    const text = `cannot return to the root folder (${control.said(reply)}); set \`root\` to an absolute path`;
    throw control.life.fail(failure(control.endpoint, 'connection', text));
  }

  private async listHere(folder: string): Promise<Listing | Reply> {
    const activity = `listing ${quoted(folder)}`;
    let refusal: Reply = { code: 550, message: '' };
    for (const command of this.listCommands) {
      const started = await this.commands.start(activity, command);
      if (!(started instanceof Transfer)) {
        refusal = started.reply;
        continue;
      }
      const text = await this.textOf(started, folder);
      // vsftpd reports a folder that it may not read as a success: "226 Transfer done (but failed to open directory)".
      if (started.outcome && /failed to open|truncated/i.test(started.outcome.message)) {
        return { code: 550, message: started.outcome.message };
      }
      // A server that takes "-a" for a name finds nothing under it.
      if (command === 'LIST -a' && text.trim() === '') continue;
      return parseListing(text, this.control.endpoint.nameCode);
    }
    // Some servers report an empty folder as an error.
    return /no files found/i.test(refusal.message) ? { entries: [], complete: true } : refusal;
  }

  private async textOf(transfer: Transfer, folder: string): Promise<string> {
    let text = '';
    for await (const chunk of transfer.receive()) {
      text += chunk.toString('latin1');
      if (text.length > MAX_LISTING_BYTES) {
        throw failure(
          this.control.endpoint,
          'refused',
          `the listing of ${quoted(folder)} is over 40 MiB; clear it out`,
        );
      }
    }
    return text;
  }
}
