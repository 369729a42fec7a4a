import { z } from 'zod';
import { checkSpan } from '../../formats/calendar/closures.js';
import { WEEKDAYS } from '../../formats/calendar/day.js';
import { idField, labelField, oneOf, parsed } from '../../formats/fields.schema.js';
import { jobSchema } from '../fields.schema.js';

export const DEFAULT_CALENDAR = 'DEFAULT';

const spans = z.array(parsed(checkSpan)).max(1000).optional();

export const calendarSchema = z.strictObject({
  id: idField.describe(`Schedules that name no calendar use ${DEFAULT_CALENDAR}`),
  name: labelField.optional(),
  weekend: z.array(oneOf(WEEKDAYS)).max(6).optional().describe('Default: sat, sun'),
  publicHolidays: z.boolean().optional().describe('Closed on 国民の祝日・休日. Default: true'),
  bankHolidays: z.boolean().optional().describe('Closed from 31 December to 3 January. Default: true'),
  closed: spans.describe('休業日: 2027-08-13, 08-13 for every year, or a range such as 08-13..08-16'),
  open: spans.describe('Business days, whatever else applies'),
});
export type CalendarDefinition = z.infer<typeof calendarSchema>;

const cronField = z.string().trim().min(1).max(400).describe('[second] minute hour day month weekday, in ZASHIKI_TZ');

export const timingSchema = z.object({
  cron: cronField,
  days: oneOf(['every', 'business', 'first-business', 'last-business']).optional().describe('Default: every'),
  shift: oneOf(['before', 'after'])
    .optional()
    .describe('A run on a closed day moves to the business day before (前営業日) or after (翌営業日)'),
  calendar: idField.optional(),
});
export type Timing = z.infer<typeof timingSchema>;

const stepSchema = z.union(
  [
    z.string().trim().min(1).max(4096).describe('A batch command, such as send FLID=HACYUF AKSCD=*, or job NAME'),
    jobSchema,
  ],
  { error: 'must be a batch command as text, such as "send FLID=HACYUF AKSCD=*", or { job: NAME }' },
);
export type StepDefinition = z.infer<typeof stepSchema>;

const PRESETS = { 'daily-purge': { cron: '30 4 * * *', run: ['fdel'] } };

export const scheduleSchema = z
  .strictObject({
    id: idField,
    name: labelField.optional(),
    enabled: z.boolean().optional().describe('false: it runs only when an operator starts it'),
    preset: oneOf(['daily-purge']).optional().describe('Supplies cron and run. daily-purge: fdel at 04:30'),
    ...timingSchema.shape,
    cron: cronField.optional(),
    missed: oneOf(['run-once', 'skip'])
      .optional()
      .describe('For times that passed while the host was down. Default: run-once'),
    deadline: z
      .string()
      .regex(
        /^(([01]?\d|2[0-3]):[0-5]\d|[1-9]\d{0,4}[smh])$/,
        'must be a time of day such as "06:00", or a length such as 90m or 2h',
      )
      .optional()
      .describe('An alert is raised if the run is not done by then: 06:00, or 90m after it was due'),
    run: z.array(stepSchema).min(1).max(100).optional().describe('The steps, in order'),
  })
  .superRefine((schedule, context) => {
    for (const key of ['cron', 'run'] as const) {
      if (!schedule[key] && !schedule.preset) context.addIssue({ code: 'custom', path: [key], message: 'is needed' });
    }
  });
export type ScheduleDefinition = z.infer<typeof scheduleSchema>;
export type Schedule = ScheduleDefinition & { cron: string; run: StepDefinition[] };

export const withPreset = (definition: ScheduleDefinition): Schedule =>
  ({ ...(definition.preset && PRESETS[definition.preset]), ...definition }) as Schedule;
