import { connectFtp } from './ftp/ftp-transport.js';
import { connectSftp } from './sftp/sftp-transport.js';
import type { Endpoint, Transport } from './transport.js';

/** Connects, logs in and checks the root folder. The signal aborts only this, not later operations. */
export function connect(endpoint: Endpoint, signal?: AbortSignal): Promise<Transport> {
  return endpoint.protocol === 'sftp' ? connectSftp(endpoint, signal) : connectFtp(endpoint, signal);
}
