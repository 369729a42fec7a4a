import { LinkError } from '../client/host-client.js';
import { ZashikiError } from '../platform/errors.js';
import { LEAVE_CODES } from '../transports/agent/protocol.js';
import { Acceptor } from './acceptor.js';
import { backoffSeconds, type Context, pause } from './context.js';
import { dial } from './dial.js';
import { Folders } from './folders.js';
import { type Accept, Operations } from './operations.js';
import { printFile } from './print.js';
import { serveLink } from './serve-link.js';

/** A link that lasted this long was sound, so the pauses start again from the shortest. */
const SOUND_MS = 5000;

/** Passive mode (受動転送モード): keeps a link to the host until the agent stops or a request ends it. */
export async function runPassive(context: Context): Promise<void> {
  const { settings, state, log, stop } = context;
  const { root, folders: named, subscriberQueues, when } = settings.passive!;
  const folders = new Folders(root, named, state.id);
  const acceptor = new Acceptor(context);
  const accept: Accept | undefined =
    settings.acceptor.length > 0 ? (delivery, path) => acceptor.accept(delivery, path) : undefined;
  const print = settings.printer && ((path: string) => printFile(context, path));
  while (when === 'loop' && !state.looping && !stop.aborted) await pause(0.05, stop);

  let said: string | undefined;
  for (let failures = 0; !stop.aborted; await pause(backoffSeconds(failures++, settings.reconnectSeconds), stop)) {
    const started = performance.now();
    try {
      const { code, reason } = await dial(settings.host, subscriberQueues, stop, (socket) => {
        log.info('connected', { url: settings.host.url.origin });
        said = undefined;
        return serveLink(socket, new Operations(folders, accept, print));
      });
      if (code === LEAVE_CODES.success || code === LEAVE_CODES.failure) return leave(context, code, reason);
      if (!stop.aborted) log.warn('disconnected', { cause: reason || undefined });
      if (performance.now() - started > SOUND_MS) failures = 0;
    } catch (error) {
      if (!(error instanceof LinkError)) throw error;
      if (error.message !== said && !stop.aborted) log.warn('not connected', { cause: error.message });
      said = error.message;
    }
  }
}

function leave({ state, log }: Context, code: number, request: string): void {
  state.looping = false;
  log.info('passive mode ended', { request });
  if (code === LEAVE_CODES.success) return;
  throw new ZashikiError(
    'failed',
    `Request ${request} failed, and its AERKB=E ends passive mode. See zashiki request show ${request} at the host.`,
  );
}
