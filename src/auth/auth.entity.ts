import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import type { Role } from '../platform/principal.js';
import type { UserDefinition } from './auth.schema.js';

@Entity('users')
export class User {
  @PrimaryColumn('text') name!: string;
  /** As applied, less the password. */
  @Column('simple-json') definition!: UserDefinition;
  @Column('text', { nullable: true }) passwordHash!: string | null;
  /** Of the password that was applied, once the user has chosen another. */
  @Column('text', { nullable: true }) replacedHash!: string | null;
}

/** A browser's login. */
@Entity('sessions')
export class Session {
  /** SHA-256 of the cookie. */
  @PrimaryColumn('text') hash!: string;
  @Column('text') userName!: string;
  /** The user's, at the login. The session ends when that changes. */
  @Column('text') credential!: string;
  @Column('bigint') expiresAt!: number;
}

/** Lets its holder create the first admin. */
@Entity('setup_codes')
export class SetupCode {
  @PrimaryColumn('text') hash!: string;
  @Column('bigint') expiresAt!: number;
}

@Entity('tokens')
export class Token {
  @PrimaryColumn('text') name!: string;
  /** SHA-256. A token is random, so a slow hash would add nothing. */
  @Column('text') hash!: string;
  /** Either a user, whose role, rights and addresses it has, or a role of its own. */
  @Column('text', { nullable: true }) userName!: string | null;
  @Column('text', { nullable: true }) role!: Role | null;
  @Column('text', { nullable: true }) terminal!: string | null;
  @Column('bigint') createdAt!: number;
}

@Entity('audit_events')
export class AuditEvent {
  @PrimaryGeneratedColumn() id!: number;
  @Column('bigint') at!: number;
  @Column('text') actor!: string;
  @Column('text') action!: string;
  @Column('text', { nullable: true }) target!: string | null;
  @Column('text', { nullable: true }) detail!: string | null;
}

export const authEntities = [User, Session, SetupCode, Token, AuditEvent];
