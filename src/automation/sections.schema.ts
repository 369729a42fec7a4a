import { type Section, section } from '../directory/section.schema.js';
import { alertRouteSchema } from './alerts/alert.schema.js';
import { calendarSchema, scheduleSchema } from './schedules/schedule.schema.js';
import { indexPageKey, indexPageSchema, triggerKey, triggerSchema } from './triggers/trigger.schema.js';

const byId = ({ id }: { id: string }): string => id;

export const calendarSection = section({ name: 'calendars', schema: calendarSchema, keyOf: byId });
export const scheduleSection = section({ name: 'schedules', schema: scheduleSchema, keyOf: byId });
export const triggerSection = section({
  name: 'triggers',
  schema: triggerSchema,
  keyOf: triggerKey,
  secrets: ['secret'],
});
export const indexPageSection = section({ name: 'indexPages', schema: indexPageSchema, keyOf: indexPageKey });
export const alertSection = section({
  name: 'alerts',
  schema: alertRouteSchema,
  keyOf: byId,
  secrets: ['secret', 'password'],
});

export const automationSections: Section[] = [
  calendarSection,
  scheduleSection,
  triggerSection,
  indexPageSection,
  alertSection,
];
