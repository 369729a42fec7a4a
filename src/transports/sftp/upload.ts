import ssh2, { type Stats } from 'ssh2';
import { cannotResume, failure, quoted, untouched } from '../failures.js';
import { quiet } from '../lifeline.js';
import { piecesOf } from '../source.js';
import type { WriteMode } from '../transport.js';
import { hasStatus, Status, StatusError, type SftpSession } from './session.js';

/** The most that is sent beyond the oldest unconfirmed byte. Twice OpenSSH's channel window keeps the line full. */
export const WRITE_WINDOW = 4 * 1024 * 1024;
const MAX_REQUESTS = 128;

const { WRITE, CREAT, TRUNC, APPEND } = ssh2.utils.sftp.OPEN_MODE;
const FLAGS = { create: WRITE | CREAT | TRUNC, append: WRITE | CREAT | APPEND, resume: WRITE };

/** One file being written, with many requests in flight. */
export class Upload {
  private readonly activity: string;
  private readonly inFlight: { bytes: number; answer: Promise<void> }[] = [];
  private unconfirmed = 0;

  constructor(
    private readonly session: SftpSession,
    private readonly path: string,
    private readonly remote: string,
    private readonly mode: WriteMode,
  ) {
    this.activity = `writing ${quoted(path)}`;
  }

  async run(data: AsyncIterable<Buffer>): Promise<void> {
    const handle = await this.open();
    try {
      await this.pour(handle, await this.startOf(handle), data);
    } catch (error) {
      // Writes still in flight must not land after the caller has gone on to look at the file.
      for (const { answer } of this.inFlight)
        await this.session.life.wait(this.activity, answer).catch(() => undefined);
      await this.session.release(this.activity, handle);
      throw error;
    }
    await this.finish(handle);
  }

  private async open(): Promise<Buffer> {
    const { session } = this;
    const neverSent = session.life.ended;
    try {
      return await session.ask<Buffer>(this.activity, (done) =>
        session.channel.open(this.remote, FLAGS[this.mode.kind], done),
      );
    } catch (error) {
      throw neverSent || error instanceof StatusError ? untouched(error) : error;
    }
  }

  private async startOf(handle: Buffer): Promise<number> {
    const { mode, session } = this;
    if (mode.kind === 'create') return 0;
    const size = await this.sizeOf(handle);
    if (mode.kind === 'resume') {
      // Writing past the end would fill the gap with zeros, and the size would still come out right.
      if (size === undefined || size < mode.offset)
        throw untouched(cannotResume(session.endpoint, this.path, mode.offset));
      return mode.offset;
    }
    // Some servers ignore the append flag and write where the request says. OpenSSH ignores the position instead.
    if (size === undefined && !session.worksInOrder) {
      const text = `cannot append to ${quoted(this.path)}: the server hides its size; allow the user to see it`;
      throw untouched(failure(session.endpoint, 'refused', text));
    }
    return size ?? 0;
  }

  private async sizeOf(handle: Buffer): Promise<number | undefined> {
    const { session, activity } = this;
    const refused = (error: unknown): undefined => {
      if (!(error instanceof StatusError)) throw error;
    };
    const stats =
      (await session.ask<Stats>(activity, (done) => session.channel.fstat(handle, done)).catch(refused)) ??
      (await session.ask<Stats>(activity, (done) => session.channel.stat(this.remote, done)).catch(refused));
    return stats?.size;
  }

  private async pour(handle: Buffer, start: number, data: AsyncIterable<Buffer>): Promise<void> {
    const { session } = this;
    // An append is continued from whatever is there, so no write may overtake another or follow a failed one.
    const maxRequests = this.mode.kind === 'append' ? 1 : MAX_REQUESTS;
    let position = start;
    for await (const piece of piecesOf(data, session.writeBytes, session.life)) {
      while (this.inFlight.length >= maxRequests || this.unconfirmed + piece.length > WRITE_WINDOW)
        await this.confirm();
      const answer = session.send(this.activity, (done) =>
        session.channel.write(handle, piece, 0, piece.length, position, done),
      );
      this.inFlight.push({ bytes: piece.length, answer });
      this.unconfirmed += piece.length;
      position += piece.length;
    }
    if (!session.worksInOrder) while (this.inFlight.length > 0) await this.confirm();
  }

  private async confirm(): Promise<void> {
    const oldest = this.inFlight.shift();
    if (!oldest) return;
    await this.session.life.wait(this.activity, oldest.answer);
    this.unconfirmed -= oldest.bytes;
  }

  /** Where the server works in order, the last writes, the sync and the close share one round trip. */
  private async finish(handle: Buffer): Promise<void> {
    const { session, activity } = this;
    const synced = quiet(this.sync(handle));
    if (!session.worksInOrder) await session.life.wait(activity, synced).catch(() => undefined);
    // Quota and network file systems report their failures only here.
    const closed = session.send(activity, (done) => session.channel.close(handle, done));
    const failures: unknown[] = [];
    for (const answer of [...this.inFlight.map((write) => write.answer), synced, closed]) {
      await session.life.wait(activity, answer).catch((error: unknown) => failures.push(error));
    }
    if (failures.length > 0) throw failures[0];
  }

  private async sync(handle: Buffer): Promise<void> {
    const { session } = this;
    if (!session.offers('fsync@openssh.com')) return;
    try {
      await session.send(this.activity, (done) => session.channel.ext_openssh_fsync(handle, done));
    } catch (error) {
      // OpenSSH turns the EINVAL of a file system that cannot sync into "bad message".
      if (!hasStatus(error, Status.denied, Status.unsupported, Status.badMessage)) throw error;
      session.forget('fsync@openssh.com');
    }
  }
}
