import { readFileSync } from 'node:fs';
import { codeOf, UsageError, ZashikiError } from '../platform/errors.js';
import { DEFAULT_HOST, DEFAULT_PORT, Home, localUrl } from '../platform/home.js';

export interface HostAddress {
  url: URL;
  token: string;
  /** PEM certificates to trust instead of the system's. */
  ca?: string;
}

function readFromHome(home: Home, name: 'address' | 'token' | 'tls.crt'): string | undefined {
  try {
    return readFileSync(home.path(name), 'utf8').trim();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw new ZashikiError(
      'unreachable',
      `Cannot read ${home.path(name)} (${codeOf(error)}). Run as the host's user, or set ZASHIKI_URL and ZASHIKI_TOKEN.`,
    );
  }
}

/** Read anew for each connection, since a host may come back on another port. `name` is the value of ENV=. */
export function findHost(name: string | undefined, environment = process.env): HostAddress {
  const suffix = name === undefined ? '' : `_${name}`;
  const setting = (variable: string): string | undefined => environment[variable + suffix] || undefined;
  if (name !== undefined && !setting('ZASHIKI_URL') && !setting('ZASHIKI_HOME')) {
    throw new UsageError(
      `ENV=${name} names no host. Set ZASHIKI_URL${suffix} and ZASHIKI_TOKEN${suffix}, or ZASHIKI_HOME${suffix}.`,
    );
  }
  const home = new Home(setting('ZASHIKI_HOME'));
  const url =
    setting('ZASHIKI_URL') ??
    readFromHome(home, 'address') ??
    localUrl(setting('ZASHIKI_HOST') ?? DEFAULT_HOST, setting('ZASHIKI_PORT') ?? DEFAULT_PORT);
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url))
    throw new UsageError(`ZASHIKI_URL${suffix} must be a URL such as http://127.0.0.1:8720.`);
  const token = setting('ZASHIKI_TOKEN')?.trim() ?? readFromHome(home, 'token');
  if (token === undefined) {
    throw new ZashikiError(
      'unreachable',
      `No host has run in ${home.folder}. Start one with zashiki serve, or set ZASHIKI_URL${suffix} and ZASHIKI_TOKEN${suffix}.`,
    );
  }
  if (!/^[!-~]+$/.test(token))
    throw new ZashikiError(
      'unauthorized',
      `ZASHIKI_TOKEN${suffix} is not a token. Copy the file "token" of the host's home.`,
    );
  const ownCa = url.startsWith('https:') && !setting('ZASHIKI_URL') ? readFromHome(home, 'tls.crt') : undefined;
  return { url: new URL(url), token, ca: readCa(setting('ZASHIKI_CA')) ?? ownCa };
}

export function reconnectSeconds(environment = process.env): number {
  const text = environment.ZASHIKI_RECONNECT_SECONDS || '120';
  if (!/^\d+$/.test(text)) throw new UsageError('ZASHIKI_RECONNECT_SECONDS must be a whole number of seconds.');
  return Number(text);
}

export function readCa(path: string | undefined): string | undefined {
  try {
    return path && readFileSync(path, 'utf8');
  } catch (error) {
    throw new UsageError(`The certificate ${path} cannot be read (${codeOf(error)}). Check ZASHIKI_CA.`);
  }
}
