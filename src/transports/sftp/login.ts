import type { Socket } from 'node:net';
import type { AnyAuthMethod, AuthHandlerMiddleware, ServerHostKeyAlgorithm, SFTPWrapper } from 'ssh2';
import SftpClient from 'ssh2-sftp-client';
import { messageOf, oneLine } from '../../platform/errors.js';
import { dial, establish } from '../dial.js';
import { connectionLost, failure, serverText, SettingError } from '../failures.js';
import { Lifeline } from '../lifeline.js';
import { TransportError, type Endpoint } from '../transport.js';
import { algorithmsFor, hostKeyAlgorithms } from './algorithms.js';
import { Authentication } from './authentication.js';
import { describeKey, matches, type HostKey } from './host-key.js';
import { SftpSession } from './session.js';

/** A server has a key of each type and shows one for each connection, so a mismatch is tried with the other types. */
export async function logIn(endpoint: Endpoint, signal: AbortSignal | undefined): Promise<SftpSession> {
  const strangers: HostKey[] = [];
  let offer = hostKeyAlgorithms(endpoint, []);
  for (;;) {
    const life = new Lifeline(endpoint);
    try {
      return await establish(life, signal, () => attempt(life, offer, strangers));
    } catch (error) {
      const problem = error instanceof SettingError ? error.problem : undefined;
      const [first] = strangers;
      if (!first || (problem !== 'host-key' && problem !== 'algorithms')) throw error;
      const seenTypes = strangers.map(({ type }) => type);
      const rest = hostKeyAlgorithms(endpoint, seenTypes);
      if (rest.length === 0 || rest.length === offer.length) throw changedKey(endpoint, first);
      offer = rest;
    }
  }
}

async function attempt(life: Lifeline, offer: ServerHostKeyAlgorithm[], strangers: HostKey[]): Promise<SftpSession> {
  const { endpoint } = life;
  const authentication = new Authentication(endpoint, (error) => life.fail(error));
  const socket = await dial(life);
  // Without these callbacks the library logs to the console. The listeners below hear of every failure.
  const client = new SftpClient('zashiki', {});
  watch(client, life);

  let accepted: HostKey | undefined;
  const hostVerifier = (blob: Buffer): boolean => {
    const key = describeKey(blob);
    // Also called when a long session exchanges keys again.
    const pinned = accepted?.fingerprint ?? endpoint.hostKey;
    if (pinned === undefined || matches(key, pinned)) {
      accepted = key;
      return true;
    }
    strangers.push(key);
    life.fail(changedKey(endpoint, key));
    return false;
  };
  const nextAttempt = async (offered: string[] | null, next: (method: AnyAuthMethod) => void): Promise<void> => {
    if (offered === null && accepted && endpoint.hostKey === undefined) await record(endpoint, accepted);
    const method = life.ended ? undefined : authentication.next(offered);
    if (method) next(method);
  };
  const authHandler: AuthHandlerMiddleware = (offered, _partial, next) => {
    nextAttempt(offered, next).catch((error: unknown) => life.fail(classify(endpoint, error)));
  };

  const opening = client.connect({
    sock: socket,
    username: endpoint.user,
    readyTimeout: 0,
    algorithms: algorithmsFor(endpoint, offer),
    hostVerifier,
    authHandler,
  });
  refuseFtpGreeting(socket, life);
  // Only the greeting and the key count as progress: a tarpit can trickle bytes for ever.
  life.gauge = () => String(socket.bytesRead > 0) + String(accepted !== undefined);
  let channel: SFTPWrapper;
  try {
    channel = await life.wait('logging in', opening);
  } catch (error) {
    throw life.fail(classify(endpoint, error));
  }
  return new SftpSession(life, client, channel, socket);
}

function watch(client: SftpClient, life: Lifeline): void {
  const { endpoint } = life;
  client.on('error', (error: unknown) => life.fail(classify(endpoint, error)));
  for (const event of ['end', 'close']) client.on(event, () => life.fail(connectionLost(endpoint)));
  client.on('change password', () => {
    const remedy = 'set a new one on the server, and then in `password`';
    life.fail(new SettingError(endpoint, 'login', 'the password has expired', remedy));
  });
}

/** SSH allows any text before its own greeting, so ssh2 would wait on an FTP server until the deadline. */
function refuseFtpGreeting(socket: Socket, life: Lifeline): void {
  socket.prependOnceListener('data', (chunk: Buffer) => {
    if (!/^220[ -]/.test(chunk.toString('latin1', 0, 4)) || chunk.includes('SSH-')) return;
    const remedy = 'set `protocol: ftp` or `protocol: ftps`, or check `port`';
    life.fail(new SettingError(life.endpoint, 'protocol', 'the server speaks FTP, not SSH', remedy));
  });
}

async function record(endpoint: Endpoint, key: HostKey): Promise<void> {
  try {
    await endpoint.onHostKey?.(key.fingerprint);
  } catch (error) {
    if (error instanceof TransportError) throw error;
    throw failure(endpoint, 'connection', `the host key could not be recorded: ${oneLine(messageOf(error))}`);
  }
}

function changedKey(endpoint: Endpoint, key: HostKey): SettingError {
  const detail = `the host key is ${key.fingerprint}, not the expected ${oneLine(endpoint.hostKey ?? 'one')}`;
  const remedy = "if the server's operator confirms the new key, put it in `hostKey`";
  return new SettingError(endpoint, 'host-key', detail, remedy);
}

function classify(endpoint: Endpoint, error: unknown): TransportError {
  if (error instanceof TransportError) return error;
  const text = serverText(endpoint, messageOf(error));
  if (/no matching/i.test(text)) {
    const remedy = endpoint.legacyAlgorithms
      ? 'enable a common one on the server'
      : 'for an old server set `legacyAlgorithms: true`';
    return new SettingError(endpoint, 'algorithms', `no algorithm in common (${text})`, remedy);
  }
  if (/too many authentication failures/i.test(text)) {
    const remedy = 'check `user`, and `password` or `privateKeyFile`';
    return new SettingError(endpoint, 'login', `the login was refused (${text})`, remedy);
  }
  if (/subsystem|establishing SFTP session|Packet length \d+ exceeds/i.test(text)) {
    const remedy = "enable SFTP for this user, and keep the user's login scripts from printing";
    return new SettingError(endpoint, 'protocol', `SFTP did not start (${text})`, remedy);
  }
  return connectionLost(endpoint, error);
}
