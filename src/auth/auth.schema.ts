import { z } from 'zod';
import { idField, oneOf, terminalField } from '../formats/fields.schema.js';
import { flag, pageFields } from '../platform/http/query.schema.js';
import { ROLES } from '../platform/principal.js';
import { isNetwork } from './addresses.js';

export const nameField = z
  .string()
  .regex(/^[a-z0-9][\w.@-]{0,63}$/i, 'must be 1 to 64 letters, digits and _ . @ -')
  .toLowerCase();

export const passwordField = z.string().min(8, 'must have 8 or more characters').max(256);

export const rightsField = z
  .array(
    z.strictObject({ file: idField, direction: oneOf(['deliver', 'collect']).optional().describe('Default: both') }),
  )
  .max(1000)
  .optional()
  .describe('アクセス権: the restricted files that may be used');

export const userSchema = z
  .strictObject({
    name: nameField,
    role: oneOf(ROLES),
    terminal: terminalField.optional(),
    password: passwordField.optional(),
    publicKeys: z
      .array(z.string().max(16_384))
      .max(20)
      .optional()
      .describe('Lines as in authorized_keys, without options'),
    allowFrom: z
      .array(z.string().refine(isNetwork, 'must be an address, or a network such as 192.0.2.0/24'))
      .min(1)
      .max(100)
      .optional(),
    rights: rightsField,
    requireRename: z.boolean().optional().describe('An upload counts only when it is renamed from a temporary name'),
    requireDelete: z
      .boolean()
      .optional()
      .describe('A download makes its entry done only when the file is then deleted'),
    agent: z.boolean().optional().describe("The user's tokens may serve the terminal's queue"),
    disabled: z.boolean().optional(),
  })
  .refine(({ role, terminal }) => (role === 'terminal') === (terminal !== undefined), {
    path: ['terminal'],
    message: 'is needed for the role terminal, and only for it',
  });
export type UserDefinition = z.infer<typeof userSchema>;

export const newTokenSchema = z
  .strictObject({
    name: nameField,
    user: nameField.optional(),
    role: z.enum(ROLES).optional(),
    terminal: terminalField.optional(),
  })
  .refine(
    ({ user, role, terminal }) =>
      user ? !role && !terminal : terminal ? (role ?? 'terminal') === 'terminal' : role && role !== 'terminal',
    'Give one of: a user, a terminal, or the role operator or admin.',
  );
export type NewToken = z.infer<typeof newTokenSchema>;

export const tokenQuerySchema = z.object({
  offset: z.coerce.number().int().min(0).optional(),
  limit: z.coerce.number().int().min(1).optional().describe('Default: all'),
});
export type TokenQuery = z.infer<typeof tokenQuerySchema>;

export const tokenViewSchema = z.object({
  name: z.string(),
  user: z.string().nullable(),
  role: z.enum(ROLES).nullable(),
  terminal: z.string().nullable(),
  createdAt: z.iso.datetime(),
  token: z.string().optional().describe('Shown once, when it is made'),
});
export type TokenView = z.infer<typeof tokenViewSchema>;

export const auditQuerySchema = z.strictObject({
  action: z.string().optional(),
  target: z.string().optional(),
  since: z.iso.datetime({ offset: true }).optional(),
  until: z.iso.datetime({ offset: true }).optional().describe('Before this time'),
  topic: z
    .string()
    .regex(/^[a-z-]+$/)
    .optional()
    .describe('The part of the action before its dot'),
  search: z
    .string()
    .max(200)
    .regex(/^[^\0]*$/)
    .optional()
    .describe('A text in the actor, action, target or detail'),
  newestFirst: flag,
  ...pageFields,
});
export type AuditQuery = z.infer<typeof auditQuerySchema>;

export const auditViewSchema = z.object({
  cursor: z.int(),
  at: z.iso.datetime(),
  actor: z.string(),
  action: z.string(),
  target: z.string().nullable(),
  detail: z.string().nullable(),
});
export type AuditView = z.infer<typeof auditViewSchema>;
