import { failure, quoted, untouched } from '../failures.js';
import { quiet } from '../lifeline.js';
import { hasStatus, Status, StatusError, type SftpSession } from './session.js';

const READ_WINDOW = 4 * 1024 * 1024;
const MAX_REQUESTS = 128;
/** On a shorter line a wider window only slows the reading down. */
const LONG_LINE_MS = 8;
/** One short answer is no reason to ask for crumbs from then on. */
const MIN_REQUEST_BYTES = 4096;

interface Request {
  length: number;
  /** Empty at the end of the file. */
  answer: Promise<Buffer>;
}

export async function* download(
  session: SftpSession,
  path: string,
  remote: string,
  offset: number,
): AsyncGenerator<Buffer> {
  const activity = `reading ${quoted(path)}`;
  const asked = performance.now();
  const handle = await session
    .ask<Buffer>(activity, (done) => session.channel.open(remote, 'r', done))
    .catch((error: unknown) => {
      throw untouched(error);
    });
  let orderly = false;
  try {
    if (performance.now() - asked > LONG_LINE_MS) session.widen();
    yield* chunksOf(session, activity, handle, offset);
    orderly = true;
  } catch (error) {
    orderly = error instanceof StatusError;
    throw error;
  } finally {
    // A reader that stops early should not wait for megabytes that are already on their way.
    if (orderly) await session.release(activity, handle);
    else session.life.drop();
  }
}

async function* chunksOf(
  session: SftpSession,
  activity: string,
  handle: Buffer,
  offset: number,
): AsyncGenerator<Buffer> {
  const ask = (position: number, length: number): Request => request(session, activity, handle, position, length);
  const inFlight: Request[] = [];
  let size = session.readBytes;
  // Most files fit in one request, so the window opens only when the file proves longer.
  let depth = 1;
  let asked = offset;
  let position = offset;
  let wasShort = 0;
  for (;;) {
    for (; inFlight.length < depth; asked += size) inFlight.push(ask(asked, size));
    const { length, answer } = inFlight.shift() as Request;
    const chunk = await session.life.wait(activity, answer);
    if (chunk.length === 0) return;
    position += chunk.length;
    // More data after a short answer: that was the server's limit, not the end of the file.
    if (wasShort > 0) size = Math.min(size, Math.max(wasShort, MIN_REQUEST_BYTES));
    wasShort = chunk.length < length ? chunk.length : 0;
    if (wasShort > 0) inFlight.unshift(ask(position, length - chunk.length));
    else depth = Math.min(depth * 8, MAX_REQUESTS, Math.ceil(READ_WINDOW / size));
    yield chunk;
  }
}

function request(session: SftpSession, activity: string, handle: Buffer, position: number, length: number): Request {
  const buffer = Buffer.allocUnsafe(length);
  const answer = session
    .send<number>(activity, (done) =>
      // Without this flag ssh2 reports the end of the file and an empty answer alike.
      session.channel.read(handle, buffer, 0, length, position, Object.assign(done, { _wantEOFError: true })),
    )
    .then(
      (bytes) => {
        if (bytes > 0) return buffer.subarray(0, bytes);
        const text = `${activity} gave neither data nor the end of the file at byte ${position}; check the server's log`;
        throw failure(session.endpoint, 'connection', text);
      },
      (error: unknown) => {
        if (hasStatus(error, Status.eof)) return Buffer.alloc(0);
        throw error;
      },
    );
  return { length, answer: quiet(answer) };
}
