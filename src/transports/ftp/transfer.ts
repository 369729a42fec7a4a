import type { Socket } from 'node:net';
import { messageOf } from '../../platform/errors.js';
import { failure, serverText } from '../failures.js';
import { piecesOf } from '../source.js';
import { TransportError } from '../transport.js';
import type { Control } from './control.js';
import type { DataLink } from './data-link.js';
import { dataFailure } from './data-modes.js';
import { isPositive, type Reply } from './replies.js';

const PIECE_BYTES = 1024 * 1024;

/** Replies that blame the data connection, not the file. */
export function blamesData({ code }: Reply): boolean {
  return code === 425 || code === 426 || code === 522;
}

/** A transfer that the server has agreed to. It succeeds only if the data and the final reply both do. */
export class Transfer {
  private readonly final: Promise<Reply>;
  /** The final reply, once it is in. It may overtake the data. */
  outcome: Reply | undefined;

  constructor(
    private readonly control: Control,
    private readonly link: DataLink,
    private readonly activity: string,
    readonly opening: Reply,
  ) {
    // Some servers skip the 150 when there is nothing to send.
    this.final = (opening.code < 200 ? control.nextFinal() : Promise.resolve(opening)).then((reply) => {
      this.outcome = reply;
      if (!isPositive(reply)) link.abort();
      return reply;
    });
  }

  async send(data: AsyncIterable<Buffer>): Promise<void> {
    const { life } = this.control;
    const socket = await this.connected();
    for await (const piece of piecesOf(data, PIECE_BYTES, life)) {
      await this.step(
        new Promise<void>((resolve, reject) => {
          if (this.outcome) throw new Error('the server ended it early');
          socket.write(piece, (error) => (error ? reject(error) : resolve()));
        }),
      );
    }
    await this.step(this.link.finish(socket));
    await this.conclude();
  }

  async *receive(): AsyncGenerator<Buffer> {
    await this.connected();
    const next = (): Promise<Buffer | undefined> => this.step(this.link.inbox.next());
    let stopped = true;
    try {
      for (let chunk = await next(); chunk; chunk = await next()) yield chunk;
      stopped = false;
    } catch (error) {
      stopped = false;
      throw error;
    } finally {
      // Servers answer ABOR with one reply or with two, so after it no reply could be matched to its command.
      if (stopped) this.control.life.drop();
    }
    await this.conclude();
  }

  private connected(): Promise<Socket> {
    return this.step(this.link.ready, `opening the data connection for ${this.activity}`);
  }

  private async step<T>(work: Promise<T>, activity = this.activity): Promise<T> {
    const { control } = this;
    try {
      return await control.life.wait(activity, work);
    } catch (error) {
      if (error instanceof TransportError) throw error;
      // The server usually knows why, a full disk for one.
      this.link.abort();
      await this.conclude();
      const why = serverText(control.endpoint, messageOf(error));
      const text = `the data connection broke while ${this.activity} (${why}); check the network and the server's log`;
      throw control.life.fail(failure(control.endpoint, 'connection', text));
    }
  }

  private async conclude(): Promise<void> {
    const { control } = this;
    const reply = await control.life.wait(this.activity, this.final);
    this.link.release();
    if (isPositive(reply)) return;
    if (!blamesData(reply)) throw control.refusal(this.activity, reply);
    const detail = `${this.activity} failed (${control.said(reply)})`;
    const broken = failure(control.endpoint, 'connection', `${detail}; check the network and the server's log`);
    throw control.life.fail(reply.code === 426 ? broken : dataFailure(control, detail));
  }
}
