import { dial } from '../dial.js';
import { SettingError } from '../failures.js';
import { Tls } from '../ftp/tls.js';
import { Lifeline } from '../lifeline.js';
import type { Endpoint } from '../transport.js';

const PATIENCE_SECONDS = 3;

/** Which protocol the endpoint's port speaks, judged from its first words. Sends no credential. */
export async function sniffProtocol(endpoint: Endpoint): Promise<Endpoint['protocol'] | undefined> {
  const brief = { ...endpoint, timeoutSeconds: Math.min(endpoint.timeoutSeconds, PATIENCE_SECONDS) };
  const greeting = await greetingOf(new Lifeline(brief));
  if (greeting.startsWith('SSH-')) return 'sftp';
  if (/^220[ -]/.test(greeting)) return 'ftp';
  // A TLS server waits for the client to speak first.
  return (await speaksTls(new Lifeline(brief))) ? 'ftps-implicit' : undefined;
}

async function greetingOf(life: Lifeline): Promise<string> {
  try {
    const socket = await dial(life);
    const first = new Promise<Buffer>((resolve) => socket.once('data', resolve).once('end', () => life.drop()));
    return (await life.wait('waiting for a greeting', first)).toString('latin1');
  } catch {
    return '';
  } finally {
    life.drop();
  }
}

async function speaksTls(life: Lifeline): Promise<boolean> {
  const tls = new Tls(life.endpoint);
  try {
    const socket = await dial(life);
    (await life.wait('starting TLS', tls.secure(socket))).destroy();
    return true;
  } catch (error) {
    const explained = tls.explain(error);
    return explained instanceof SettingError && explained.problem !== 'protocol';
  } finally {
    life.drop();
  }
}
