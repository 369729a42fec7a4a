import type { AlertView, RouteTest } from '../../automation/alerts/alert.schema.js';
import { HostClient } from '../../client/host-client.js';
import { UsageError } from '../../platform/errors.js';
import { type Cell, printJson, printTable } from '../console.js';
import { type JsonFlag, localTime, printPages } from '../listing.js';
import { newest, type NewestFlags, rowPath } from './rows.js';

const HEADINGS = ['ID', 'RAISED', 'KIND', 'ACKNOWLEDGED', 'MESSAGE'];

const cells = ({ id, raisedAt, kind, acknowledgedAt, message }: AlertView): Cell[] => [
  ...[id, localTime(raisedAt), kind, localTime(acknowledgedAt), message],
];

export function listAlerts(flags: NewestFlags & { all?: boolean }): Promise<void> {
  return printPages(newest<AlertView>('alerts', { open: !flags.all }, flags), flags, HEADINGS, cells);
}

export async function acknowledge(ids: string[], { json, all = false }: JsonFlag & { all?: boolean }): Promise<void> {
  if (all === ids.length > 0) throw new UsageError('Give either the numbers of alerts or --all.');
  const client = new HostClient();
  if (all)
    for await (const page of newest<AlertView>('alerts', { open: true }, { limit: Infinity }))
      ids.push(...page.map(({ id }) => String(id)));
  const alerts: AlertView[] = [];
  for (const path of ids.map((id) => rowPath('alerts', id)))
    alerts.push(await client.call<AlertView>('POST', `${path}/acknowledge`));
  if (json) printJson(alerts);
  else printTable([HEADINGS, ...alerts.map(cells)]);
}

export async function testRoute(id: string, { json }: JsonFlag): Promise<void> {
  const results = await new HostClient().callOnce<RouteTest>('POST', `alerts/routes/${encodeURIComponent(id)}/test`);
  if (json) printJson(results);
  else printTable(results.map(({ action, target, error }) => [action, target, error ?? 'sent']));
  if (results.some(({ error }) => error !== null)) process.exitCode = 1;
}
