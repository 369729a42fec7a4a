import { createHash, timingSafeEqual } from 'node:crypto';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import ssh2 from 'ssh2';
import { Clock, MINUTE } from '../platform/clock.js';
import { Cluster } from '../platform/cluster.js';
import { Database, type Tx } from '../platform/database/database.js';
import { readOrCreateSecret } from '../platform/files.js';
import type { Principal } from '../platform/principal.js';
import { Settings } from '../platform/settings.js';
import type { Signal } from '../platform/signal.js';
import { isAllowed, plainAddress } from './addresses.js';
import { Audit } from './audit.service.js';
import { Session, Token, User } from './auth.entity.js';
import { isPassword } from './passwords.js';
import { Throttle } from './throttle.js';

const FAILURES_OF_A_NAME = 5;
const FAILURES_OF_AN_ADDRESS = 30;
const LOCKED_MS = 5 * MINUTE;

/** The only road that is open to operators and admins too. */
export const WEB = 'web';

export const tokenHash = (token: string): string => createHash('sha256').update(token).digest('hex');

/** Who is trying to log in, and by which road: `sftp`, `ftp` or `WEB`. */
export interface Attempt {
  name: string;
  address: string;
  road: string;
}

export function principalOf({ name, definition, passwordHash }: User): Principal {
  const { role, terminal, rights, agent, requireRename, requireDelete, publicKeys } = definition;
  return {
    name: `user ${name}`,
    role,
    terminal,
    rights,
    agent,
    requireRename,
    requireDelete,
    credential: tokenHash(JSON.stringify([passwordHash, publicKeys, terminal])),
  };
}

export const userNameOf = (principal: Principal): string => principal.name.slice('user '.length);

function barrierOf(user: User, address: string): string | undefined {
  if (user.definition.disabled) return 'the user is disabled';
  return isAllowed(address, user.definition.allowFrom) ? undefined : 'the address is not in allowFrom';
}

/** Turns passwords, keys and tokens into principals. A refusal never tells the caller why; the audit log does. */
@Injectable()
export class Logins implements OnModuleInit {
  /** A user or token was changed or removed. Open sessions should `refresh`. */
  readonly changed: Signal;
  private homeTokenHash!: string;
  private readonly byName = new Throttle(FAILURES_OF_A_NAME, LOCKED_MS);
  private readonly byAddress = new Throttle(FAILURES_OF_AN_ADDRESS, LOCKED_MS);
  /** Each address takes its turn, so that guesses sent at once are counted before the next is tried. */
  private readonly turns = new Map<string, Promise<unknown>>();

  constructor(
    private readonly database: Database,
    private readonly audit: Audit,
    private readonly settings: Settings,
    private readonly clock: Clock,
    cluster: Cluster,
  ) {
    this.changed = cluster.signal('logins');
    cluster.shaken.listen(() => this.changed.tell());
  }

  async onModuleInit(): Promise<void> {
    this.homeTokenHash = tokenHash(await readOrCreateSecret(this.settings.home.path('token')));
  }

  async byToken(token: string, address: string): Promise<Principal | undefined> {
    const hash = tokenHash(token);
    if (timingSafeEqual(Buffer.from(hash), Buffer.from(this.homeTokenHash)))
      return { name: 'home token', role: 'admin', credential: hash };
    const principal = token ? await this.database.transaction((tx) => this.ofToken(tx, hash, address)) : undefined;
    if (!principal)
      await this.audit.refusal(`(${plainAddress(address)})`, 'login.refused', 'api: no valid token for this address');
    return principal;
  }

  bySession(secret: string, address: string): Promise<Principal | undefined> {
    return this.database.transaction(async (tx) => {
      const session = await tx.findOneBy(Session, { hash: tokenHash(secret) });
      if (!session || session.expiresAt <= this.clock.now()) return undefined;
      const user = await tx.findOneByOrFail(User, { name: session.userName });
      const principal = principalOf(user);
      return principal.credential === session.credential && !barrierOf(user, address) ? principal : undefined;
    });
  }

  byPassword(attempt: Attempt, password: string): Promise<Principal | undefined> {
    const { address } = attempt;
    const result = (this.turns.get(address) ?? Promise.resolve()).then(() =>
      this.logIn(attempt, 'password', (user) => isPassword(password, user?.passwordHash)),
    );
    const turn: Promise<unknown> = result
      .catch(() => undefined)
      .then(() => this.turns.get(address) === turn && this.turns.delete(address));
    this.turns.set(address, turn);
    return result;
  }

  /** SSH clients ask about each of their keys before they sign with one. That is no attempt, and is not counted. */
  async hasKey({ name }: Attempt, key: Buffer): Promise<boolean> {
    return keyOf(await this.find(name), key) !== undefined;
  }

  /** `verify` checks the client's signature with the user's stored key. */
  byKey(attempt: Attempt, key: Buffer, verify: (stored: ssh2.ParsedKey) => boolean): Promise<Principal | undefined> {
    return this.logIn(attempt, 'key', (user) => {
      const stored = keyOf(user, key);
      return Promise.resolve(stored !== undefined && verify(stored));
    });
  }

  /** The principal as it is now, or `undefined` if its credential has been revoked or changed. */
  async refresh(principal: Principal, address: string): Promise<Principal | undefined> {
    if (principal.credential === this.homeTokenHash) return principal;
    const byToken = await this.database.transaction((tx) => this.ofToken(tx, principal.credential, address));
    if (byToken) return byToken.terminal === principal.terminal ? byToken : undefined;
    const user = await this.find(userNameOf(principal));
    return user && !barrierOf(user, address) && principalOf(user).credential === principal.credential
      ? principalOf(user)
      : undefined;
  }

  private async logIn(
    { name, address, road }: Attempt,
    method: string,
    proves: (user: User | null) => Promise<boolean>,
  ): Promise<Principal | undefined> {
    const folded = name.slice(0, 64).toLowerCase();
    const actor = `user ${folded} (${plainAddress(address)})`;
    // By name and address together, so that a stranger cannot lock a branch out.
    const key = `${address} ${folded}`;
    const now = this.clock.now();
    if (this.byName.isFull(key, now) || this.byAddress.isFull(address, now)) {
      await this.audit.refusal(`(${plainAddress(address)})`, 'login.refused', `${road}: too many failures`);
      return undefined;
    }
    const user = await this.find(name);
    const why =
      !(await proves(user)) || !user
        ? `wrong name or ${method}`
        : (barrierOf(user, address) ??
          (user.definition.terminal || road === WEB ? undefined : 'only terminal users can log in here'));
    if (why !== undefined) {
      this.byName.count(key, now);
      this.byAddress.count(address, now);
      // People type passwords into the name field, so a name that is nobody's is not kept.
      await this.audit.refusal(user ? actor : `(${plainAddress(address)})`, 'login.refused', `${road}: ${why}`);
      return undefined;
    }
    this.byName.clear(key);
    await this.audit.note(actor, 'login', undefined, `${road}, by ${method}`);
    return principalOf(user!);
  }

  private find(name: string): Promise<User | null> {
    if (name.includes('\0')) return Promise.resolve(null);
    return this.database.transaction((tx) => tx.findOneBy(User, { name: name.toLowerCase() }));
  }

  private async ofToken(tx: Tx, hash: string, address: string): Promise<Principal | undefined> {
    const token = await tx.findOneBy(Token, { hash });
    if (!token) return undefined;
    if (token.userName === null)
      return {
        name: `token ${token.name}`,
        role: token.role!,
        terminal: token.terminal ?? undefined,
        agent: true,
        credential: hash,
      };
    const user = await tx.findOneByOrFail(User, { name: token.userName });
    return barrierOf(user, address) ? undefined : { ...principalOf(user), credential: hash };
  }
}

function keyOf(user: User | null, key: Buffer): ssh2.ParsedKey | undefined {
  return (user?.definition.publicKeys ?? [])
    .map((line) => ssh2.utils.parseKey(line))
    .find((stored): stored is ssh2.ParsedKey => !(stored instanceof Error) && stored.getPublicSSH().equals(key));
}
