import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { dial } from '../dial.js';
import { failure, quoted, SettingError } from '../failures.js';
import type { Lifeline } from '../lifeline.js';
import { encodeName } from '../names.js';
import { TransportError, type Endpoint } from '../transport.js';
import { Control } from './control.js';
import { toWire } from './paths.js';
import { isPositive, quotedFolder, type Reply } from './replies.js';
import { Tls } from './tls.js';

/** A logged-in connection in binary mode, whose current folder is the root. */
export interface FtpSession {
  control: Control;
  tls: Tls | undefined;
  features: Set<string>;
  /** The root as the server spells it. Absent when the server will not say. */
  home: string | undefined;
}

const LOGGING_IN = 'logging in';

export async function logIn(life: Lifeline): Promise<FtpSession> {
  const { endpoint } = life;
  const tls = endpoint.protocol === 'ftp' ? undefined : new Tls(endpoint);
  const socket = await dial(life);
  const control = new Control(
    life,
    tls && endpoint.protocol === 'ftps-implicit' ? await secure(life, tls, socket) : socket,
  );

  const greeting = await life.wait('waiting for the FTP greeting', control.nextFinal());
  if (!isPositive(greeting)) {
    throw failure(
      endpoint,
      'connection',
      `the server turned us away (${control.said(greeting)}); check its access rules`,
    );
  }
  if (tls && endpoint.protocol === 'ftps') {
    await requireTls(control, 'AUTH TLS');
    control.use(await secure(life, tls, socket));
  }
  await authenticate(control);
  if (tls) {
    await control.ask(LOGGING_IN, 'PBSZ 0');
    await requireTls(control, 'PROT P');
  }
  const features = await negotiate(control);
  return { control, tls, features, home: await enterRoot(control) };
}

async function secure(life: Lifeline, tls: Tls, socket: Socket): Promise<TLSSocket> {
  try {
    const secured = await life.wait('starting TLS', tls.secure(socket));
    life.onEnd(() => secured.destroy());
    return secured;
  } catch (error) {
    throw error instanceof TransportError ? error : tls.explain(error);
  }
}

/** Never falls back to the clear. */
async function requireTls(control: Control, command: string): Promise<void> {
  const reply = await control.ask('starting TLS', command);
  if (isPositive(reply)) return;
  const detail = `the server refused ${command} (${control.said(reply)})`;
  const remedy = 'enable TLS on the server, or set `protocol: ftp` if the network is private';
  throw new SettingError(control.endpoint, 'tls-refused', detail, remedy);
}

async function authenticate(control: Control): Promise<void> {
  const { endpoint } = control;
  const { user, password = '' } = endpoint;
  if (/[\r\n\0]/.test(user + password)) {
    throw new SettingError(endpoint, 'login', 'the user or the password has a line break or NUL', 'remove it');
  }
  let reply = await control.ask(LOGGING_IN, `USER ${credential(endpoint, user)}`);
  if (reply.code === 331) reply = await control.ask(LOGGING_IN, `PASS ${credential(endpoint, password)}`);
  if (!isPositive(reply)) throw loginRefusal(control, reply);
}

function credential(endpoint: Endpoint, text: string): string {
  return (encodeName(text, endpoint.nameCode) ?? Buffer.from(text)).toString('latin1');
}

function loginRefusal(control: Control, reply: Reply): TransportError {
  const { endpoint } = control;
  const detail = `the login of ${quoted(endpoint.user)} was refused (${control.said(reply)})`;
  if (endpoint.protocol === 'ftp' && (reply.code === 534 || /encrypt|\b(TLS|SSL)\b/i.test(reply.message))) {
    return new SettingError(endpoint, 'tls-required', detail, 'the server wants TLS: set `protocol: ftps`');
  }
  // ProFTPD reports a full house with 530, the code of a wrong password.
  const busy = /(maximum|too many).*(clients|connections|users|sessions)/i.test(reply.message);
  if (busy || (reply.code >= 400 && reply.code < 500 && reply.code !== 430)) {
    return failure(endpoint, 'connection', `${detail}; the server is busy, try again later`);
  }
  return new SettingError(endpoint, 'login', detail, 'check `user` and `password`');
}

async function negotiate(control: Control): Promise<Set<string>> {
  const feat = await control.ask(LOGGING_IN, 'FEAT');
  const lines = isPositive(feat) ? feat.message.split('\n').slice(1, -1) : [];
  const features = new Set(lines.map((line) => /[A-Z]\w*/.exec(line.toUpperCase())?.[0] ?? ''));
  // IIS and FileZilla Server switch between UTF-8 and the system's code page. Others refuse, which is fine.
  if (control.endpoint.nameCode === 'utf-8') await control.ask(LOGGING_IN, 'OPTS UTF8 ON');
  else if (features.has('UTF8')) await control.ask(LOGGING_IN, 'OPTS UTF8 OFF');
  const type = await control.ask(LOGGING_IN, 'TYPE I');
  if (!isPositive(type)) throw control.refusal('choosing binary mode', type);
  return features;
}

async function enterRoot(control: Control): Promise<string | undefined> {
  const { endpoint } = control;
  const root = endpoint.root ? toWire(endpoint, endpoint.root) : undefined;
  if (root !== undefined) {
    const reply = await control.ask('entering the root folder', `CWD ${root}`);
    if (!isPositive(reply)) {
      const detail = `cannot enter the root ${quoted(endpoint.root ?? '')} (${control.said(reply)})`;
      throw new SettingError(endpoint, 'root', detail, 'check `root`: it is a path as this user sees it after login');
    }
    if (root.startsWith('/')) return root;
  }
  const reply = await control.ask('entering the root folder', 'PWD');
  return isPositive(reply) ? quotedFolder(reply) : undefined;
}
