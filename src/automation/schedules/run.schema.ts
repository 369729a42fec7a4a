import { z } from 'zod';
import { idField } from '../../formats/fields.schema.js';
import { REQUEST_STATES } from '../../queue/request-states.js';
import { newestFirstFields } from '../fields.schema.js';
import { timingSchema } from './schedule.schema.js';

/** `running`: its steps are. `transferring`: the steps have succeeded, and some of their requests are still open. */
export const RUN_STATES = ['queued', 'running', 'transferring', 'done', 'failed', 'skipped'] as const;
export type RunState = (typeof RUN_STATES)[number];

/** `interrupted`: cut off by a cancel, or a job by a stop of the host. `skipped`: by an operator. */
export const STEP_STATES = ['pending', 'running', 'done', 'warning', 'failed', 'interrupted', 'skipped'] as const;
export type StepState = (typeof STEP_STATES)[number];

const time = z.iso.datetime();

export const runViewSchema = z.object({
  id: z.int(),
  cursor: z.int(),
  schedule: z.string(),
  state: z.enum(RUN_STATES),
  dueAt: time.nullable().describe('null: started by hand'),
  startedBy: z.string().nullable().describe('null: by the clock'),
  startedAt: time.nullable(),
  endedAt: time.nullable(),
  deadlineAt: time.nullable(),
  late: z.boolean().describe('It was not done at its deadline'),
  skipped: z.enum(['missed', 'overlap']).nullable(),
  error: z.string().nullable().describe('Why it failed or was skipped'),
  warnings: z.int().describe('Steps that ended with a warning, such as EMPTY'),
  counts: z.object({ total: z.int(), done: z.int(), open: z.int(), failed: z.int() }).describe('Of its requests'),
});
export type RunView = z.infer<typeof runViewSchema>;

const transferSchema = z.object({
  request: z.int(),
  step: z.int(),
  direction: z.string(),
  fileId: z.string(),
  subscriber: z.string().describe("At the terminal's end: the destination of a delivery, the origin of a collection"),
  subscriberName: z.string().nullable(),
  terminal: z.string().nullable(),
  state: z.enum(REQUEST_STATES),
  attempts: z.int(),
  records: z.int(),
  bytes: z.int(),
  error: z.string().nullable(),
  endedAt: time.nullable(),
  late: z.boolean(),
});
export type RunTransfer = z.infer<typeof transferSchema>;

export const runDetailSchema = runViewSchema.extend({
  steps: z.array(
    z.object({
      number: z.int().describe('From 1'),
      text: z.string(),
      state: z.enum(STEP_STATES),
      startedAt: time.nullable(),
      endedAt: time.nullable(),
      exitCode: z.int().nullable(),
      error: z.string().nullable(),
      output: z.string(),
    }),
  ),
  transfers: z.array(transferSchema).describe('Each request that the steps issued, jobs included'),
});
export type RunDetail = z.infer<typeof runDetailSchema>;

export const runQuerySchema = z.strictObject({
  schedule: idField.optional(),
  state: z.enum(RUN_STATES).optional(),
  ...newestFirstFields,
});
export type RunQuery = z.infer<typeof runQuerySchema>;

export const rerunSchema = z.strictObject({
  skip: z.boolean().optional().describe('Go on after the step that failed, and leave that out'),
});
export type Rerun = z.infer<typeof rerunSchema>;

export const cancelSchema = z.strictObject({
  transfers: z.boolean().optional().describe('Also cancel the open requests that it has issued'),
});
export type Cancel = z.infer<typeof cancelSchema>;

export const scheduleViewSchema = z.object({
  id: z.string(),
  name: z.string().nullable(),
  enabled: z.boolean(),
  cron: z.string(),
  days: z.string(),
  shift: z.string().nullable(),
  calendar: z.string(),
  missed: z.string(),
  deadline: z.string().nullable(),
  steps: z.array(z.string()),
  nextAt: time.nullable(),
  lastRun: runViewSchema.nullable(),
  warnings: z.array(z.string()),
});
export type ScheduleView = z.infer<typeof scheduleViewSchema>;

const nextFields = {
  count: z.coerce.number().int().min(1).max(1000).default(10),
  from: z.iso.datetime({ offset: true }).optional().describe('Default: now'),
};
export const nextQuerySchema = z.strictObject(nextFields);
export type NextQuery = z.infer<typeof nextQuerySchema>;

/** Other fields are ignored, so that a form can send the whole of an unsaved schedule. */
export const previewSchema = timingSchema.extend(nextFields);
export type Preview = z.infer<typeof previewSchema>;

export const nextTimesSchema = z.object({ timeZone: z.string(), times: z.array(time), warnings: z.array(z.string()) });
export type NextTimes = z.infer<typeof nextTimesSchema>;
