import { setMaxListeners } from 'node:events';
import type { Socket } from 'node:net';
import { ZashikiError } from '../platform/errors.js';
import { explain, unforeseen } from '../platform/explain.js';
import { actorOf, type Caller } from '../platform/http/caller.js';
import type { Principal } from '../platform/principal.js';
import type { ServerContext } from './protocol.js';

const REVOKED = 'The user has been changed or removed. Log in again.';

/** One connection to either server: who it is, and how long it may stay. */
export class Visit {
  private readonly ending = new AbortController();
  readonly gone: AbortSignal = this.ending.signal;
  /** Tells the client why it is being dropped, where the protocol has a way. */
  farewell?: (why: string) => void;
  private principal?: Principal;
  private timer: NodeJS.Timeout;
  private jobs = 0;
  private unlisten?: () => void;

  constructor(
    readonly socket: Socket,
    readonly address: string,
    readonly road: 'sftp' | 'ftp',
    private readonly context: ServerContext,
  ) {
    setMaxListeners(0, this.gone);
    const { loginMs } = context.gateway;
    this.timer = setTimeout(() => this.end(`No login within ${loginMs / 1000} seconds.`), loginMs);
    socket.once('end', () => this.end()).once('close', () => this.end());
  }

  get loggedIn(): boolean {
    return this.principal !== undefined;
  }

  logIn(principal: Principal): void {
    if (this.gone.aborted) return;
    this.principal = principal;
    const { idleMs } = this.context.gateway;
    clearTimeout(this.timer);
    this.timer = setTimeout(
      () => (this.jobs > 0 ? this.timer.refresh() : this.end(`Idle for ${idleMs / 1000} seconds.`)),
      idleMs,
    );
    this.unlisten = this.context.logins.changed.listen(() => void this.caller().catch(() => this.end(REVOKED)));
  }

  /** The client has asked for something, or moved data. */
  touch(): void {
    if (this.loggedIn && !this.gone.aborted) this.timer.refresh();
  }

  /** A client that waits for the host, as for a long conversion, is not idle. */
  async working<T>(work: () => Promise<T>): Promise<T> {
    this.jobs++;
    try {
      return await work();
    } finally {
      this.jobs--;
      this.touch();
    }
  }

  /** The user as it is now. */
  async caller(): Promise<Caller> {
    const principal = this.principal && (await this.context.logins.refresh(this.principal, this.address));
    if (principal)
      return { principal, address: this.address, actor: actorOf(principal, this.address, this.road), gone: this.gone };
    this.end(REVOKED);
    throw new ZashikiError('unauthorized', REVOKED);
  }

  /** A failure as the client is told it. Refusals go to the audit log, and what nobody foresaw to the log. */
  async explain(error: unknown): Promise<ZashikiError> {
    const { audit, log } = this.context;
    const known = explain(error);
    if (!known && !this.gone.aborted) log.error(`an ${this.road} request failed`, error, { address: this.address });
    if (known?.fault === 'forbidden' && this.principal)
      await audit.refusal(actorOf(this.principal, this.address, this.road), 'access.refused', known.message);
    return known ?? unforeseen(error);
  }

  end(why?: string): void {
    if (this.gone.aborted) return;
    clearTimeout(this.timer);
    this.unlisten?.();
    if (why) this.farewell?.(why);
    this.ending.abort();
    this.socket.destroy();
  }
}
