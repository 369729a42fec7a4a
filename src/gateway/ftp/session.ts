import type { SecureContext } from 'node:tls';
import { resolvePath } from '../folders/paths.js';
import type { ServerContext } from '../protocol.js';
import type { Visit } from '../visit.js';
import { Control } from './control.js';
import { DataLink } from './data-link.js';
import type { Reply } from './reply.js';

/** `undefined`: the handler has replied itself. */
export type Handler = (session: Session, argument: string) => Promise<Reply | undefined> | Reply | undefined;

/** What an FTP client's earlier commands have set. */
export class Session {
  readonly control: Control;
  userName?: string;
  failedLogins = 0;
  folder = '/';
  /** Only after TYPE A: a client that names no type changes no byte. */
  ascii = false;
  protectData = false;
  restartAt = 0;
  renameFrom?: string;
  link?: DataLink;
  readonly usedVerbs = new Set<string>();

  constructor(
    readonly visit: Visit,
    readonly context: ServerContext,
    readonly secureContext: SecureContext,
  ) {
    this.control = new Control(visit);
    visit.gone.addEventListener('abort', () => this.link?.close());
  }

  /** rclone does not name itself. Alone among clients that ask for FEAT, it never asks where it is or sets STRU. */
  get isRclone(): boolean {
    const used = (verb: string): boolean => this.usedVerbs.has(verb);
    return used('FEAT') && !this.ascii && !['PWD', 'XPWD', 'CWD', 'SYST', 'STRU', 'LIST', 'NLST'].some(used);
  }

  path(argument: string): string {
    return resolvePath(this.folder, argument);
  }

  newLink(): DataLink {
    this.dropLink();
    return (this.link = new DataLink(this.visit));
  }

  dropLink(): void {
    this.link?.close();
    this.link = undefined;
  }
}
