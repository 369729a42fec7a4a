import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

export const DEFAULT_HOST = '127.0.0.1';
export const DEFAULT_PORT = 8720;

/** Where things live in a home. The CLI reads `address` and `token` to find its host. */
export class Home {
  readonly folder: string;

  constructor(folder: string | undefined) {
    this.folder = resolve(folder || join(homedir(), '.zashiki'));
  }

  path(
    name:
      | 'address'
      | 'token'
      | 'secret.key'
      | 'host.lock'
      | 'node'
      | 'zashiki.sqlite'
      | 'store'
      | 'plugins'
      | 'codes'
      | 'tls.crt'
      | 'tls.key'
      | 'ssh_host_key',
  ): string {
    return join(this.folder, name);
  }
}

/** The URL at which a local client reaches a host that listens on this address. */
export function localUrl(host: string, port: number | string, https = false): string {
  const name = host === '0.0.0.0' ? '127.0.0.1' : host === '::' ? '::1' : host;
  return `${https ? 'https' : 'http'}://${name.includes(':') ? `[${name}]` : name}:${port}`;
}
