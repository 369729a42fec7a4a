import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock, isoTime } from '../platform/clock.js';
import { Database, query, type Tx } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';
import { Audit } from './audit.service.js';
import { Token, User } from './auth.entity.js';
import type { NewToken, TokenQuery, TokenView, UserDefinition } from './auth.schema.js';
import { Logins, tokenHash } from './logins.service.js';
import { hashPassword, isPassword } from './passwords.js';

const tokenView = ({ name, userName, role, terminal, createdAt }: Token): TokenView => ({
  name,
  user: userName,
  role,
  terminal,
  createdAt: isoTime(createdAt),
});

export type PreparedUser = Pick<User, 'name' | 'definition'> & Partial<User>;

/** Users and tokens, as an admin keeps them. */
@Injectable()
export class Accounts {
  constructor(
    private readonly database: Database,
    private readonly logins: Logins,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  /**
   * Hashing is slow, so it is done before the transaction. An unchanged or absent password keeps its hash. So does
   * one that the user has since replaced, or each apply would undo that; `reset` sets it all the same.
   */
  async prepareUser({ password, ...definition }: UserDefinition, reset = false): Promise<PreparedUser> {
    const user = { name: definition.name, definition };
    if (password === undefined) return user;
    const stored = await this.database.transaction((tx) => tx.findOneBy(User, { name: user.name }));
    const fits = async (hash: string | null | undefined): Promise<boolean> =>
      Boolean(hash) && isPassword(password, hash);
    // The file has caught up with the user, so its earlier password would be a change again.
    if (await fits(stored?.passwordHash)) return reset ? user : { ...user, replacedHash: null };
    if (!reset && (await fits(stored?.replacedHash))) return user;
    const replacedHash = (reset && (stored?.replacedHash ?? stored?.passwordHash)) || null;
    return { ...user, passwordHash: await hashPassword(password), replacedHash };
  }

  announceAfter(tx: Tx): void {
    this.database.afterCommit(tx, () => this.logins.changed.emit());
  }

  createToken({ name, user, role, terminal }: NewToken, actor: string): Promise<TokenView> {
    const token = `zsk_${randomBytes(32).toString('base64url')}`;
    return this.database.transaction(async (tx) => {
      if (await tx.existsBy(Token, { name }))
        throw new UsageError(`There is a token ${name} already. Revoke it, or choose another name.`);
      if (user && !(await tx.existsBy(User, { name: user })))
        throw new UsageError(`User ${user} is not defined. Add users to the site file.`);
      if (terminal && (await query(tx, 'SELECT 1 FROM terminals WHERE id = :terminal', { terminal })).length === 0) {
        throw new UsageError(`Terminal ${terminal} is not defined. Add terminals to the site file.`);
      }
      const row: Token = {
        ...{ name, hash: tokenHash(token), createdAt: this.clock.now() },
        ...{ userName: user ?? null, role: terminal ? 'terminal' : (role ?? null), terminal: terminal ?? null },
      };
      await tx.insert(Token, row);
      await this.audit.write(
        tx,
        actor,
        'token.created',
        name,
        user ? `user ${user}` : `${row.role} ${terminal ?? ''}`.trim(),
      );
      return { ...tokenView(row), token };
    });
  }

  async listTokens({ offset: skip, limit: take }: TokenQuery): Promise<TokenView[]> {
    const tokens = await this.database.transaction((tx) => tx.find(Token, { order: { name: 'ASC' }, skip, take }));
    return tokens.map(tokenView);
  }

  revokeToken(name: string, actor: string): Promise<TokenView> {
    return this.database.transaction(async (tx) => {
      const token = await tx.findOneBy(Token, { name });
      if (!token) throw new UsageError(`There is no token ${name}. List them with zashiki token list.`);
      await tx.delete(Token, { name });
      await this.audit.write(tx, actor, 'token.revoked', name);
      this.announceAfter(tx);
      return tokenView(token);
    });
  }
}
