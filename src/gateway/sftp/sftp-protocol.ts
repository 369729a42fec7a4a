import { setImmediate as nextTurn, setTimeout } from 'node:timers/promises';
import ssh2, { type Connection, type ServerChannel } from 'ssh2';
import type { Protocol, ServerContext } from '../protocol.js';
import type { Visit } from '../visit.js';
import { eventOrAbort } from '../waiting.js';
import { authenticate } from './authenticate.js';
import { loadHostKey } from './host-key.js';
import { SftpRequests } from './requests.js';
import { packetsOf } from './wire.js';

const MAX_CHANNELS = 4;
/** More than a client that keeps to SSH's flow control can cause. */
const MAX_BUFFERED_BYTES = 8 * 2 ** 20;
const MAX_BYTES_BEFORE_LOGIN = 256 * 1024;

export async function sftpProtocol(context: ServerContext): Promise<Protocol> {
  const { key, fingerprint } = await loadHostKey(context.gateway.hostKeyFile, context.settings.home);
  return {
    name: 'sftp',
    fingerprint,
    refusal: 'Too many connections\r\n',
    serve: (visit) => serve(visit, key, context),
  };
}

async function serve(visit: Visit, key: string, context: ServerContext): Promise<void> {
  const { socket } = visit;
  const channels = new Map<ServerChannel, Promise<void>>();
  let sessions = 0;

  const greet = (client: Connection): void => {
    // Late enough for ssh2's own last words to leave.
    client.on('error', () => setImmediate(() => visit.end()));
    authenticate(client, visit, context.logins);
    client.on('session', (accept, reject) => {
      if (sessions >= MAX_CHANNELS) return reject();
      sessions++;
      const session = accept().once('close', () => sessions--);
      // Not ssh2's SFTP layer, which has no backpressure and garbles names that are not UTF-8.
      session.on('subsystem', (start, refuse, { name }) => {
        if (name !== 'sftp' || channels.size >= 2 * MAX_CHANNELS) return refuse?.();
        const channel = start() as ServerChannel | undefined;
        if (!channel) return;
        const closed = new AbortController();
        session.once('close', () => closed.abort());
        const served = serveChannel(client, channel, AbortSignal.any([closed.signal, visit.gone]), visit, context);
        channels.set(
          channel,
          served.finally(() => channels.delete(channel)),
        );
      });
    });
  };
  // A server for each connection, because ssh2 does not say which socket a client came by.
  new ssh2.Server({ hostKeys: [key], ident: 'Zashiki', algorithms: { compress: ['none'] } }, greet).injectSocket(
    socket,
  );
  socket.on('data', () => {
    const buffered = Math.max(socket.writableLength, ...[...channels.keys()].map((open) => open.readableLength));
    if (buffered > MAX_BUFFERED_BYTES || (!visit.loggedIn && socket.bytesRead > MAX_BYTES_BEFORE_LOGIN)) visit.end();
  });
  await eventOrAbort(socket, 'close', visit.gone);
  await Promise.all(channels.values());
}

/** One request at a time, and the next only when the answer has left: SSH's window then holds the client back. */
async function serveChannel(
  client: Connection,
  channel: ServerChannel,
  over: AbortSignal,
  visit: Visit,
  { folders }: ServerContext,
): Promise<void> {
  const outgoing = channel.outgoing as { window: number; packetSize: number };
  const requests = new SftpRequests(folders, visit, (line) => {
    // ssh2 resumes only one of a channel's two streams when the window opens again, so this one must never wait.
    if (!over.aborted && outgoing.window > line.length) channel.stderr.write(line);
  });
  for (const stream of [channel, channel.stderr]) stream.on('error', () => visit.end());
  try {
    // ssh2 would loop for ever on a packet size of 0.
    if (outgoing.packetSize < 512) return visit.end();
    for await (const packet of packetsOf(chunksOf(channel, over))) {
      // SQLite answers without leaving the event loop's turn, so a flood of requests would shut other clients out.
      await nextTurn();
      if (over.aborted) break;
      const answer = await visit.working(() => requests.answer(packet));
      if (over.aborted) break;
      channel.write(answer, () => channel.emit('answered'));
      await eventOrAbort(channel, 'answered', over);
      if (visit.socket.writableNeedDrain) await eventOrAbort(visit.socket, 'drain', over);
      while (isRekeying(client) && !over.aborted) await setTimeout(10);
    }
    await requests.close();
    if (over.aborted) return;
    // scp fails without an exit status, and sftp waits for our end of the channel.
    channel.exit(0);
    channel.end();
  } catch (error) {
    await visit.explain(error);
    visit.end();
  } finally {
    await requests.close();
  }
}

/** A channel's own iterator would close it before the exit status is sent. */
async function* chunksOf(channel: ServerChannel, over: AbortSignal): AsyncIterable<Buffer> {
  channel.once('end', () => channel.emit('readable'));
  while (!over.aborted && !channel.readableEnded) {
    const chunk = channel.read() as Buffer | null;
    if (chunk) yield chunk;
    else await eventOrAbort(channel, 'readable', over);
  }
}

/** During a key exchange ssh2 queues what is written, without limit and without saying so. */
function isRekeying(client: Connection): boolean {
  return Boolean((client as unknown as { _protocol: { _queue?: unknown[] } })._protocol._queue?.length);
}
