import { z } from 'zod';
import { ROLES } from '../platform/principal.js';
import { nameField, passwordField } from './auth.schema.js';

export const loginSchema = z.strictObject({ name: z.string().trim().max(256), password: z.string().max(256) });
export type Login = z.infer<typeof loginSchema>;

export const passwordChangeSchema = z.strictObject({ current: z.string().max(256), password: passwordField });
export type PasswordChange = z.infer<typeof passwordChangeSchema>;

export const setupSchema = z.strictObject({ code: z.string().max(100), name: nameField, password: passwordField });
export type Setup = z.infer<typeof setupSchema>;

export const setupLinkSchema = z.object({
  path: z.string().describe("Follows the host's URL"),
  expiresAt: z.iso.datetime(),
});
export type SetupLink = z.infer<typeof setupLinkSchema>;

const sessionUserSchema = z.object({
  name: z.string(),
  role: z.enum(ROLES),
  terminal: z.string().nullable(),
  timeZone: z.string().describe("The host's"),
  csrfToken: z.string().describe('Goes in the header Zashiki-Csrf of every call but a GET'),
});
export type SessionUser = z.infer<typeof sessionUserSchema>;

export const sessionViewSchema = z.object({
  user: sessionUserSchema.nullable(),
  needsAdmin: z.boolean().describe('No admin has a password yet'),
});
export type SessionView = z.infer<typeof sessionViewSchema>;
