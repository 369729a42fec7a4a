import { z } from 'zod';
import { idField, oneOf } from '../../formats/fields.schema.js';
import { flag } from '../../platform/http/query.schema.js';
import { newestFirstFields, retryMinutesField, secretField, webhookField } from '../fields.schema.js';

export const ALERT_KINDS = ['failure', 'in-doubt', 'deadline', 'waiting', 'low-disk', 'skipped', 'calendar'] as const;
export type AlertKind = (typeof ALERT_KINDS)[number];

const address = z
  .string()
  .max(254)
  .regex(/^[\w.+=#$%&'*/-]+@[a-z0-9.-]+$/i, 'must be one mail address, such as ops@example.jp');

const mailSchema = z.strictObject({
  to: z.array(address).min(1).max(50),
  from: address,
  host: z
    .string()
    .regex(/^[\w.:-]{1,253}$/, 'must be an address or a host name')
    .describe('The SMTP server'),
  port: z.int().min(1).max(65_535).optional().describe('Default: 587 for starttls, 465 for tls, 25 for none'),
  security: oneOf(['starttls', 'tls', 'none']).optional().describe('Default: starttls. Certificates are verified'),
  ca: z.string().max(65_536).optional().describe("PEM certificates to trust instead of the system's"),
  user: z.string().min(1).max(254).optional(),
});

/** Where alerts are sent. They are recorded whether or not any is defined. */
export const alertRouteSchema = z
  .strictObject({
    id: idField,
    on: z.array(oneOf(ALERT_KINDS)).min(1).optional().describe('Default: every kind'),
    webhook: webhookField.optional(),
    secret: secretField,
    mail: mailSchema.optional(),
    password: z.string().min(1).max(1000).optional().describe('Of mail.user'),
    retryMinutes: retryMinutesField,
  })
  .refine((route) => route.webhook ?? route.mail, 'needs webhook or mail');
export type AlertRoute = z.infer<typeof alertRouteSchema>;

export const alertViewSchema = z.object({
  id: z.int(),
  cursor: z.int(),
  kind: z.enum(ALERT_KINDS),
  message: z.string(),
  request: z.int().nullable(),
  entry: z.string().nullable(),
  run: z.int().nullable(),
  firing: z.int().nullable(),
  raisedAt: z.iso.datetime(),
  acknowledgedAt: z.iso.datetime().nullable(),
  acknowledgedBy: z.string().nullable().describe('host: the wait or the doubt has ended'),
});
export type AlertView = z.infer<typeof alertViewSchema>;

/** The alerts that share a mail with an earlier one. `messages` has only the first of them. */
export interface MoreAlerts {
  count: number;
  messages: string[];
}

export const alertQuerySchema = z.strictObject({
  open: flag.describe('Only those not acknowledged'),
  kind: z.enum(ALERT_KINDS).optional(),
  ...newestFirstFields,
});
export type AlertQuery = z.infer<typeof alertQuerySchema>;

export const routeTestSchema = z.array(
  z.object({ action: z.enum(['webhook', 'mail']), target: z.string(), error: z.string().nullable() }),
);
export type RouteTest = z.infer<typeof routeTestSchema>;
