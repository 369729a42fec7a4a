import type { Audit } from '../auth/audit.service.js';
import type { Logins } from '../auth/logins.service.js';
import type { Log } from '../platform/log.js';
import type { Settings } from '../platform/settings.js';
import type { Folders } from './folders/folders.service.js';
import type { GatewaySettings } from './settings.js';
import type { Visit } from './visit.js';

export interface ServerContext {
  settings: Settings;
  gateway: GatewaySettings;
  folders: Folders;
  logins: Logins;
  audit: Audit;
  log: Log;
}

export interface Protocol {
  name: 'sftp' | 'ftp';
  /** Of the host key or the certificate. */
  fingerprint: string;
  /** What to send to a client for which there is no room. */
  refusal: string;
  /** Resolves when the connection is over and holds nothing. */
  serve(visit: Visit): Promise<void>;
}
