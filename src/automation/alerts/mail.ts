import { messageOf, ZashikiError } from '../../platform/errors.js';
import type { AlertRoute } from './alert.schema.js';

const TIMEOUT_MS = 15_000;
const PORTS = { starttls: 587, tls: 465, none: 25 };

export interface Letter {
  /** The same on every attempt, so that a mailbox can drop a repeat. */
  id: string;
  subject: string;
  text: string;
}

/** Resolves with a note on recipients that the server refused while it took the others. */
export async function sendMail({ mail, password }: AlertRoute, { id, subject, text }: Letter): Promise<string> {
  const { to, from, host, security = 'starttls', port = PORTS[security], user, ca } = mail!;
  const { createTransport } = await import('nodemailer');
  const transport = createTransport({
    ...{ host, port, secure: security === 'tls', requireTLS: security === 'starttls', ignoreTLS: security === 'none' },
    ...{
      connectionTimeout: TIMEOUT_MS,
      greetingTimeout: TIMEOUT_MS,
      socketTimeout: TIMEOUT_MS,
      dnsTimeout: TIMEOUT_MS,
    },
    ...{ auth: user === undefined ? undefined : { user, pass: password }, tls: { ca } },
    ...{ disableFileAccess: true, disableUrlAccess: true },
  });
  try {
    const headers = { 'Auto-Submitted': 'auto-generated' };
    const messageId = `<${id}@${from.split('@')[1]}>`;
    const { rejected } = await transport.sendMail({ from, to, subject, text, headers, messageId });
    return rejected.length > 0 ? `The server refused ${to.filter((one) => rejected.includes(one)).join(', ')}.` : '';
  } catch (error) {
    const hint = /STARTTLS|certificate/i.test(messageOf(error)) ? ' Check mail.security and mail.ca.' : '';
    throw new ZashikiError('failed', `Mail through ${host} port ${port} failed (${messageOf(error).trim()}).${hint}`);
  } finally {
    transport.close();
  }
}
