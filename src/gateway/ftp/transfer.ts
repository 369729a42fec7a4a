import type { Socket } from 'node:net';
import { finished, pipeline } from 'node:stream/promises';
import { codeOf } from '../../platform/errors.js';
import type { DataLink } from './data-link.js';
import { FtpError, type Reply } from './reply.js';
import type { Session } from './session.js';

/** How long a client may keep a finished data connection open before it gets its 226 anyway. */
const EARLY_REPLY_MS = 1000;

export const broken = (): FtpError => new FtpError(426, 'The transfer broke off, and changed nothing. Start it again.');

/** One use of the data connection. */
export class Transfer {
  private replied = false;

  private constructor(
    private readonly session: Session,
    private readonly link: DataLink,
    readonly offset: number,
  ) {}

  /** Uses up the session's data connection and its REST, however `work` ends. */
  static async run(session: Session, work: (transfer: Transfer) => Promise<string>): Promise<Reply | undefined> {
    const { link, control, restartAt, protectData, context, visit } = session;
    session.restartAt = 0;
    if (!link) return [425, 'Send PASV, EPSV, PORT or EPRT first.'];
    const transfer = new Transfer(session, link, restartAt);
    const abort = (): void => link.close();
    control.on('abort', abort);
    try {
      if (!protectData && !context.gateway.plainFtp) return [521, 'Data must be encrypted. Send PROT P.'];
      const text = await work(transfer);
      return transfer.replied ? undefined : [226, text];
    } catch (error) {
      if (!transfer.replied) throw error;
      await visit.explain(error);
      return undefined;
    } finally {
      control.off('abort', abort);
      session.dropLink();
    }
  }

  /** Resolves when the client has closed its side in good order. One that leaves bytes unread resets instead. */
  async send(chunks: AsyncIterable<Buffer> | Buffer[], note = ''): Promise<void> {
    const { visit, control } = this.session;
    const socket = await this.connect(note);
    // A client that closes before the last bytes are even written cannot have them.
    let left = false;
    socket.once('end', () => (left = true));
    let early: NodeJS.Timeout | undefined;
    socket.resume();
    const paced = async function* (): AsyncIterable<Buffer> {
      for await (const chunk of chunks) {
        if (left) throw broken();
        visit.touch();
        yield chunk;
      }
    };
    try {
      await pipeline(paced, socket);
      early = setTimeout(() => {
        this.replied = true;
        control.reply(226, 'Sent.');
      }, EARLY_REPLY_MS);
      await finished(socket);
    } catch (error) {
      throw codeOf(error) ? broken() : error;
    } finally {
      clearTimeout(early);
    }
  }

  async *receive(): AsyncIterable<Buffer> {
    const socket = await this.connect('');
    try {
      for await (const chunk of socket.iterator({ destroyOnReturn: false })) {
        this.session.visit.touch();
        yield chunk as Buffer;
      }
    } catch {
      throw broken();
    }
    // libuv reports a reset that comes right behind data as a normal end. An empty write finds it out.
    if (socket.writable && (await new Promise((done) => socket.write(Buffer.alloc(0), done)))) throw broken();
    // Clients wait for our end of TLS before they read the reply.
    socket.end();
  }

  /** The end of the data proves nothing alone: a killed or aborting client closes its connection just the same. */
  async confirm(): Promise<void> {
    const { control } = this.session;
    const alive = await control.outlivesData();
    // A client that already has its 226 may say QUIT and be gone at once.
    if (!(alive || (this.replied && control.hasAsked('QUIT'))) || control.abortAsked) throw broken();
  }

  private connect(note: string): Promise<Socket> {
    const { control, protectData, secureContext } = this.session;
    control.reply(150, `Opening the data connection${note}.`);
    return this.link.open(protectData ? secureContext : undefined);
  }
}
