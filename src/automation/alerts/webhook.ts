import { createHmac } from 'node:crypto';
import { request as httpRequest } from 'node:http';
import { codeOf, messageOf, ZashikiError } from '../../platform/errors.js';
import { version } from '../../platform/version.js';

const TIMEOUT_SECONDS = 15;

export interface WebhookCall {
  url: string;
  secret: string;
  /** The same on every attempt. */
  id: string;
  body: object;
  now: number;
  stop: AbortSignal;
}

/** Resolves on a 2xx answer. A redirect is not followed, and the answer's body is not read. */
export async function callWebhook({ url, secret, id, body, now, stop }: WebhookCall): Promise<void> {
  const text = JSON.stringify({ id, ...body });
  const timestamp = Math.floor(now / 1000);
  const { protocol, origin } = new URL(url);
  const send = protocol === 'https:' ? (await import('node:https')).request : httpRequest;
  const headers = {
    'content-type': 'application/json',
    'user-agent': `Zashiki/${version()}`,
    'zashiki-id': id,
    'zashiki-timestamp': timestamp,
    'zashiki-signature': `sha256=${createHmac('sha256', secret).update(`${timestamp}.${text}`).digest('hex')}`,
  };
  const request = send(url, { method: 'POST', agent: false, headers, signal: stop });
  const timer = setTimeout(
    () => request.destroy(new Error(`no answer in ${TIMEOUT_SECONDS} s`)),
    TIMEOUT_SECONDS * 1000,
  );
  const status = await new Promise<number>((resolve, reject) => {
    request.on('response', (response) => resolve(response.statusCode!));
    request.on('error', (error) => {
      const cause = codeOf(error) ?? messageOf(error);
      const hint = /SELF_SIGNED|UNABLE_TO/.test(cause) ? " Name its CA's file in the host's NODE_EXTRA_CA_CERTS." : '';
      reject(new ZashikiError('failed', `${origin} cannot be reached (${cause}).${hint}`));
    });
    request.end(text);
  }).finally(() => {
    clearTimeout(timer);
    request.destroy();
  });
  if (status < 200 || status > 299) throw new ZashikiError('failed', `${origin} answered HTTP ${status}.`);
}
