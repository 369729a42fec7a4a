import { codeOf, messageOf, oneLine } from '../platform/errors.js';
import { TransportError, type Endpoint, type TransportFault } from './transport.js';

const MAX_SERVER_TEXT = 200;
/** Blanking out a shorter password would garble ordinary words, and so give it away. */
const MIN_SECRET = 4;

const KINDS = {
  unreachable: 'connection',
  protocol: 'connection',
  data: 'connection',
  algorithms: 'trust',
  'host-key': 'trust',
  certificate: 'trust',
  'tls-required': 'trust',
  'tls-refused': 'trust',
  login: 'trust',
  // Not `missing`: callers take that as a statement about one file.
  root: 'refused',
} satisfies Record<string, TransportFault>;

export type Problem = keyof typeof KINDS;

/** A failure that a connection setting may cure. `terminal test` shows its parts separately. */
export class SettingError extends TransportError {
  constructor(
    endpoint: Endpoint,
    readonly problem: Problem,
    readonly detail: string,
    readonly remedy: string,
  ) {
    super(KINDS[problem], `${placeOf(endpoint)}: ${detail}; ${remedy}`);
  }
}

export function placeOf({ protocol, host, port }: Endpoint): string {
  return oneLine(`${protocol}://${host.includes(':') ? `[${host}]` : host}:${port}`);
}

export function failure(endpoint: Endpoint, kind: TransportFault, text: string): TransportError {
  return new TransportError(kind, `${placeOf(endpoint)}: ${text}`);
}

export function quoted(path: string): string {
  return path === '' ? 'the root folder' : `"${oneLine(path)}"`;
}

/** Text that a server chose: one bounded line, without our secrets, which some servers echo. */
export function serverText(endpoint: Endpoint, text: string): string {
  let safe = text;
  for (const secret of [endpoint.password, endpoint.passphrase]) {
    if (secret !== undefined && secret.length >= MIN_SECRET) safe = safe.replaceAll(secret, '***');
  }
  safe = oneLine(safe.trim().replace(/\s*\n\s*/g, ' ')).replace(/\.$/, '');
  return safe.length > MAX_SERVER_TEXT ? `${safe.slice(0, MAX_SERVER_TEXT)}…` : safe;
}

export function connectionLost(endpoint: Endpoint, cause?: unknown): TransportError {
  const why = cause === undefined ? 'closed by the server' : serverText(endpoint, messageOf(cause));
  return failure(endpoint, 'connection', `the connection was lost (${why}); check the network and the server's log`);
}

export function unreachable(endpoint: Endpoint, cause: unknown): SettingError {
  const code = codeOf(cause) ?? serverText(endpoint, messageOf(cause));
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') {
    return new SettingError(endpoint, 'unreachable', `the host name was not found (${code})`, 'check `host`');
  }
  const remedy = 'check `host` and `port`, and that the server is running';
  return new SettingError(endpoint, 'unreachable', `cannot connect (${code})`, remedy);
}

export function notAFile(endpoint: Endpoint, path: string): TransportError {
  return failure(endpoint, 'refused', `${quoted(path)} is a folder or a device, not a file; name a file`);
}

export function cannotResume(endpoint: Endpoint, path: string, offset: number): TransportError {
  return failure(
    endpoint,
    'refused',
    `cannot resume ${quoted(path)} at byte ${offset}; it must be sent from the start`,
  );
}

/** Marks a failure of `write` as having come before the file was opened. */
export function untouched(error: unknown): unknown {
  if (!(error instanceof TransportError)) return error;
  // A copy, because the failure of a connection is shared by everything that waits on it.
  const copy = new TransportError(error.kind, error.message, true);
  copy.cause = error;
  return copy;
}
