import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { IsNull, MoreThan, Not } from 'typeorm';
import { Clock, isoTime, MINUTE } from '../platform/clock.js';
import { Database, type Tx } from '../platform/database/database.js';
import { ZashikiError } from '../platform/errors.js';
import { actorOf } from '../platform/http/caller.js';
import { InvalidFields } from '../platform/problems.js';
import { Audit } from './audit.service.js';
import { SetupCode, User } from './auth.entity.js';
import { principalOf, tokenHash } from './logins.service.js';
import { hashPassword } from './passwords.js';
import type { Setup, SetupLink } from './session.schema.js';
import { Sessions } from './sessions.service.js';

const CODE_MS = 60 * MINUTE;

/** Whether some admin can log in to the UI. */
export async function hasAdmin(tx: Tx): Promise<boolean> {
  const users = await tx.findBy(User, { passwordHash: Not(IsNull()) });
  return users.some(({ definition }) => definition.role === 'admin' && !definition.disabled);
}

/** There is no default password: whoever holds an admin's token asks for a link that creates the first admin. */
@Injectable()
export class FirstAdmin {
  constructor(
    private readonly database: Database,
    private readonly sessions: Sessions,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  async isNeeded(): Promise<boolean> {
    return !(await this.database.transaction(hasAdmin));
  }

  /** Earlier links stop working. */
  invite(actor: string): Promise<SetupLink> {
    const code = randomBytes(24).toString('base64url');
    const expiresAt = this.clock.now() + CODE_MS;
    return this.database.transaction(async (tx) => {
      if (await hasAdmin(tx))
        throw new ZashikiError(
          'conflict',
          'There is an admin already. To set a password, apply the user in a site file.',
        );
      await tx.deleteAll(SetupCode);
      await tx.insert(SetupCode, { hash: tokenHash(code), expiresAt });
      await this.audit.write(tx, actor, 'setup.invited');
      return { path: `/ui/setup#${code}`, expiresAt: isoTime(expiresAt) };
    });
  }

  /** Returns the secret of the admin's first session. */
  async create({ code, name, password }: Setup, address: string): Promise<string> {
    // Before the slow hash too, so that a stranger cannot keep the host busy.
    await this.database.transaction((tx) => this.check(tx, code));
    const passwordHash = await hashPassword(password);
    return this.database.transaction(async (tx) => {
      await this.check(tx, code);
      if (await tx.existsBy(User, { name }))
        throw new InvalidFields([{ path: ['name'], message: `there is a user ${name} already. Choose another name.` }]);
      const user: User = { name, definition: { name, role: 'admin' }, passwordHash, replacedHash: null };
      await tx.insert(User, user);
      await tx.deleteAll(SetupCode);
      await this.audit.write(
        tx,
        actorOf(principalOf(user), address),
        'site.created',
        `users ${name}`,
        'by the setup link',
      );
      return this.sessions.start(tx, principalOf(user));
    });
  }

  private async check(tx: Tx, code: string): Promise<void> {
    const valid = await tx.existsBy(SetupCode, { hash: tokenHash(code), expiresAt: MoreThan(this.clock.now()) });
    if (!valid || (await hasAdmin(tx)))
      throw new ZashikiError(
        'forbidden',
        'This link is used, too old or incomplete. Get a new one with zashiki setup.',
      );
  }
}
