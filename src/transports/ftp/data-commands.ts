import { untouched } from '../failures.js';
import { DataLink } from './data-link.js';
import { dataFailure, DataModes } from './data-modes.js';
import type { FtpSession } from './login.js';
import type { Reply } from './replies.js';
import { blamesData, Transfer } from './transfer.js';

/** The server would not start a transfer. The connection is still good. */
export interface Declined {
  by: 'REST' | 'command';
  reply: Reply;
}

/** Starts the commands that need a data connection. */
export class DataCommands {
  private readonly modes: DataModes;

  constructor(private readonly session: FtpSession) {
    this.modes = new DataModes(session.control);
  }

  async start(activity: string, command: string, offset = 0): Promise<Transfer | Declined> {
    const { control } = this.session;
    const link = new DataLink(this.session);
    let sent = false;
    try {
      control.life.check();
      await this.modes.arrange(link);
      // REST holds only for the very next command, so it comes after PASV or PORT.
      const restart = offset > 0 ? await control.ask(activity, `REST ${offset}`) : undefined;
      if (restart && restart.code !== 350) {
        if (restart.code < 400) throw control.refusal(activity, restart);
        link.release();
        return { by: 'REST', reply: restart };
      }
      sent = true;
      const reply = await control.ask(activity, command);
      if (reply.code < 300) return new Transfer(control, link, activity, reply);
      // vsftpd has opened the file, and so emptied it, by the time it finds that the data connection fails.
      if (blamesData(reply)) throw dataFailure(control, `${activity} failed (${control.said(reply)})`);
      if (reply.code < 400) throw control.refusal(activity, reply);
      link.release();
      // vsftpd keeps the position of a REST whose command it denied, and would apply it to the next file.
      if (restart) await control.ask(activity, 'REST 0');
      return { by: 'command', reply };
    } catch (error) {
      // Every failure here is of kind `connection`, and callers expect a new one after that.
      control.life.drop();
      throw sent ? error : untouched(error);
    }
  }
}
