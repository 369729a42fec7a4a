import { randomBytes } from 'node:crypto';
import { Like } from 'typeorm';
import { Token } from '../../auth/auth.entity.js';
import { tokenHash } from '../../auth/logins.service.js';
import { idIn } from '../../entries/happenings.entity.js';
import type { Tx } from '../../platform/database/database.js';
import type { Role } from '../../platform/principal.js';

// A pass is the token of one step or job, valid while that runs. Its name, which no person can give a token, is the
// same after a restart: so command IDs still count, and each request and entry says what issued it.

export const stepPass = (run: number, step: number | '%'): string => `run:${run}:${step}`;
export const firingPass = (firing: number): string => `firing:${firing}`;

export const principalOf = (pass: string): string => `token ${pass}`;

export const stepOfActor = (actor: string): number => Number(/^token run:\d+:(\d+) /.exec(actor)?.[1]);

export const runOfActor = (actor: string): number | undefined => idIn(actor, /^token run:(\d+):/);
export const firingOfActor = (actor: string): number | undefined => idIn(actor, /^token firing:(\d+) /);

export async function issuePass(tx: Tx, name: string, role: Role, now: number): Promise<string> {
  const token = `zsk_${randomBytes(32).toString('base64url')}`;
  await revokePass(tx, name);
  await tx.insert(Token, { name, hash: tokenHash(token), role, createdAt: now });
  return token;
}

export async function revokeAllPasses(tx: Tx): Promise<void> {
  await tx.delete(Token, { name: Like('%:%') });
}

export async function revokePass(tx: Tx, name: string): Promise<void> {
  await tx.delete(Token, { name });
}
