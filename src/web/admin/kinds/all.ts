import { withQuery } from '../../kit/api.js';
import { alerts } from './alerts.js';
import { bankLayouts } from './bank-layouts.js';
import { catalog, menus, virtualDrives } from './catalog.js';
import { files } from './files.js';
import type { Kind } from './kind.js';
import { subscribers, users } from './people.js';
import { controlSequences, reports } from './reports.js';
import { calendars, schedules } from './schedules.js';
import { printers, terminals } from './terminals.js';
import { indexPages, triggers } from './triggers.js';

export const KINDS = {
  subscribers,
  terminals,
  printers,
  files,
  reports,
  catalog,
  virtualDrives,
  controlSequences,
  bankLayouts,
  menus,
  schedules,
  calendars,
  triggers,
  indexPages,
  alerts,
  users,
};

export const listPath = ({ name }: Kind): string => `/site/${name}`;
export const recordPath = (kind: Kind, key: string): string => withQuery(`${listPath(kind)}/edit`, { key });
