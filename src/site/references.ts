import type { UserDefinition } from '../auth/auth.schema.js';
import { DEFAULT_CALENDAR, type ScheduleDefinition } from '../automation/schedules/schedule.schema.js';
import type { IndexPageDefinition, TriggerDefinition } from '../automation/triggers/trigger.schema.js';
import type { CatalogDefinition } from '../directory/catalog.schema.js';
import type { Menu } from '../directory/menu.schema.js';
import type { FileDefinition, VirtualDriveDefinition } from '../directory/records.schema.js';
import { subscribersOf, type TerminalDefinition } from '../directory/terminal.schema.js';
import type { Right } from '../platform/principal.js';

/** A section and a key. `files` stands for reports too, which are named in the same places. */
export type Reference = [section: string, key: string | undefined];

const ofRights = ({ rights = [] }: { rights?: Right[] }): Reference[] => rights.map(({ file }) => ['files', file]);

/** `WS:<terminal>`, `<subscriber>` or `<subscriber>/<type>`. */
const ofParty = (party = ''): Reference =>
  party.startsWith('WS:') ? ['terminals', party.slice(3)] : ['subscribers', party.split('/')[0]];

/** The records that a command or a list of parameters names outright. A pattern names none. */
function ofParameters(text = ''): Reference[] {
  return [...text.toUpperCase().matchAll(/\b(FLID|LISTID|AKSCD|HKSCD|RTRMID)=['"]?([^\s,'"]+)/g)].map(
    ([, name, key]) => (name!.endsWith('SCD') ? ofParty(key) : [name === 'RTRMID' ? 'terminals' : 'files', key]),
  );
}

const ofRow = (row: Pick<CatalogDefinition, 'file' | 'origin' | 'destination' | 'match' | 'params'>): Reference[] => [
  ['files', row.file],
  ...[row.origin, row.destination, row.match].map((party) => ofParty(party)),
  ...ofParameters(row.params),
];

/** The other records that a record of each section names. Control sequences are looked after by the apply itself. */
export const REFERENCES: Record<string, (record: never) => Reference[]> = {
  subscribers: ofRights,
  terminals: (terminal: TerminalDefinition) => [
    ...subscribersOf(terminal).map((code) => ofParty(code)),
    ...(terminal.printers ?? []).map((id): Reference => ['terminals', id]),
    ...ofRights(terminal),
  ],
  files: ({ zengin }: FileDefinition) => [['bankLayouts', zengin?.format]],
  users: (user: UserDefinition) => [['terminals', user.terminal], ...ofRights(user)],
  catalog: ofRow,
  virtualDrives: ({ terminal }: VirtualDriveDefinition) => [['terminals', terminal]],
  menus: (menu: Menu) => [['terminals', menu.terminal], ofParty(menu.subscriber), ...menu.items.flatMap(ofRow)],
  triggers: (trigger: TriggerDefinition) => [['terminals', trigger.forward], ...ofRow(trigger)],
  indexPages: ({ terminal }: IndexPageDefinition) => [['terminals', terminal]],
  schedules: ({ calendar, days = 'every', shift, run = [] }: ScheduleDefinition) => [
    ['calendars', calendar ?? (days !== 'every' || shift ? DEFAULT_CALENDAR : undefined)],
    ...run.flatMap((step) => (typeof step === 'string' ? ofParameters(step) : [])),
  ],
};
