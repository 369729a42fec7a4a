import { z } from 'zod';
import { idField } from '../../formats/fields.schema.js';
import { newestFirstFields } from '../fields.schema.js';

/** `interrupted`: a stop of the host cut it off. `skipped`: it would have looped. */
export const FIRING_STATES = ['queued', 'running', 'done', 'failed', 'interrupted', 'skipped'] as const;
export type FiringState = (typeof FIRING_STATES)[number];

export const FIRING_ACTIONS = ['job', 'webhook', 'forward', 'mail', 'index'] as const;
export type FiringAction = (typeof FIRING_ACTIONS)[number];

export const FIRING_SOURCES = ['triggers', 'alerts', 'indexPages'] as const;
export type FiringSource = (typeof FIRING_SOURCES)[number];

export const firingViewSchema = z.object({
  id: z.int(),
  cursor: z.int(),
  source: z.enum(FIRING_SOURCES).describe('The section of the site file'),
  rule: z.string().describe('The key of its record there'),
  event: z.string().describe('input.success, input.failure, output.success, output.failure, waiting, or alert.<kind>'),
  action: z.enum(FIRING_ACTIONS),
  target: z.string().describe('The job, server, terminal, recipients or page'),
  state: z.enum(FIRING_STATES),
  fileId: z.string().nullable(),
  destination: z.string().nullable(),
  origin: z.string().nullable(),
  terminal: z.string().nullable(),
  entry: z.string().nullable(),
  request: z.int().nullable(),
  attempts: z.int(),
  exitCode: z.int().nullable(),
  error: z.string().nullable(),
  firedAt: z.iso.datetime(),
  retryAt: z.iso.datetime().nullable(),
  endedAt: z.iso.datetime().nullable(),
});
export type FiringView = z.infer<typeof firingViewSchema>;

export const firingDetailSchema = firingViewSchema.extend({ output: z.string().describe('Of the last attempt') });
export type FiringDetail = z.infer<typeof firingDetailSchema>;

export const firingQuerySchema = z.strictObject({
  source: z.enum(FIRING_SOURCES).optional(),
  state: z.enum(FIRING_STATES).optional(),
  fileId: idField.optional(),
  ...newestFirstFields,
});
export type FiringQuery = z.infer<typeof firingQuerySchema>;
