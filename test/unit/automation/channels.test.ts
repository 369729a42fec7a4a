import { SMTPServer } from 'smtp-server';
import { expect, onTestFinished, test } from 'vitest';
import { sendMail } from '../../../src/automation/alerts/mail.js';
import { callWebhook } from '../../../src/automation/alerts/webhook.js';
import { loopbackCertificate, startReceiver } from '../../support/automation.js';
import { listenOnLoopback } from '../../support/ports.js';

const certificate = await loopbackCertificate();
const call = (url: string) =>
  callWebhook({ url, secret: 's', id: '1', body: {}, now: 0, stop: new AbortController().signal });

test.each(['tls', 'starttls'] as const)('mail over %s goes only to a server that is trusted', async (security) => {
  const seen: string[] = [];
  const smtp = new SMTPServer({
    ...{ ...certificate, secure: security === 'tls', disableReverseLookup: true, closeTimeout: 100 },
    onAuth: ({ username, password }, { secure }, done) => {
      seen.push(`${password} ${secure ? 'encrypted' : 'plain'}`);
      done(null, { user: username });
    },
    onRcptTo: ({ address }, _, done) => done(address.startsWith('gone') ? new Error('unknown') : null),
    onData: (stream, _, done) => void stream.toArray().then((chunks) => done(void seen.push(chunks.join('')))),
  }).on('error', () => undefined);
  const port = await listenOnLoopback(smtp.server);
  onTestFinished(() => smtp.close());
  const mail = { to: ['ops@example.jp', 'gone@example.jp'], from: 'z@example.jp', host: '127.0.0.1', user: 'u' };
  const send = (ca?: string) =>
    sendMail(
      { id: 'M', mail: { ...mail, port, security, ca }, password: 'secret' },
      { id: '1', subject: 'a\r\nBcc: x@example.jp', text: 'late' },
    );
  await expect(send()).rejects.toThrow(/certificate.*mail\.ca/);
  expect(seen).toEqual([]);
  expect(await send(certificate.cert)).toBe('The server refused gone@example.jp.');
  expect(seen).toEqual(['secret encrypted', expect.stringContaining('\r\n\r\nlate')]);
  expect(seen[1]).not.toMatch(/^Bcc:/m);
});

test('a webhook goes to no server that is not trusted', async () => {
  const receiver = await startReceiver(certificate);
  onTestFinished(() => void receiver.stop());
  await expect(call(`${receiver.url}/key`)).rejects.toThrow(/SELF_SIGNED.*NODE_EXTRA_CA_CERTS/);
  expect(receiver.calls).toEqual([]);
});

test('a redirect is a failure, and is not followed', async () => {
  const receiver = await startReceiver();
  onTestFinished(() => void receiver.stop());
  receiver.statuses.push(307);
  await expect(call(`${receiver.url}/key`)).rejects.toThrow(`${receiver.url} answered HTTP 307.`);
  expect(receiver.calls.map(({ path }) => path)).toEqual(['/key']);
});
