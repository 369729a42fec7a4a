import { ZashikiError } from '../platform/errors.js';

export interface Endpoint {
  protocol: 'sftp' | 'ftp' | 'ftps' | 'ftps-implicit' | 'raw' | 'lpr';
  host: string;
  port: number;
  /** Empty for a printer's own protocols, which have no login. */
  user: string;
  /** For LPR. */
  queue?: string;
  password?: string;
  privateKey?: string;
  passphrase?: string;
  /** `SHA256:…` as OpenSSH prints it. Absent: any key is taken, and `onHostKey` is told. */
  hostKey?: string;
  /** Awaited before any credential is sent. */
  onHostKey?: (fingerprint: string) => Promise<void>;
  /** Also offer SHA-1 key exchange, `ssh-dss` and CBC ciphers. */
  legacyAlgorithms?: boolean;
  /** PEM certificates to trust instead of the system's. */
  ca?: string;
  /** The name that the certificate must carry, when it is not `host`. */
  serverName?: string;
  /** Absent: the login folder. */
  root?: string;
  dataMode: 'passive' | 'active';
  /** Local ports for active mode, first and last. Absent: any. */
  activePorts?: [number, number];
  nameCode: 'utf-8' | 'shift_jis' | 'euc-jp';
  /** The longest time without progress, in any step. */
  timeoutSeconds: number;
}

export interface RemoteStat {
  size: number;
  /** The server's word on the time of the last change. Only compared for equality. */
  modified?: string;
}

export type WriteMode = { kind: 'create' } | { kind: 'append' } | { kind: 'resume'; offset: number };

/**
 * One logged-in connection, used for one operation at a time unless it has `lanes`.
 * Paths have `/` separators and are relative to the endpoint's root; the root itself is ''.
 * Every failure is a TransportError, except that an error thrown by `data` passes through `write` as it is.
 */
export interface Transport {
  /** True once the connection is gone or no longer safe to use. */
  readonly closed: boolean;
  /** A broken write may have left holes this far back from the end of the file. */
  readonly unsafeTail: number;
  /** So many `write`s and `stat`s of different files may be under way at once. */
  readonly lanes?: number;
  /** Stands for the place that a path leads to, where that can change without the host's knowledge. */
  identify?(path: string): Promise<string>;
  /**
   * `missing` only when the file is certainly absent; `unknown` when the server will not say. A folder is an error.
   * With `only`, the time may be left out.
   */
  stat(path: string, only?: 'size'): Promise<RemoteStat | 'missing' | 'unknown'>;
  /** Names of the regular files in a folder. */
  list(folder: string): Promise<string[]>;
  /** Creates the folder and its parents. One that exists is fine. */
  makeFolder(folder: string): Promise<void>;
  /** Resolves when the server has confirmed every byte. With `resume`, `data` starts at the offset. */
  write(path: string, data: AsyncIterable<Buffer>, mode: WriteMode): Promise<void>;
  /** Reads to the end of the file. Stopping early may close the connection. */
  read(path: string, offset?: number): AsyncIterable<Buffer>;
  /** One rename; never deletes. Without `replace` it avoids overwriting where the protocol can. */
  rename(from: string, to: string, replace: boolean): Promise<void>;
  /** A file that is certainly absent is fine. */
  remove(path: string): Promise<void>;
  /** Says goodbye, waits a moment at most, and never fails. */
  close(): Promise<void>;
  /** Drops the connection now. The running operation fails. */
  destroy(): void;
}

export type TransportFault =
  /** Not reached, cut, or silent. The last operation may or may not have happened. */
  | 'connection'
  /** Refused login, changed host key, untrusted certificate, no common algorithm. Trying again does not help. */
  | 'trust'
  /** The server answered no. */
  | 'refused'
  | 'missing'
  /** A name that this terminal cannot carry. Nothing was sent. */
  | 'name';

export class TransportError extends ZashikiError {
  constructor(
    readonly kind: TransportFault,
    message: string,
    /** For `write`: the failure came before the file was opened, so it is certainly as it was. */
    readonly untouched = false,
  ) {
    super('failed', message);
  }
}
