import type { FiringDetail, FiringView } from '../../automation/triggers/firing.schema.js';
import { HostClient } from '../../client/host-client.js';
import { type Cell, print, printJson, printTable } from '../console.js';
import { type JsonFlag, localTime, printFields, printPages } from '../listing.js';
import { newest, type NewestFlags, rowPath } from './rows.js';

const HEADINGS = ['ID', 'FIRED', 'EVENT', 'FLID', 'ACTION', 'TARGET', 'STATE', 'ATTEMPTS', 'CAUSE'];

const cells = (firing: FiringView): Cell[] => [
  ...[firing.id, localTime(firing.firedAt), firing.event, firing.fileId, firing.action, firing.target],
  ...[firing.state, firing.attempts, firing.error ?? ''],
];

export function listFirings(flags: NewestFlags & { state?: string; file?: string }): Promise<void> {
  const query = { state: flags.state, fileId: flags.file };
  return printPages(newest<FiringView>('firings', query, flags), flags, HEADINGS, cells);
}

export async function showFiring(id: string, { json }: JsonFlag): Promise<void> {
  const detail = await new HostClient().call<FiringDetail>('GET', rowPath('firings', id));
  if (json) return printJson(detail);
  const { output, ...firing } = detail;
  printFields(firing);
  if (output) print(`\n${output.trimEnd()}`);
}

export async function rerunFiring(id: string, { json }: JsonFlag): Promise<void> {
  const firing = await new HostClient().callOnce<FiringDetail>('POST', `${rowPath('firings', id)}/rerun`);
  if (json) printJson(firing);
  else printTable([HEADINGS, cells(firing)]);
}
