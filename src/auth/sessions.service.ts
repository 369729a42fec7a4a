import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { LessThanOrEqual } from 'typeorm';
import { Clock, MINUTE } from '../platform/clock.js';
import { Database, type Tx } from '../platform/database/database.js';
import { ZashikiError } from '../platform/errors.js';
import type { Caller } from '../platform/http/caller.js';
import type { Principal } from '../platform/principal.js';
import { InvalidFields } from '../platform/problems.js';
import { Accounts } from './accounts.service.js';
import { Audit } from './audit.service.js';
import { Session, User } from './auth.entity.js';
import { Logins, principalOf, tokenHash, userNameOf, WEB } from './logins.service.js';
import { hashPassword } from './passwords.js';
import type { Login, PasswordChange } from './session.schema.js';

const SESSION_MS = 12 * 60 * MINUTE;

const refused = (): ZashikiError =>
  new ZashikiError(
    'unauthorized',
    'The login was refused. Check the name and password; after 5 failures, wait 5 minutes.',
  );

/** The logins of browsers. A method that starts a session returns the secret for its cookie. */
@Injectable()
export class Sessions {
  constructor(
    private readonly database: Database,
    private readonly logins: Logins,
    private readonly accounts: Accounts,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  async logIn({ name, password }: Login, address: string): Promise<string> {
    const principal = await this.logins.byPassword({ name, address, road: WEB }, password);
    if (!principal) throw refused();
    return this.database.transaction((tx) => this.start(tx, principal));
  }

  async start(tx: Tx, principal: Principal): Promise<string> {
    const secret = randomBytes(32).toString('base64url');
    const userName = userNameOf(principal);
    if (!(await tx.existsBy(User, { name: userName }))) throw refused();
    await tx.delete(Session, { expiresAt: LessThanOrEqual(this.clock.now()) });
    await tx.insert(Session, {
      hash: tokenHash(secret),
      userName,
      credential: principal.credential,
      expiresAt: this.clock.now() + SESSION_MS,
    });
    return secret;
  }

  logOut(secret: string, actor: string): Promise<void> {
    return this.database.transaction(async (tx) => {
      const { affected } = await tx.delete(Session, { hash: tokenHash(secret) });
      if (affected) await this.audit.write(tx, actor, 'logout');
    });
  }

  /** Ends all the user's sessions, and starts a new one. */
  async changePassword({ current, password }: PasswordChange, { principal, address, actor }: Caller): Promise<string> {
    const name = userNameOf(principal);
    const wrong = new InvalidFields([{ path: ['current'], message: 'is wrong. After 5 failures, wait 5 minutes.' }]);
    const proven = await this.logins.byPassword({ name, address, road: WEB }, current);
    if (!proven) throw wrong;
    const passwordHash = await hashPassword(password);
    return this.database.transaction(async (tx) => {
      const user = await tx.findOneBy(User, { name });
      if (!user || principalOf(user).credential !== proven.credential) throw wrong;
      await tx.update(User, { name }, { passwordHash, replacedHash: user.replacedHash ?? user.passwordHash });
      await tx.delete(Session, { userName: name });
      await this.audit.write(tx, actor, 'password.changed', name);
      this.accounts.announceAfter(tx);
      return this.start(tx, principalOf({ ...user, passwordHash }));
    });
  }
}
