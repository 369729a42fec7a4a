import { WebSocket } from 'ws';
import type { HostAddress } from '../client/host-address.js';
import { LinkError, readJson } from '../client/host-client.js';
import { codeOf, ZashikiError } from '../platform/errors.js';
import { keepHeartbeat } from '../transports/agent/heartbeat.js';
import { AGENT_PATH, MAX_FRAME_BYTES, SUBPROTOCOL, SUBSCRIBER_QUEUES_HEADER } from '../transports/agent/protocol.js';

const HANDSHAKE_MS = 15_000;

export const refusedToken = ({ url }: HostAddress): ZashikiError =>
  new ZashikiError(
    'unauthorized',
    `The host at ${url.origin} refused the token. Put one from zashiki token create NAME --terminal ID in the agent's file.`,
  );

/** Opens a link and hands it to `serve` before its first message. A LinkError is worth another try. */
export function dial<T>(
  host: HostAddress,
  subscriberQueues: boolean,
  stop: AbortSignal,
  serve: (socket: WebSocket) => Promise<T>,
): Promise<T> {
  const { url, token, ca } = host;
  const socket = new WebSocket(url.origin + url.pathname.replace(/\/$/, '') + AGENT_PATH, SUBPROTOCOL, {
    headers: { authorization: `Bearer ${token}`, [SUBSCRIBER_QUEUES_HEADER]: String(subscriberQueues) },
    maxPayload: MAX_FRAME_BYTES,
    handshakeTimeout: HANDSHAKE_MS,
    perMessageDeflate: false,
    ...(ca && { ca }),
  });
  const hangUp = (): void => socket.terminate();
  stop.addEventListener('abort', hangUp);
  return new Promise<T>((resolve, reject) => {
    let opened = false;
    socket.on('error', (error) => {
      const cause = codeOf(error) ?? error.message;
      const remedy = /CERT|UNABLE_TO_VERIFY/.test(cause) ? 'Set caFile to its certificate.' : 'Check url.';
      if (!opened) reject(new LinkError(`The host at ${url.origin} cannot be reached (${cause}). ${remedy}`));
    });
    socket.once('unexpected-response', (_, response) => {
      void readJson<{ fault?: string; message?: string } | null>(response)
        .catch(() => null)
        .then((body) => {
          const message = body?.message ?? `${url.origin} answered HTTP ${response.statusCode}. Check url.`;
          // Only the host's own word ends the agent, not that of a proxy in between.
          if (body?.fault === 'unauthorized') reject(refusedToken(host));
          else reject(body?.fault === 'forbidden' ? new ZashikiError('forbidden', message) : new LinkError(message));
          hangUp();
        });
    });
    socket.once('upgrade', (response) => socket.once('open', () => keepHeartbeat(socket, response.socket)));
    socket.once('open', () => {
      opened = true;
      resolve(serve(socket));
    });
  }).finally(() => stop.removeEventListener('abort', hangUp));
}
