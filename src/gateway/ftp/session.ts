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

  constructor(
    readonly visit: Visit,
    readonly context: ServerContext,
    readonly secureContext: SecureContext,
  ) {
    this.control = new Control(visit);
    visit.gone.addEventListener('abort', () => this.link?.close());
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
